//go:build slow

package table

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func runIn(t *testing.T, dir, tool string, arguments ...string) string {
	t.Helper()
	command := exec.Command(Tool(t, tool), arguments...)
	command.Dir = dir
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", tool, err, output)
	}
	return string(output)
}

func TestSlowLaTeXCompilesAloneAndInADocument(t *testing.T) {
	const paper = `\documentclass{article}\usepackage{booktabs,longtable}` +
		`\begin{document}\input{table}The end.\end{document}`
	long := hostile()
	long.Rows = Fixed(slices.Repeat(hostileGroup(), 20))
	dir := t.TempDir()
	Check(t, os.WriteFile(filepath.Join(dir, "table.tex"), written(t, LaTeX, long), 0o600))
	Check(t, os.WriteFile(filepath.Join(dir, "paper.tex"), []byte(paper), 0o600))

	for _, name := range []string{"table", "paper"} {
		runIn(t, dir, "pdflatex", "-interaction=nonstopmode", "-halt-on-error", name)
		text := runIn(t, dir, "pdftotext", "-layout", name+".pdf", "-")
		Contains(t, text, "<b>x", "b & 5%", "a|b", "=1+1", `\input{x}`, "[U+65E5]")
		Equal(t, "the header is on several pages", strings.Count(text, "objective") > 2, true)
		Equal(t, "the document goes on after the table", strings.Contains(text, "The end."), name == "paper")
	}
}

func TestSlowLibreOfficeRunsNoNameAsAFormula(t *testing.T) {
	dir := t.TempDir()
	Check(t, os.WriteFile(filepath.Join(dir, "book.xlsx"), written(t, XLSX, hostile()), 0o600))
	Check(t, os.WriteFile(filepath.Join(dir, "text.csv"), written(t, CSV, hostile()), 0o600))

	ownProfile := "-env:UserInstallation=file://" + dir + "/profile"
	options := []string{ownProfile, "--headless", "--convert-to", "csv", "--outdir", "out"}
	runIn(t, dir, "soffice", append(options, "book.xlsx", "text.csv")...)
	for _, name := range []string{"book", "text"} {
		converted := Must(os.ReadFile(filepath.Join(dir, "out", name+".csv")))(t)
		Contains(t, string(converted), "<b>x,-1.256,125", "=1+1,1.744,12.5")
	}
}
