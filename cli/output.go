package cli

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/report/table"
	"github.com/wtgrid/wtgrid/sweep"
)

// outputFlags choose where and how tables are written.
type outputFlags struct{ format, path string }

func (o *outputFlags) add(flags *pflag.FlagSet) {
	formats := strings.Join(table.Formats, ", ")
	flags.StringVar(&o.format, "format", "", formats+" (default: by --out's extension, or text)")
	flags.StringVar(&o.path, "out", "", "write to this `file` instead of standard output")
}

func (o *outputFlags) choose() (table.Format, error) {
	format, err := table.ChooseFormat(o.format, o.path)
	return format, blame.Input(err)
}

// deliver writes results to a file, or to standard output if path is empty.
func (c *console) deliver(path string, fill func(io.Writer) error) error {
	if path == "" || path == "-" {
		return fill(c.results)
	}
	return atomicfile.Write(path, 0o644, fill)
}

// deliverAs is deliver for tables in a format.
func (c *console) deliverAs(path string, format table.Format, fill func(io.Writer) error) error {
	file, isFile := c.results.(*os.File)
	if format == table.XLSX && path == "" && isFile && term.IsTerminal(int(file.Fd())) {
		return wrongUsage("a workbook cannot be shown on a terminal; add --out FILE.xlsx")
	}
	return c.deliver(path, fill)
}

func (c *console) deliverTable(path string, format table.Format, t table.Table) error {
	return c.deliverAs(path, format, func(w io.Writer) error { return table.Write(w, format, t) })
}

type printedJSON interface {
	statusJSON | solutionJSON | evaluationJSON | planJSON | verdictJSON | *sweep.Tuned
}

func printJSON[T printedJSON](c *console, value T) error {
	encoder := json.NewEncoder(c.results)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// checkOutputs refuses one that would replace an input, or another output.
func checkOutputs(inputs []string, outputs ...string) error {
	outputs = slices.DeleteFunc(outputs, func(path string) bool { return path == "" || path == "-" })
	for i, output := range outputs {
		isOutput := func(path string) bool { return isSameFile(path, output) || isSamePath(path, output) }
		if slices.ContainsFunc(inputs, func(path string) bool { return isSameFile(path, output) }) {
			return wrongUsage(output + " is the instance itself, or part of it; choose another file")
		}
		if slices.ContainsFunc(outputs[:i], isOutput) {
			return wrongUsage(output + " is named for two outputs; choose another file for one")
		}
	}
	return nil
}

// isSamePath is for files that may not exist yet.
func isSamePath(a, b string) bool {
	return filepath.Base(a) == filepath.Base(b) && isSameFile(filepath.Dir(a), filepath.Dir(b))
}

// isSameFile keeps an output from replacing what it is made from.
func isSameFile(a, b string) bool {
	aInfo, aErr := os.Stat(a)
	bInfo, bErr := os.Stat(b)
	return aErr == nil && bErr == nil && os.SameFile(aInfo, bInfo)
}
