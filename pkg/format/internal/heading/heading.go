// Package heading decides what a column's heading, or a caption, means.
package heading

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/timeunit"
)

// Heading is a column's title, and what it says.
type Heading struct {
	Title string
	Unit  Unit
	// Chosen is the field that the user gave the column, if any.
	Chosen Field
	// word is the title without its remarks and unit, folded. words are the same apart.
	word  string
	words []string
}

var (
	brackets = regexp.MustCompile(`[(\[（]([^()\[\]（）]*)[)\]）]`)
	// bareClock matches a format that stands without brackets.
	bareClock = regexp.MustCompile(`(?i)\s(hh?:mm(:ss)?|mm?:ss)$`)
)

// A longer text is no heading, and is not worth the time to parse.
const longestTitle = 500

// Parse reads a title such as "Due (h)" or "processing_time_in_minutes".
func Parse(title string) Heading {
	h := Heading{Title: title}
	if title == "" || len(title) > longestTitle || cell.LooksNumeric(title) {
		return h
	}

	title = bareClock.ReplaceAllString(strings.ReplaceAll(title, "[h]:", "h:"), " ($1)")
	h.words = split(brackets.ReplaceAllString(title, " "))
	h.takeUnitFromWords()
	h.takePieceFromWords()
	h.word = Fold(strings.Join(h.words, ""))
	for _, remark := range brackets.FindAllStringSubmatch(title, -1) {
		if len(h.words) == 0 {
			h.word = Fold(remark[1])
		}
		h.Remark(remark[1])
	}
	return h
}

func (h *Heading) takeUnitFromWords() {
	for end := 1; end < len(h.words); end++ {
		if !isUnitPhrase(h.words[end:]) {
			continue
		}
		phrase := h.words[end:]
		if len(phrase) == 2 && phrase[0] == "/" && !places[Weight].has(Fold(strings.Join(h.words[:end], ""))) {
			phrase = phrase[1:] // as physicists write "time / s"
		}
		h.words, h.Unit = h.words[:end], unitOf(phrase)
		break
	}

	// Elsewhere in a title a single letter is a symbol, as "d" and "s" are for due dates and setups.
	long := slices.DeleteFunc(slices.Clone(h.words), func(word string) bool { return len(word) == 1 })
	long = slices.DeleteFunc(long, timeunit.NumbersWeeks)
	if lengths := lengthsIn(long); len(lengths) == 1 && !h.Unit.IsGiven() {
		h.Unit.Length = lengths[0]
	}
}

// takePieceFromWords knows "unit processing time", "cycle time" and "time each".
func (h *Heading) takePieceFromWords() {
	if len(h.words) < 2 {
		return
	}
	rest := h.words[1:]
	if h.lastWord() == "each" {
		rest = h.words[:len(h.words)-1]
	} else if !slices.Contains([]string{"unit", "piece", "cycle"}, h.words[0]) {
		return
	}
	if places[Processing].has(Fold(strings.Join(rest, ""))) {
		h.words, h.Unit.Piece = rest, AnyPiece
	}
}

// Remark adds what brackets, a row of units or a number format say. A unit of time is not given up for less.
func (h *Heading) Remark(text string) {
	old, u := h.Unit, ParseUnit(text)
	if u.Length == 0 && u.Doubt != Measure && old.IsGiven() {
		u.Length, u.Other, u.Doubt = old.Length, old.Other, old.Doubt
		u.MinutesFirst, u.HourFactor = old.MinutesFirst, old.HourFactor
	}
	u.Piece, u.IsMass = cmp.Or(u.Piece, old.Piece), u.IsMass || old.IsMass
	u.Per = cmp.Or(u.Per, old.Per)
	u.DateOrder = cmp.Or(u.DateOrder, old.DateOrder)
	h.Unit = u
}

// Match is how well a heading fits a field. Of two that fit, the one in the lower tier is meant.
type Match struct {
	Column int
	Tier   int
	index  int
}

// ChosenTier is that of a heading which the user has named.
const ChosenTier = -1

// Find returns the columns that could hold a field, the likeliest first.
func Find(headings []Heading, f Field) (matches []Match) {
	for column, h := range headings {
		if at, ok := h.placeIn(f); ok {
			matches = append(matches, Match{Column: column, Tier: at.tier, index: at.index})
		}
	}
	slices.SortStableFunc(matches, func(a, b Match) int { return cmp.Or(a.Tier-b.Tier, a.index-b.index) })
	return matches
}

// Has reports whether any of some headings could be a field's.
func Has(headings []Heading, f Field) bool { return len(Find(headings, f)) > 0 }

// Is reports whether the heading could be a field's.
func (h Heading) Is(f Field) bool {
	_, ok := h.placeIn(f)
	return ok
}

func (h Heading) placeIn(f Field) (place, bool) {
	if h.Chosen != "" {
		return place{tier: ChosenTier}, h.Chosen == f
	}
	at, ok := places[f][h.word]
	switch {
	case f == Weight && h.Unit.IsMass:
		return at, false
	case f == Processing && h.word == "machine":
		return at, h.Unit.Length != 0
	case !ok && (f == From || f == To) && len(h.words) > 1:
		// "from_sku" and "next colour" say what the setups are between.
		ok = places[f].has(h.words[0])
		return place{tier: len(synonyms[f])}, ok && !places[From].has(h.words[1]) && !places[To].has(h.lastWord())
	}
	return at, ok
}

func (h Heading) lastWord() string {
	if len(h.words) == 0 {
		return ""
	}
	return h.words[len(h.words)-1]
}

// IsCorner reports whether the heading is one for the first column of a setup matrix.
func (h Heading) IsCorner() bool {
	return h.Title == "" || h.word == "to" || slices.Contains(CornerWords, h.word) || h.Unit.Length != 0
}

// HasTargetsInRows reports whether a matrix's corner, such as "to\from", says that a row is the job after.
func (h Heading) HasTargetsInRows() bool {
	isToFirst := len(h.words) > 1 && places[To].has(h.words[0]) && places[From].has(h.lastWord())
	return isToFirst || SaysTargetsInRows(h.Title)
}

// Names reports whether a heading of setups, such as "from_sku" or "Colour", says that they go by another's column.
func (h Heading) Names(other Heading) bool {
	return other.word != "" && len(h.words) > 0 && (h.word == other.word || slices.Contains(other.words, h.lastWord()))
}

// Side returns what follows "from" or "to" in a heading such as "from A", or "".
func (h Heading) Side() string {
	if len(h.words) != 2 || !h.Is(From) && !h.Is(To) {
		return ""
	}
	return h.words[1]
}
