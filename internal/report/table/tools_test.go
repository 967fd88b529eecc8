//go:build slow

package table

import (
	"fmt"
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
	const paper = `\documentclass[%s]{article}\usepackage{booktabs,longtable}` +
		`\begin{document}\input{table}The end of table \ref{tab:t}.\end{document}`
	// The first goes into floats, and the second is too long for that.
	for _, groups := range []int{20, 40} {
		long := hostile()
		long.Rows = Fixed(slices.Repeat(hostileGroup(), groups))
		dir := t.TempDir()
		Check(t, os.WriteFile(filepath.Join(dir, "table.tex"), written(t, LaTeX, long), 0o600))

		for _, name := range []string{"table", "onecolumn", "twocolumn"} {
			if name != "table" {
				Check(t, os.WriteFile(filepath.Join(dir, name+".tex"), fmt.Appendf(nil, paper, name), 0o600))
			}
			for range 2 { // for the reference
				runIn(t, dir, "pdflatex", "-interaction=nonstopmode", "-halt-on-error", name)
			}
			text := runIn(t, dir, "pdftotext", "-layout", name+".pdf", "-")
			Contains(t, text, "<b>x", "b & 5%", "a|b", "=1+1", `\input{x}`, "[U+65E5]")
			Equal(t, "rows", strings.Count(text, "=1+1"), groups)
			Equal(t, "the header is on several pages", strings.Count(text, "objective") > 2, true)
			Equal(t, "the document goes on", strings.Contains(text, "The end of table 1."), name != "table")
		}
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
