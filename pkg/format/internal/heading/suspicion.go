package heading

import (
	"regexp"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

// Suspicion is what a column that holds no field may yet be about.
type Suspicion int

// The suspicions.
const (
	Harmless Suspicion = iota
	// MisspeltWeight is a heading such as "wieght".
	MisspeltWeight
	// LikelyRelease is one such as "material arrives", and PossibleRelease one such as "planned start".
	LikelyRelease
	PossibleRelease
	OtherSetup
	// Units is a column that gives each row's unit.
	Units
	Deadline
	Precedence
	Machines
)

// suspicions are tried in order, on a title's words.
var suspicions = []struct {
	suspicion Suspicion
	pattern   *regexp.Regexp
}{
	{Units, regexp.MustCompile(`\b(unit|units|uom|einheit)$`)},
	{Harmless, regexp.MustCompile(`\b(qty|quantity|stock|cost|costs|price|notes?|comments?)\b|released by`)},
	{OtherSetup, setupMention},
	{LikelyRelease, regexp.MustCompile(
		`\b(releas|ready|arriv|avail|earliest|eta\b|freigabe|verfügbar|frühest)|not (\w+ )?before|no (sooner|earlier)` +
			`|\b(can|may) start|start (after|from)|\bmaterials? (date|in|due|deliver)`)},
	{PossibleRelease, regexp.MustCompile(`\b(start|starts|begin|received|receipt|from)\b`)},
	{Deadline, regexp.MustCompile(`deadline|\b(latest|must|hard|drop dead)\b|(not|no) (after|later)`)},
	{Precedence, regexp.MustCompile(`\b(pred|preds|predecessors?|successors?|preced|depend|prereq|after$|follows)`)},
	{Machines, regexp.MustCompile(`^(machines?|maschine|line|resource|work ?cent(er|re)|station)( (id|no|name))?$`)},
}

// Words that are within two letters of "weight", and no slips.
var likeWeight = setOf(`height heights freight eight light right night`)

// Suspicion returns what the column may be about.
func (h Heading) Suspicion() Suspicion {
	const mostTypos = 2
	_, edits := spelling.Nearest(h.word, []string{"weight", "priority"})
	if edits <= mostTypos && !h.Unit.IsMass && !likeWeight[h.word] {
		return MisspeltWeight
	}
	words := strings.Join(split(brackets.ReplaceAllString(h.Title, " ")), " ")
	for _, s := range suspicions {
		if s.pattern.MatchString(words) {
			return s.suspicion
		}
	}
	return Harmless
}

var oneIsHighest = regexp.MustCompile(`(?i)\b1\s*(=|:|is|-)\s*(the )?(high|most|top|urgent|first)`)

// IsRank reports whether the heading says that the lowest number matters most.
func (h Heading) IsRank() bool { return oneIsHighest.MatchString(h.Title) }

// IsPriority reports whether the heading is a word for weights whose order people disagree on.
func (h Heading) IsPriority() bool { return strings.HasPrefix(h.word, "prio") }
