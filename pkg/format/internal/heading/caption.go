package heading

import (
	"regexp"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/timeunit"
)

// Statement is a unit that a title or a note gives.
type Statement struct {
	Unit Unit
	// Fields are those that it names. With none, it speaks of its own table.
	Fields []Field
}

var subjects = map[Field]wordSet{
	Processing: setOf(`processing process duration durations run runtime runtimes`),
	Due:        setOf(`due deadline deadlines`),
	Release:    setOf(`release releases ready`),
	Setup:      setOf(`setup setups changeover changeovers rüstzeit rüstzeiten rüstmatrix`),
}

var (
	// leadWords may come straight before a unit.
	leadWords = setOf(`in en em unit units : = are time times matrix`)
	// pieceEnds are where a caption is cut, so that a unit's words do not run on.
	pieceEnds = strings.NewReplacer(")", "\n", "]", "\n", ";", "\n", ". ", "\n", " and ", "\n",
		" except ", "\n", " but ", "\n",
		"(", "\n", "[", "\n", ",", "\n", " - ", "\n", " – ", "\n")
	aboutTimes = regexp.MustCompile(`(time|duration|setup|changeover|matrix|due|unit|zeit)\w*[ :]|\bin [hsd]\b`)
	perPiece   = regexp.MustCompile(`\bper (piece|pc|unit|item|part|kg|tonne)`)
	// topicWords show that a sentence is about the table's numbers.
	topicWords = setOf(`time times zeit zeiten value values all everything figures numbers data unit units matrix`)
	symbols    = map[string]string{"p": "processing", "d": "due", "r": "release", "s": "setup"}
	joiners    = strings.NewReplacer("set-up", "setup", "set up", "setup", "change-over", "changeover")
)

// ParseCaption returns the units that a text gives, as in "Processing in hours, setups (min)".
// It reports false if the text also has a unit that it does not clearly give to anything.
func ParseCaption(text string) (statements []Statement, isClear bool) {
	isClear = true
	var fields []Field
	text = joiners.Replace(strings.ToLower(text[:min(len(text), longestTitle)]))
	isAboutTimes := aboutTimes.MatchString(text)
	if rest, isMinimum := strings.CutPrefix(text, "min. "); isMinimum {
		text = rest
	}
	for piece := range strings.SplitSeq(pieceEnds.Replace(text), "\n") {
		words := split(piece)
		if i := slices.Index(words, "in"); i > 0 && symbols[words[i-1]] != "" {
			words[i-1] = symbols[words[i-1]]
		}
		for _, f := range []Field{Processing, Due, Release, Setup} {
			if subjects[f].hasAny(words) {
				fields = append(fields, f)
			}
		}
		unit, isStated := statedUnit(words)
		// A single letter may be a plural's, as in "Order(s)", or name a line.
		if isStated && len(words[len(words)-1]) == 1 && !isAboutTimes {
			isStated = false
		}
		if isStated {
			statements = append(statements, Statement{Unit: unit, Fields: fields})
			fields = nil
		} else if slices.ContainsFunc(words, namesShortUnit) || perPiece.MatchString(piece) {
			isClear = false
		}
	}
	return statements, isClear
}

// statedUnit finds a unit that some words begin and end with, or lead up to.
func statedUnit(words []string) (Unit, bool) {
	for start := range words {
		isOnTopic := topicWords.hasAny(words[:start]) || slices.ContainsFunc(words[:start], isSubject)
		isLed := start == 0 || isOnTopic && (leadWords[words[start-1]] || isSubject(words[start-1]))
		for end := len(words); isLed && end > start; end-- {
			phrase := words[start:end]
			// "Day shift" and "second line" are no units. "In minutes unless noted"
			// has one, unlike "in weeks 11 and 12".
			isWhole := end == len(words) || start > 0 && words[start-1] == "in" && !cell.LooksNumeric(words[end])
			if !isWhole || !isUnitPhrase(phrase) || isSingular(phrase[len(phrase)-1]) {
				continue
			}
			if unit := unitOf(phrase); unit.IsGiven() && !unit.IsMass && unit.Per == 0 && unit.Piece == "" {
				return unit, true
			}
		}
	}
	return Unit{}, false
}

var (
	targetsInRows = regexp.MustCompile(`(?i)\brows?\W+((is|are|the)\W+)*(to|next|after|following|successor)|` +
		`\bcol(umn)?s?\W+((is|are|the)\W+)*(from|prev|before|predecessor)|\bfrom \(col|\bto \(row`)
	notTimes = regexp.MustCompile(`(?i)\b(costs?|kosten|scrap|waste|eur|usd|gbp|kg)\b|\p{Sc}`)
)

// SaysTargetsInRows reports whether a text says that a matrix's row is the job after, or its column the job before.
func SaysTargetsInRows(text string) bool { return targetsInRows.MatchString(text) }

// SaysNoTimes reports whether a text speaks of costs or amounts.
func SaysNoTimes(text string) bool { return notTimes.MatchString(text) }

func isSubject(word string) bool {
	for _, words := range subjects {
		if words[word] {
			return true
		}
	}
	return false
}

// singulars mostly name a day or a week, as in "Week 12", and seldom a unit.
var singulars = setOf(`day week wk month year shift schicht period slot cycle second tag woche jour m t g`)

func isSingular(word string) bool { return singulars[word] }

// namesShortUnit leaves out days and weeks, which titles are full of.
func namesShortUnit(word string) bool {
	length := timeunit.Of(word)
	return length != 0 && length < timeunit.Day && word != "s" && !isSingular(word)
}
