package csvtext_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/csvtext"
	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// records returns each record as its line number and its cells between bars.
func records(t *testing.T, text string, separator rune) string {
	t.Helper()
	var lines []string
	Check(t, csvtext.Records(text, separator, func(line int, cells []string) error {
		lines = append(lines, fmt.Sprintf("%d:%s", line, strings.Join(cells, "|")))
		return nil
	}))
	return strings.Join(lines, " ")
}

func TestSeparatorIsTheOneThatSplitsMostLines(t *testing.T) {
	for text, want := range map[string]rune{
		"a,b\n1,2\n":                       ',',
		"a\tb\n1\t2\n":                     '\t',
		"a|b\n1|2\n":                       '|',
		"a b\n1 2\n":                       ' ',
		"a;b\n1,5;2\n3,5;4\n":              ';',
		"Week 1, May\na;b\n1,5;2\n3,5;4\n": ';',
		"a,b\nx;y,2\n3,4\n":                ',',
		"Hi, all\na b\n1 2\n3 4\n":         ' ',
	} {
		separator, rest := csvtext.Separator(text)
		Equal(t, text, string(separator), string(want))
		Equal(t, "text", rest, text)
	}
}

func TestExcelsHintDecidesAndKeepsItsLine(t *testing.T) {
	separator, text := csvtext.Separator("sep=;\na,b\n")
	Equal(t, "separator", separator, ';')
	Equal(t, "records", records(t, text, separator), "2:a,b")
}

func TestRecordsAsPeopleWriteThem(t *testing.T) {
	Equal(t, "quotes", records(t, "a, \"b,c\"\n\n5\" disk,\"x\ny\"\nz\n", ','), "1:a|b,c 3:5\" disk|x\ny 5:z")
	Equal(t, "an empty cell between tabs", records(t, "a\t\tb\n", '\t'), "1:a||b")
	Equal(t, "comments", records(t, "# a,b\n//c\n#d,,\n#,p\n#12,4\n", ','), "4:#|p 5:#12|4")
	Equal(t, "comments between spaces", records(t, "#a b\nc   d\n", ' '), "2:c|d")
}

func TestRecordsStopsAtTheFirstError(t *testing.T) {
	err := csvtext.Records("a\nb\n", ',', func(line int, _ []string) error { return fmt.Errorf("line %d", line) })
	Fails(t, err, "line 1")
}

func TestDefusedTextReadsBack(t *testing.T) {
	for text, want := range map[string]string{
		"plain": "plain",
		"'tis":  "'tis",
		"#12":   "#12",
		"=1+1":  "'=1+1",
		"+1":    "'+1",
		"-1":    "'-1",
		"@x":    "'@x",
		"'=2":   "''=2",
		"# 1":   "'# 1",
		"//x":   "'//x",
	} {
		Equal(t, "defused", csvtext.Defuse(text), want)
		Equal(t, "read back", records(t, want+",end\n", ','), "1:"+text+"|end")
	}
}
