package table

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// hostileNames each mean something to one of the formats.
var hostileNames = []string{
	"<b>x",
	"a_b & 5%",
	"a|b",
	"=1+1",
	`\input{x} $#^~`,
	"[1]*_y_*",
	"é ł 日",
	"two\nlines\x1b[2J",
}

// hostileGroup has a row for each of hostileNames, and the nil that ends a group.
func hostileGroup() [][]Cell {
	var rows [][]Cell
	for i, name := range hostileNames {
		gap := Float(float64(i)-1.256, 2)
		gap.Best = i == 0
		objective := Exact(decimal.Number{Units: 125, Places: i % 2})
		rows = append(rows, []Cell{Text(name), gap, objective, Float(math.NaN(), 2), Bool(i == 1)})
	}
	return append(rows, nil)
}

func hostile() Table {
	return Table{
		Name:  "t",
		Title: "a_b & 5%",
		Columns: []Column{
			{Name: "name", IsText: true},
			{Name: "gap"},
			{Name: "objective"},
			{Name: "none"},
			{Name: "optimal", IsText: true},
		},
		Rows:  Fixed(hostileGroup()),
		Notes: []string{"<i>100%"},
	}
}

func written(t *testing.T, format Format, table Table) []byte {
	t.Helper()
	var out bytes.Buffer
	Check(t, Write(&out, format, table))
	return out.Bytes()
}

func TestTextStaysText(t *testing.T) {
	for _, format := range []Format{Plain, CSV, JSON, Markdown, LaTeX} {
		Golden(t, "testdata/hostile."+string(format), string(written(t, format, hostile())))
	}

	var rows []struct{ Name string }
	Check(t, json.Unmarshal(written(t, JSON, hostile()), &rows))
	for i, name := range hostileNames {
		Equal(t, "name", rows[i].Name, name)
	}
}

func TestWorkbooksHaveNumbersAndAFrozenHeader(t *testing.T) {
	book := Must(excelize.OpenReader(bytes.NewReader(written(t, XLSX, hostile()))))(t)
	defer book.Close()
	Equal(t, "frozen", Must(book.GetPanes("t"))(t).Freeze, true)
	Equal(t, "a number's type", Must(book.GetCellType("t", "B2"))(t), excelize.CellTypeUnset)
	Equal(t, "a name's type", Must(book.GetCellType("t", "A5"))(t), excelize.CellTypeInlineString)
	Equal(t, "the note", Must(book.GetCellValue("notes", "B2"))(t), "<i>100%")
}

func TestSignificantDigits(t *testing.T) {
	for value, want := range map[float64]string{
		0:           "0",
		0.5:         "0.5",
		-1.2345:     "-1.23",
		999.9:       "1000",
		12345.6:     "12346",
		0.000012345: "0.0000123",
		1.2345e-7:   "0.000000123",
		math.Inf(1): "-",
	} {
		Equal(t, "three digits", Digits(value, 3).String(), want)
	}
}

func TestAFileExtensionSuggestsTheFormat(t *testing.T) {
	for path, want := range map[string]Format{
		"a.CSV":   CSV,
		"a.tex":   LaTeX,
		"a.latex": LaTeX,
		"a.text":  Plain,
		"a.dat":   Plain,
		"":        Plain,
	} {
		Equal(t, path, Must(ChooseFormat("", path))(t), want)
	}

	Equal(t, "a name comes first", Must(ChooseFormat("json", "a.csv"))(t), JSON)
	_, err := ChooseFormat("cvs", "a.csv")
	Fails(t, err, `unknown format "cvs"`)
}

func TestEveryFormatReportsRowsThatCannotBeRead(t *testing.T) {
	broken := hostile()
	broken.Rows = func(func([]Cell)) error { return errors.New("the store is gone") }
	for _, format := range Formats {
		Fails(t, Write(io.Discard, Format(format), broken), "the store is gone")
	}
}
