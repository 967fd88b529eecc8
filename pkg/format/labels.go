package format

import (
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// labelSet numbers names in order of appearance, and finds them again however
// they are spelled, as long as that is unambiguous.
type labelSet struct {
	labels       []string
	exact, loose map[string]int
}

// ambiguous is the index of a loose form that several labels have.
const ambiguous = -2

// looseForm is a label without its case, extra spaces, or way of writing a number.
func looseForm(label string) string {
	if value, err := decimal.Parse(label); err == nil {
		return value.String()
	}
	return strings.ToLower(strings.Join(strings.Fields(label), " "))
}

func labelSetOf(labels []string) *labelSet {
	s := &labelSet{}
	for _, label := range labels {
		s.add(label)
	}
	return s
}

func (s *labelSet) add(label string) (index int, isNew bool) {
	if index, ok := s.exact[label]; ok {
		return index, false
	}
	if s.exact == nil {
		s.exact = map[string]int{}
		s.loose = map[string]int{}
	}

	index = len(s.labels)
	s.labels = append(s.labels, label)
	s.exact[label] = index

	loose := looseForm(label)
	if _, taken := s.loose[loose]; taken {
		s.loose[loose] = ambiguous
	} else {
		s.loose[loose] = index
	}
	return index, true
}

func (s *labelSet) find(label string) (int, bool) {
	if index, ok := s.exact[label]; ok {
		return index, true
	}
	index, ok := s.loose[looseForm(label)]
	return index, ok && index != ambiguous
}

func (s *labelSet) has(label string) bool {
	_, ok := s.find(label)
	return ok
}

// countOf returns how many of the set's labels are among some.
func (s *labelSet) countOf(labels []string) int {
	found := map[int]bool{}
	for _, label := range labels {
		if index, ok := s.find(label); ok {
			found[index] = true
		}
	}
	return len(found)
}

// findOrigin is find for the job or family before a setup, which may be the start.
func (s *labelSet) findOrigin(label string) (int, bool) {
	if index, ok := s.exact[label]; ok {
		return index, true
	}
	if slices.Contains(heading.StartWords, strings.Trim(looseForm(label), "()<>")) || label == "" {
		return problem.Start, true
	}
	if index, ok := s.find(label); ok || label != "0" {
		return index, ok
	}
	return problem.Start, true // before jobs that are numbered from 1
}
