package table

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	. "github.com/wtgrid/wtgrid/internal/testkit"
)

var hostileNames = []string{"<b>x", "a_b & 5%", "a|b", "=1+1", `\input{x} $#^~`, "[1]*_y_*", "é ł 日", "two\nlines\x1b[2J"}

func hostile(repeats int) Table {
	var rows [][]Cell
	for range repeats {
		for i, name := range hostileNames {
			value := Float(float64(i)-1.256, 2)
			value.Best = i == 0
			rows = append(rows, []Cell{Text(name), value, Exact(decimal.Number{Units: 125, Places: i % 2}), Float(math.NaN(), 2), Bool(i == 1)})
		}
		rows = append(rows, nil)
	}
	return Table{Name: "t", Title: "a_b & 5%", Columns: Columns("$name gap objective none $optimal"), Rows: Fixed(rows), Notes: []string{"<i>100%"}}
}

func written(t *testing.T, format Format, table Table) []byte {
	var out bytes.Buffer
	Check(t, Write(&out, format, table))
	return out.Bytes()
}

func TestTextStaysText(t *testing.T) {
	for _, format := range []Format{Plain, CSV, JSON, Markdown, LaTeX} {
		Golden(t, "testdata/hostile."+string(format), string(written(t, format, hostile(1))))
	}
	var rows []struct{ Name string }
	Check(t, json.Unmarshal(written(t, JSON, hostile(1)), &rows))
	for i, name := range hostileNames {
		Equal(t, "name", rows[i].Name, name)
	}
}

func TestWorkbooksHaveNumbersAndAFrozenHeader(t *testing.T) {
	book := Must(excelize.OpenReader(bytes.NewReader(written(t, XLSX, hostile(1)))))(t)
	defer book.Close()
	Equal(t, "frozen", Must(book.GetPanes("t"))(t).Freeze, true)
	Equal(t, "a number's type", Must(book.GetCellType("t", "B2"))(t), excelize.CellTypeUnset)
	Equal(t, "a name's type", Must(book.GetCellType("t", "A5"))(t), excelize.CellTypeInlineString)
}

func runIn(t *testing.T, dir, tool string, arguments ...string) string {
	command := exec.Command(Tool(t, tool), arguments...)
	command.Dir = dir
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", tool, err, output)
	}
	return string(output)
}

func TestLaTeXCompilesAloneAndInADocument(t *testing.T) {
	dir := t.TempDir()
	Check(t, os.WriteFile(filepath.Join(dir, "table.tex"), written(t, LaTeX, hostile(20)), 0o600))
	Check(t, os.WriteFile(filepath.Join(dir, "paper.tex"),
		[]byte(`\documentclass{article}\usepackage{booktabs,longtable}\begin{document}\input{table}The end.\end{document}`), 0o600))
	for _, name := range []string{"table", "paper"} {
		runIn(t, dir, "pdflatex", "-interaction=nonstopmode", "-halt-on-error", name)
		text := runIn(t, dir, "pdftotext", "-layout", name+".pdf", "-")
		Contains(t, text, "<b>x", "b & 5%", "a|b", "=1+1", `\input{x}`, "[U+65E5]")
		Equal(t, "the header is on several pages", strings.Count(text, "objective") > 2, true)
		Equal(t, "the document goes on after the table", strings.Contains(text, "The end."), name == "paper")
	}
}

func TestLibreOfficeRunsNoNameAsAFormula(t *testing.T) {
	dir := t.TempDir()
	Check(t, os.WriteFile(filepath.Join(dir, "book.xlsx"), written(t, XLSX, hostile(1)), 0o600))
	Check(t, os.WriteFile(filepath.Join(dir, "text.csv"), written(t, CSV, hostile(1)), 0o600))
	runIn(t, dir, "soffice", "-env:UserInstallation=file://"+dir+"/profile", "--headless", "--convert-to", "csv", "--outdir", "out", "book.xlsx", "text.csv")
	for _, name := range []string{"book", "text"} {
		Contains(t, string(Must(os.ReadFile(filepath.Join(dir, "out", name+".csv")))(t)), "<b>x,-1.256,125", "=1+1,1.744,12.5")
	}
}
