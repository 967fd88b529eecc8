package space

import (
	"fmt"
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/formula"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// Doubts returns, after Build, what irace takes but is often a slip.
func (b *Builder) Doubts() (doubts []error) {
	s := &b.space
	for _, rule := range b.rules {
		for _, doubt := range s.doubtsAbout(rule.Formula) {
			doubts = append(doubts, rule.place.Wrap(doubt))
		}
	}

	const samples = 2000
	settings := s.Sample(random.New(1), samples)
	for place, p := range s.Parameters {
		if !slices.ContainsFunc(settings, func(setting Setting) bool { return setting.IsActive(place) }) {
			doubts = append(doubts, p.Place.Wrap(fmt.Errorf("%s is hardly ever active; check its condition", p.Name)))
		}
	}
	return doubts
}

func (s *Space) doubtsAbout(f *formula.Formula) (doubts []error) {
	for _, test := range f.Equalities {
		p := s.Parameters[s.places[test.Name]]
		if p.Choices != nil && p.choiceEqualTo(test.Value) < 0 {
			const never = "%s is never %q: its values are %s"
			doubts = append(doubts, fmt.Errorf(never, p.Name, test.Value, spelling.Clip(p.Domain)))
		}
	}

	isWord := func(choice string) bool { return math.IsNaN(formula.Text(choice).Number()) }
	for _, p := range s.Parameters {
		if slices.Contains(f.Ordered, p.Name) && slices.ContainsFunc(p.Choices, isWord) {
			const alphabetical = "%s is compared by the alphabet, as in R, and not by its values' order; use %%in%%"
			doubts = append(doubts, fmt.Errorf(alphabetical, p.Name))
		}
	}
	return doubts
}
