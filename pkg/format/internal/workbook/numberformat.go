package workbook

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
)

// numberFormat is what a number is shown as (ECMA-376 part 1, 18.8.30 and 18.8.31).
type numberFormat struct {
	// hasDay and hasClock say which parts of a date are shown. isElapsed is for hours beyond a day, as in [h]:mm.
	hasDay, hasClock, isElapsed bool
	// isPacked says that 130 is shown as 1:30.
	isPacked bool
	// label is the words beside a plain number.
	label string
}

// builtInFormat returns one that a workbook need not spell out. Those from 27 on depend on its language.
func builtInFormat(id int) numberFormat {
	switch id {
	case 14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58, 71, 72, 73, 74, 81:
		return numberFormat{hasDay: true}
	case 22, 77:
		return numberFormat{hasDay: true, hasClock: true}
	case 18, 19, 20, 21, 32, 33, 45, 47, 75, 76, 78, 80:
		return numberFormat{hasClock: true}
	case 34, 35, 52, 53, 55, 56: // times in Chinese, and dates in Japanese or Korean; the value tells
		return numberFormat{hasClock: true}
	case 46, 79:
		return numberFormat{hasClock: true, isElapsed: true}
	}
	return numberFormat{}
}

var (
	// formatToken is a quoted text, an escaped, padding or filling character, a part in brackets, or a character.
	formatToken = regexp.MustCompile(`(?s)"[^"]*"|[\\_*].|\[[^\]]*\]|.`)
	elapsedPart = regexp.MustCompile(`^\[(h+|m+|s+)\]$`)
	// digitCodes show a plain number, and fractionOfSecond only looks so.
	digitCodes       = regexp.MustCompile(`general|standard|e[+-]|[0#?@]`)
	fractionOfSecond = regexp.MustCompile(`s[.,]0+`)
	packedClock      = regexp.MustCompile(`^[#0]+ ?[:h] ?00$`)
	halfOfDay        = regexp.MustCompile(`am/pm|a/p`)
)

// parseFormat reads a format's code for numbers above 0.
func parseFormat(code string) (f numberFormat) {
	var codes, shown strings.Builder
	for _, token := range formatToken.FindAllString(strings.ToLower(code), -1) {
		if token == ";" {
			break
		}
		switch {
		case elapsedPart.MatchString(token):
			f.isElapsed = true
		case token[0] == '"' || token[0] == '\\':
			shown.WriteString(strings.Trim(token, `"\`))
		case token[0] != '[' && token[0] != '_' && token[0] != '*':
			codes.WriteString(token)
			shown.WriteString(token)
		}
	}

	if packedClock.MatchString(shown.String()) {
		return numberFormat{isPacked: true}
	}
	letters := halfOfDay.ReplaceAllString(fractionOfSecond.ReplaceAllString(codes.String(), "s"), "h")
	if !f.isElapsed && digitCodes.MatchString(letters) {
		words := strings.FieldsFunc(plainDigits.ReplaceAllString(shown.String(), " "), isNoLabel)
		return numberFormat{label: strings.Trim(strings.Join(words, " "), "/ ")}
	}
	// Some programs write the codes of their own language: TT.MM.JJJJ, jj/mm/aaaa or ДД.ММ.ГГГГ.
	f.hasClock = f.isElapsed || strings.ContainsAny(letters, "hs:чช")
	f.hasDay = strings.ContainsAny(letters, "ydegbjtaдгวป") || !f.hasClock && strings.ContainsAny(letters, "mмด")
	return f
}

var plainDigits = regexp.MustCompile(`general|standard|0e[+-]|[?#]\s*/\s*[?\d]+`)

func isNoLabel(c rune) bool { return !unicode.IsLetter(c) && c != '/' }

// No date is meant by a number of days below this.
const firstYearDays = 366

// spell returns a stored number as the cell that its format makes of it.
func (f numberFormat) spell(stored string, from1904 bool) cell.Cell {
	if digits, err := strconv.ParseUint(stored, 10, 64); err == nil && f.isPacked {
		return cell.Cell{Text: fmt.Sprintf("%d:%02d:00", digits/100, digits%100)}
	}
	if !f.hasDay && !f.hasClock {
		return cell.Cell{Text: withoutNoise(stored), Label: f.label, Kind: cell.Stored}
	}
	days, err := strconv.ParseFloat(stored, 64)
	if err != nil {
		return cell.Cell{Text: stored}
	}
	if f.isElapsed || f.hasClock && days < firstYearDays {
		return cell.Cell{Text: spellDuration(days)}
	}

	const daysTo1904 = 1462
	if from1904 {
		days += daysTo1904
	}
	date, ok := cell.FromSerial(days)
	switch {
	case !ok:
		return cell.Cell{Text: stored + " as a date"}
	case date.HasTime || f.hasClock:
		return cell.Cell{Text: date.Format(time.DateTime)}
	}
	return cell.Cell{Text: date.Format(time.DateOnly)}
}

// spellDuration writes hours, minutes and seconds, to the millisecond that spreadsheets keep.
func spellDuration(days float64) string {
	const mostDays = 1e8
	if !(math.Abs(days) < mostDays) {
		return fmt.Sprint(days, " as a time")
	}
	sign := ""
	if days < 0 {
		sign = "-"
	}
	ms := int64(math.Round(math.Abs(days) * 86_400_000))
	text := fmt.Sprintf("%s%d:%02d:%02d.%03d", sign, ms/3_600_000, ms/60_000%60, ms/1000%60, ms%1000)
	return strings.TrimSuffix(text, ".000")
}

// Digits is how many a spreadsheet's number holds; its arithmetic leaves noise in the rest.
const Digits = 15

func withoutNoise(stored string) string {
	if len(stored) <= Digits || !strings.ContainsAny(stored, ".eE") || len(strings.Trim(stored, "-0.")) <= Digits+1 {
		return stored
	}
	value, err := strconv.ParseFloat(stored, 64)
	if err != nil {
		return stored
	}
	return strconv.FormatFloat(value, 'g', Digits, 64)
}
