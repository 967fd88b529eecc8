package heading

import (
	"regexp"
	"strings"
	"unicode"
)

// Field is what a column means.
type Field string

// The fields.
const (
	Name       Field = "job name"
	Processing Field = "processing time"
	Weight     Field = "weight"
	Due        Field = "due date"
	// DueTime and ReleaseTime are times of day that stand beside their dates.
	DueTime     Field = "due time"
	ReleaseTime Field = "release time"
	Release     Field = "release date"
	Family      Field = "family"
	// Quantity multiplies a processing time that is for one piece.
	Quantity Field = "quantity"
	From     Field = "from"
	To       Field = "to"
	Setup    Field = "setup"
	// FirstSetup is the setup that a job has if it comes first.
	FirstSetup Field = "first setup"
	// Ignored is a column that the user wants left out.
	Ignored Field = "ignored"
)

const releaseTimes = `releasetime readytime arrivaltime earlieststarttime`

// synonyms lists each field's headings, folded, in tiers from the surest. The first is the field's key in --columns.
var synonyms = map[Field][]string{
	Name: {
		`job jobname name jobid id jobs names jobno jobnumber order orderid orderno ordernumber workorder
		task taskname taskid item label j`,
		`jobnames jobids ids jobindex jobnr jobnum orders ordernr ordernum wo workorderid workorderno auftrag`,
	},
	Processing: {
		`processing processingtime processingtimes processtime processtimes proctime proc ptime pt p pj
		duration durations runtime worktime`,
		`pi proctimes runtimes machinetime machiningtime productiontime operationtime jobtime jobduration
		executiontime dauer bearbeitungszeit laufzeit durée duración durata`,
		`time length process`,
		`times run work machine production hours hrs minutes mins min`,
	},
	Weight: {
		`weight weights w wj wt priority importance penalty tardinessweight tardinesscost tardinesspenalty`,
		`wi priorities prio penalties penaltyweight jobweight priorityweight tardinessweights priorität`,
	},
	Due: {
		`due duedate duedates dueby dueat deliverydate dd d dj`,
		`duetime deadline deadlines`,
		`di dues duetimes duein dueon duedatetime datedue promiseddate promisedate requireddate needby neededby
		termin liefertermin fällig échéance scadenza`,
	},
	DueTime: {`duetime`},
	Release: {
		`release releasedate rj releases releasedates releasetimes readytimes readydate
		readydates readyat ready notbefore earlieststart earlieststartdate availablefrom
		materialavailable materialready arrival arrivaltimes arrivaldate ri r`,
		releaseTimes,
	},
	ReleaseTime: {releaseTimes},
	Family: {
		`family productfamily setupfamily families setupgroup group productgroup producttype product type
		class category`,
		`familyid sku colour color`,
	},
	Quantity: {`quantity qty quantities pieces pcs units orderqty orderquantity menge`},
	From:     {`from fromjob fromfamily fromproduct previous prev predecessor i`, `before von`},
	To:       {`to tojob tofamily toproduct next successor j`, `after nach`},
	Setup: {
		`setup setups setuptime setuptimes changeover changeovers changeovertime`,
		`changeovertimes setupduration setupmatrix setuptimematrix changeovermatrix rüstzeit rüstzeiten`,
		`time duration value s sij minutes hours min mins`,
	},
	FirstSetup: {`first firstsetup firstsetups initialsetup initialsetups initialsetuptime initialsetuptimes`},
}

// Key returns the word for a field in --columns.
func (f Field) Key() string { return strings.Fields(synonyms[f][0])[0] }

// place is where a word stands among a field's synonyms.
type place struct{ tier, index int }

type placesOfWords map[string]place

func (p placesOfWords) has(word string) bool {
	_, ok := p[word]
	return ok
}

var places = func() map[Field]placesOfWords {
	all := map[Field]placesOfWords{}
	for f, tiers := range synonyms {
		all[f] = placesOfWords{}
		for tier, words := range tiers {
			for index, word := range strings.Fields(words) {
				all[f][word] = place{tier: tier, index: index}
			}
		}
	}
	return all
}()

// Fold drops from a text what people vary freely: case, spaces and punctuation.
func Fold(text string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, text)
}

var (
	hump = regexp.MustCompile(`(\p{Ll}{2})(\p{Lu})`)
	word = regexp.MustCompile(`\pL+|\d+(?:\.\d+)?|[/:=]`)
)

// split returns a text's words and numbers in lower case, and the marks that can introduce a unit.
func split(text string) []string {
	return word.FindAllString(strings.ToLower(hump.ReplaceAllString(text, "$1 $2")), -1)
}

// wordSet is for asking whether a word is of some kind.
type wordSet map[string]bool

func setOf(words string) wordSet {
	set := wordSet{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

func (s wordSet) hasAny(words []string) bool {
	for _, word := range words {
		if s[word] {
			return true
		}
	}
	return false
}

// Words that stand in a table's cells.
var (
	// StartWords name the machine's state before the first job.
	StartWords = strings.Fields(`start initial init first begin idle none empty -1`)
	// CornerWords head the first column of a setup matrix.
	CornerWords = strings.Fields(synonyms[From][0] + ` fromto tofrom ` + synonyms[Setup][0])

	totalWords = setOf(`total totals sum grandtotal subtotal summe gesamt somme totale totaal totalt razem suma
		итого всего 合计 合計`)
	averageWords = setOf(`average avg mean mittelwert durchschnitt moyenne promedio media`)
)

// IsTotal reports whether a label is just a word for a row of sums.
func IsTotal(label string) bool { return totalWords[Fold(label)] }

// MentionsTotal reports whether a label has such a word.
func MentionsTotal(label string) bool { return totalWords.hasAny(split(label)) }

// IsAverage reports whether a label is just a word for a row of means.
func IsAverage(label string) bool { return averageWords[Fold(label)] }

var setupMention = regexp.MustCompile(`(?i)set[ -]?up|change[ -]?over|rüst|umstell`)

// MentionsSetups reports whether a text has a word for setups.
func MentionsSetups(text string) bool { return setupMention.MatchString(text) }
