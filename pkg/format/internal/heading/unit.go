package heading

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/timeunit"
)

// Unit is what a heading or a caption says of the numbers under it.
type Unit struct {
	// Length is that of a unit of time, or 0.
	Length time.Duration
	// Other is a remark that names no unit of a known length. Doubt says how much it looks like a unit.
	Other string
	Doubt Doubt
	// Per is the unit of time in a rate, as in "€ per day".
	Per time.Duration
	// Piece is what a time is for, as in "min per kg", or AnyPiece, or "" if it is for the whole job.
	Piece  string
	IsMass bool
	// HourFactor is what 1:00 is written as where minutes are digits: 1 for "h.mm", 100 for "hhmm", and else 0.
	HourFactor int64
	// MinutesFirst says that 1:30 is minutes and seconds.
	MinutesFirst bool
	DateOrder    cell.DateOrder
}

// AnyPiece stands for all words for one.
const AnyPiece = "piece"

// Doubt is how much a remark looks like a unit.
type Doubt int

// The degrees.
const (
	// Phrase is several words, which mostly explain the column.
	Phrase Doubt = iota + 1
	// Word is a single one that is not known.
	Word
	// Measure is a unit that cannot be converted, such as shifts or working days.
	Measure
)

// IsGiven reports whether anything is said of the unit.
func (u Unit) IsGiven() bool { return u.Length != 0 || u.Other != "" }

func (u Unit) String() string {
	if u.Length != 0 {
		return timeunit.Name(u.Length)
	}
	return u.Other
}

var (
	massWords    = setOf(`kg kgs g gram grams kilo kilos kilograms t ton tons tonne tonnes lb lbs pounds oz`)
	pieceWords   = setOf(`piece pieces pc pcs unit units item items part parts each ea stk stück`)
	bulkWords    = setOf(`kg t m l`)
	measureWords = setOf(`shift shifts schicht schichten month months year years workday workdays wd arbeitstage
		period periods slot slots tick ticks cycle cycles pieces pcs m km metres meters overdue ago`)
	// scaleWords make another unit of the one beside them, and workWords of a day or a week.
	scaleWords  = setOf(`tenth tenths hundredth hundredths thousand thousands hundreds half quarter industrial`)
	workWords   = setOf(`working work business ouvrés hábiles`)
	originWords = setOf(`from since after`)
	perWords    = setOf(`per / pro par por`)
	linkWords   = setOf(`in en em of unit units : =`)
	// plainWords say nothing of a unit.
	plainWords = setOf(`planned plan estimated estimate est approx total net gross actual standard nominal customer
		promised requested confirmed required optional date dates time times datetime iso utc local number
		decimal integer int calc calculated target latest earliest relative p pj pi dj di r rj ri sij w wj i j`)
)

var (
	clockPattern = regexp.MustCompile(`^(?:in\s+)?\[?(h{1,2}|m{1,2}|min)\]?:(?:mm|min|ss|sec)(?::ss)?$`)
	datePattern  = regexp.MustCompile(`\b(dd?|tt|mm?|yy|yyyy)[-./](?:dd?|mm?)[-./](?:dd?|yy|yyyy|jjjj)\b`)
	packedClocks = map[string]int64{"h.mm": 1, "hh.mm": 1, "h,mm": 1, "hh,mm": 1, "hhmm": 100}
	dateOrders   = map[byte]cell.DateOrder{
		'd': cell.DayFirst, 't': cell.DayFirst, 'm': cell.MonthFirst, 'y': cell.YearFirst,
	}
)

// ParseUnit reads a remark such as "in minutes", "h:mm" or "kg".
func ParseUnit(remark string) Unit {
	remark = strings.ToLower(strings.Trim(remark, " ()"))
	if date := datePattern.FindString(remark); date != "" {
		return Unit{DateOrder: dateOrders[date[0]]}
	}
	if factor := packedClocks[remark]; factor != 0 {
		return Unit{Length: time.Hour, HourFactor: factor}
	}
	if parts := clockPattern.FindStringSubmatch(remark); parts != nil && parts[1][0] == 'h' {
		return Unit{Length: time.Hour}
	} else if parts != nil {
		return Unit{Length: time.Minute, MinutesFirst: true}
	}
	return unitOf(split(remark))
}

func unitOf(words []string) Unit {
	// What follows "from" in "h from 06:00" is time 0.
	if i := slices.IndexFunc(words, func(word string) bool { return originWords[word] }); i > 0 {
		words = words[:i]
	}
	amount, per := words, []string(nil)
	if i := slices.IndexFunc(words, func(word string) bool { return perWords[word] }); i >= 0 {
		amount, per = words[:i], words[i+1:]
	}
	amount = slices.DeleteFunc(slices.Clone(amount), func(word string) bool { return linkWords[word] })
	u := Unit{Piece: pieceIn(per), IsMass: massWords.hasAny(amount)}
	if rate := lengthsIn(per); len(rate) > 0 {
		u.Per = rate[0]
	}

	lengths := lengthsIn(amount)
	isScaled := slices.ContainsFunc(words, cell.LooksNumeric) || scaleWords.hasAny(words)
	unknown := slices.DeleteFunc(slices.Clone(amount), func(word string) bool { return plainWords[word] })
	switch {
	case slices.ContainsFunc(amount, timeunit.NumbersWeeks):
		u.Doubt = Measure
	case len(lengths) == 1 && len(amount) == 2 && isFor(per, 1) && multiple(amount[0], lengths[0]) != 0:
		u.Length = multiple(amount[0], lengths[0])
	case len(lengths) == 1 && len(amount) == 1 && u.Piece != "" && isFor(per, 100):
		u.Length = lengths[0] / 100
	case len(lengths) == 1 && len(amount) == 1 && u.Piece != "" && isFor(per, 1000):
		u.Length = lengths[0] / 1000
	case len(lengths) > 1, len(lengths) == 1 && isScaled, u.Per != 0, u.IsMass, measureWords.hasAny(amount):
		u.Doubt = Measure
	case len(lengths) == 1 && lengths[0] >= timeunit.Day && workWords.hasAny(amount):
		u.Doubt = Measure
	case len(lengths) == 1:
		u.Length = lengths[0]
	case len(unknown) > 0 && len(amount) == 1:
		u.Doubt = Word
	case len(unknown) > 0:
		u.Doubt = Phrase
	}
	if u.Doubt != 0 {
		u.Other = strings.TrimPrefix(strings.Join(words, " "), "in ")
	}
	return u
}

// pieceIn returns what some words after "per" count, or "".
func pieceIn(words []string) string {
	if pieceWords.hasAny(words) {
		return AnyPiece
	}
	if i := slices.IndexFunc(words, func(word string) bool { return bulkWords[word] }); i >= 0 {
		return words[i]
	}
	return ""
}

// isFor reports whether some words after "per" stand for so many things.
func isFor(per []string, count int) bool {
	if !slices.ContainsFunc(per, cell.LooksNumeric) {
		return count == 1
	}
	return per[0] == strconv.Itoa(count)
}

// Counts reports whether a quantity in this unit is a number of some piece.
func (u Unit) Counts(piece string) bool {
	return !u.IsGiven() && piece == AnyPiece || u.Other == piece || piece == AnyPiece && pieceWords[u.Other]
}

// lengthsIn returns the different units of time that some words name.
func lengthsIn(words []string) (lengths []time.Duration) {
	for _, word := range words {
		if length := timeunit.Of(word); length != 0 && !slices.Contains(lengths, length) {
			lengths = append(lengths, length)
		}
	}
	return lengths
}

// multiple returns a unit such as 15 min, or 0. "24 h" and "12 h" name clocks, and "1000s" thousands.
func multiple(number string, unit time.Duration) time.Duration {
	const most = 999
	count, err := strconv.ParseFloat(number, 64)
	if err != nil || !(count <= most) || unit == time.Hour && (count == 12 || count == 24) {
		return 0
	}
	return time.Duration(count * float64(unit)).Round(time.Millisecond)
}

// isUnitPhrase reports whether some words at the end of a title are a unit and no more.
func isUnitPhrase(words []string) bool {
	hasUnit := false
	for i, word := range words {
		switch {
		case perWords[word]:
			return hasUnit || len(lengthsIn(words[i:])) > 0 || pieceIn(words[i:]) != ""
		case timeunit.Of(word) != 0 || measureWords[word] || massWords[word] || timeunit.NumbersWeeks(word):
			hasUnit = true
		case !linkWords[word] && !workWords[word] && !scaleWords[word]:
			return false
		}
	}
	return hasUnit
}
