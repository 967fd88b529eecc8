package format_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// book is a workbook's XML, as programs other than wtgrid write it.
type book struct {
	// sheets go in threes: a name, the attributes of its entry, and its content.
	sheets []string
	// formats are the codes or the built-in numbers of the styles from 2. Style 1 is struck through.
	formats           []string
	properties, texts string
}

func (b book) parts() map[string]string {
	var entries, links, codes, styles string
	parts := map[string]string{"xl/sharedStrings.xml": "<sst>" + b.texts + "</sst>"}
	for i := 0; i < len(b.sheets); i += 3 {
		entries += fmt.Sprintf(`<sheet name="%s" r:id="r%d" %s/>`, b.sheets[i], i, b.sheets[i+1])
		links += fmt.Sprintf(`<Relationship Id="r%d" Type="x/worksheet" Target="s%d.xml"/>`, i, i)
		parts[fmt.Sprintf("xl/s%d.xml", i)] = "<worksheet>" + b.sheets[i+2] + "</worksheet>"
	}
	for i, code := range b.formats {
		id, isBuiltIn := strings.CutPrefix(code, "id ")
		if !isBuiltIn {
			id = fmt.Sprint(164 + i)
			codes += fmt.Sprintf(`<numFmt numFmtId="%s" formatCode="%s"/>`, id, html.EscapeString(code))
		}
		styles += `<xf numFmtId="` + id + `"/>`
	}
	parts["xl/workbook.xml"] = "<workbook>" + b.properties + "<sheets>" + entries + "</sheets></workbook>"
	parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + links + "</Relationships>"
	parts["xl/styles.xml"] = "<styleSheet><numFmts>" + codes + "</numFmts>" +
		"<fonts><font/><font><strike/></font></fonts>" +
		`<cellXfs><xf/><xf fontId="1"/>` + styles + "</cellXfs></styleSheet>"
	return parts
}

// pack stores the parts as they are, which is quick.
func pack(t testing.TB, parts map[string]string) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for name, content := range parts {
		Must(Must(archive.CreateHeader(&zip.FileHeader{Name: name}))(t).Write([]byte(content)))(t)
	}
	Check(t, archive.Close())
	return packed.String()
}

// sheetData makes rows of lines, and cells of what stands between bars: XML, a number or a text.
// A line that starts with "!" is hidden.
func sheetData(text string) string {
	var rows string
	for line := range strings.SplitSeq(text, "\n") {
		line, isHidden := strings.CutPrefix(line, "!")
		rows += fmt.Sprintf(`<row hidden="%v">`, isHidden)
		for c := range strings.SplitSeq(line, "|") {
			switch {
			case strings.HasPrefix(c, "<"):
				rows += c
			case strings.Trim(c, "-.0123456789") == "":
				rows += "<c><v>" + c + "</v></c>"
			default:
				rows += `<c t="inlineStr"><is><t>` + html.EscapeString(c) + "</t></is></c>"
			}
		}
		rows += "</row>"
	}
	return "<sheetData>" + rows + "</sheetData>"
}

func oneSheet(t testing.TB, text string, formats ...string) string {
	return pack(t, book{sheets: []string{"S", "", sheetData(text)}, formats: formats}.parts())
}

// styled is a number in the first of a book's formats.
func styled(value string) string { return `<c s="2"><v>` + value + "</v></c>" }

func TestACellIsADateByItsNumberFormatInAnyLanguage(t *testing.T) {
	var readings []reading
	for _, code := range []string{
		"id 14", "id 16", "id 22", "id 20", "id 31", "id 34", "id 57", "id 71", "id 81",
		"dd.mm.", "d", "mmm", "dddd", `[$-F800]dddd\,\ mmmm\ dd\,\ yyyy`, `yyyy"年"m"月"d"日"`, `[$-411]ggge"年"`,
		"TT.MM.JJJJ", "jj/mm/aaaa", "ДД.ММ.ГГГГ", `[Red]d" de "mmmm;@`, "m/d/yy h:mm AM/PM",
	} {
		readings = append(readings, reading{
			text: oneSheet(
				t,
				"p (h)|due\n1|"+styled("46084"),
				code,
			), options: options{Start: "2026-03-02", DueAt: "12:00"},
			want: "p 1 | d 36",
		})
	}
	from1904 := book{
		sheets: []string{"S", "", sheetData("p (h)|due\n1|" + styled("44622.5"))}, formats: []string{"id 14"},
		properties: `<workbookPr date1904="true"/>`,
	}
	monday := options{Start: "2026-03-02"}
	checkReadings(t, append(readings, []reading{
		{text: pack(t, from1904.parts()), options: monday, want: "p 1 | d 36"},
		{
			text:    oneSheet(t, "p (h)|due\n1|"+`<c t="d"><v>2026-03-03T12:00:00</v></c>`),
			options: monday,
			want:    "p 1 | d 36",
		},
		{
			text:    oneSheet(t, "p (h)|due\n1|"+styled("5"), "id 14"),
			options: monday,
			refusal: "a number in a date's format",
		},
		{text: oneSheet(t, "p|due\n"+styled("46084")+"|1", "id 14"), refusal: `"2026-03-03" is not a number`},
	}...))
}

func TestANumberFormatGivesADurationOrAUnitAndNeverRounds(t *testing.T) {
	in := func(value, code string) string { return oneSheet(t, "p|d (min)\n"+styled(value)+"|5", code) }
	var readings []reading
	for _, code := range []string{
		"id 20", "id 21", "id 45", "id 46", "id 32", "[h]:mm", "[mm]", "h:mm:ss.00", `d "d" h:mm`,
	} {
		readings = append(readings, reading{text: in("0.0625", code), want: "p 90 | d 5"})
	}
	for _, code := range []string{`0 "h"`, `0.0\ \h`, `General" hours"`, `#,##0.00 "Std.";[Red]-0`, "0.0 h"} {
		readings = append(readings, reading{text: in("1.5", code), want: "p 90 | d 5"})
	}
	for _, code := range []string{
		"id 1", "id 11", "id 12", "id 44", "0.00E+00", "# ?/4", "[Red]0;[Blue]0", `[$€-407] 0`, "@",
	} {
		readings = append(readings, reading{text: in("1.25", code), want: "p 1.25 | d 5", warning: "min is assumed"})
	}
	checkReadings(t, append(readings, []reading{
		{text: in("130", `00\:00`), want: "p 90 | d 5"},
		{text: in("11", `"Week "0`), refusal: `is in "week"`},
		{text: in("400.5", "id 46"), want: "p 576720 | d 5"},
		{text: in("2", `0 "shifts"`), refusal: `is in "shifts"`},
		{
			text:    oneSheet(t, "p|weight|d\n1|"+styled("250")+"|5", `0 "kg"`),
			want:    "p 1 | d 5",
			warning: "all weights are 1",
		},
		{text: oneSheet(t, "p|d\n1.234|1,5"), want: "p 1.234 | d 1.5"},
		{text: oneSheet(t, "p|d\n1|1,500"), refusal: "give --decimal"},
		{text: oneSheet(t, "p|d\n1|"+`<c t="b"><v>1</v></c>`), refusal: `"TRUE" is not a number`},
	}...))
}

func TestAFormulaCountsOnlyWithItsResult(t *testing.T) {
	const unsaved = "in B2 was saved without its result"
	with := func(properties, c string) string {
		return pack(t, book{sheets: []string{"S", "", sheetData("p|d\n1|" + c)}, properties: properties}.parts())
	}
	const formula = "<c><f>A2*2</f></c>"
	checkReadings(t, []reading{
		{text: with("", "<c><f>A2*2</f><v>2</v></c>"), want: "p 1 | d 2"},
		{text: with("", "<c><f>A2*0</f><v>0</v></c>"), want: "p 1 | d 0"},
		{text: with("", `<c t="str"><f>""</f><v></v></c>`), want: "p 1 | d 1", warning: "no due date"},
		{text: with("", formula), refusal: "=A2*2 " + unsaved},
		{text: with("", `<c t="str"><f t="shared" si="0"/></c>`), refusal: unsaved},
		{text: with(`<calcPr fullCalcOnLoad="1"/>`, "<c><f>A2*2</f><v>0</v></c>"), refusal: unsaved},
		{text: with(`<calcPr calcMode="manual" calcOnSave="0"/>`, "2"), want: "p 1 | d 2", warning: "may be old"},
		{text: with("", `<c t="e"><f>1/0</f><v>#DIV/0!</v></c>`), refusal: `"#DIV/0!" is not a number`},
		{
			text:    oneSheet(t, "job|p|d\nA|1|2\n"+formula+"|"+formula+"|"+formula),
			refusal: "f[S]:3: the formula =A2*2 in A3",
		},
	})
}

func TestWhatASheetHidesOrMergesIsNotLost(t *testing.T) {
	const struck = `<c s="1"><v>7</v></c>`
	withSetups := oneSheet(t, "job|p|d\nA|4|6\n!C|1|1\nB|3|5\n\n|A|B|C\nA|0|4|1\nB|7|0|1\n!C|1|1|0")
	sheet := func(content string) string { return pack(t, book{sheets: []string{"S", "", content}}.parts()) }
	checkReadings(t, []reading{
		{text: withSetups, options: options{Hidden: "skip"}, want: "p 4 3 | d 6 5 | s 0 0 0 4 7 0", said: "1 hidden"},
		{text: oneSheet(t, "p|d\n1|2\n"+struck+"|7"), want: "p 1 7 | d 2 7", warning: `1 hidden row ("row 3")`},
		{text: oneSheet(t, "p|d\n!1|2"), options: options{Hidden: "read"}, want: "p 1 | d 2"},
		{
			text: sheet(`<cols><col min="2" max="2" hidden="1"/></cols>` + sheetData("p|w|d\n1|2|3")),
			want: "p 1 | w 2 | d 3", warning: `the hidden column "w"`,
		},
		{
			text: sheet(sheetData("job|p|d\nA|1|9\nB|2\nC|3|8") + `<mergeCells><mergeCell ref="C2:C3"/></mergeCells>`),
			want: "p 1 2 3 | d 9 9 8",
		},
		{
			text:    sheet(`<cols><col min="3" max="3" hidden="1"/></cols>` + sheetData("p|1|2\nd|3|4")),
			options: options{Hidden: "skip"}, want: "p 1 | d 3",
		},
		{text: oneSheet(t, "p|d\n1|2||rush!"), want: "p 1 | d 2", warning: "ignoring column 4"},
		{text: oneSheet(t, "|p|d\n|1|2\n|3|4"), want: "p 1 3 | d 2 4"},
		{text: sheet(strings.TrimSuffix(sheetData("p|d\n1|2\n3|4"), "</row></sheetData>")), refusal: "is damaged"},
	})
}

func TestTheRightSheetsAreChosen(t *testing.T) {
	const one, withSetups = "p 4 3 | d 6 5", "p 4 3 | d 6 5 | s 0 0 0 4 7 0"
	jobs, other := sheetData("job|p|d\nP|4|6\nD|3|5"), sheetData("job|p|d\nP|1|1")
	setups, stock := sheetData("|P|D\nP|0|4\nD|7|0"), sheetData("part|bin|count\nbolt|4|100\nnut|5|200")
	const hidden = `state="hidden"`
	of := func(sheets ...string) string { return pack(t, book{sheets: sheets}.parts()) }
	checkReadings(t, []reading{
		{text: of("Stock", "", stock, "Jobs", "", jobs), want: one, warning: `ignoring the sheet "Stock"`},
		{text: of("Jobs", "", jobs, "Empty", "", "", "Matrix", "", setups), want: withSetups},
		{
			text:    of("Old", "", other, "Jobs", "", jobs),
			refusal: `"Old" and "Jobs" each hold jobs; choose one with --sheet`,
		},
		{
			text:    of("Old", "", other, "Jobs", "", jobs),
			options: options{Sheet: "jobs"},
			want:    one,
			warning: `sheet "Old"`,
		},
		{text: of("Old", hidden, other, "Jobs", "", jobs), want: one, warning: `ignoring the sheet "Old"`},
		{text: of("Jobs", hidden, jobs), want: one, warning: "from a hidden sheet"},
		{
			text:    of("Jobs", "", jobs),
			options: options{Sheet: "Job"},
			refusal: `unknown sheet "Job"; did you mean "Jobs"?`,
		},
		{text: of("Jobs", "", jobs, "M", hidden, setups), want: withSetups, warning: "from a hidden sheet"},
		{text: of("Jobs", "", jobs, "L1", "", setups, "L2", "", setups), refusal: "--setups-sheet"},
		{
			text: of("Jobs", "", jobs, "L1", "", setups, "L2", "", setups), options: options{SetupsSheet: "L2"},
			want: withSetups, warning: `ignoring the sheet "L1"`,
		},
		{text: of("Jobs", "", jobs, "Changeovers", "", stock), refusal: "f[Changeovers]:1: found no setups"},
		{text: of("Jobs (hours)", "", jobs, "Setups (min)", "", sheetData("0|240\n420|0")), want: withSetups},
	})
}

func TestADataFramesIndexNamesTheJobs(t *testing.T) {
	Equal(t, "name", Must(parse(oneSheet(t, "|p|d\nA|1|2"), options{}))(t).JobName(0), "A")
}

func TestSharedTextsHaveTheirRunsButNoPhoneticHints(t *testing.T) {
	b := book{
		sheets: []string{"S", "", sheetData("job|p|d\n" + `<c t="s"><v>0</v></c>|1|2`)},
		texts:  "<si><r><t>a_x0026_</t></r><r><t>b</t></r><rPh><t>hint</t></rPh></si>",
	}
	Equal(t, "name", Must(parse(pack(t, b.parts()), options{}))(t).JobName(0), "a&b")
}
