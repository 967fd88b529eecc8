package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/csvtext"
	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/internal/report/table"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// claimHeadings are the names of the instance, sequence and value columns.
var claimHeadings = [3][]string{{"instance", "file"}, {"sequence", "solution", "permutation"}, {"objective", "value", "claimed", "claimed value", "claimed_value", "cost"}}

// claimChecker goes through a file of claims.
type claimChecker struct {
	out      *console
	folder   string
	flags    instanceFlags
	columns  []int
	name     string
	instance *problem.Instance
	rows     [][]table.Cell
	wrong    int
}

func checkClaims(ctx context.Context, out *console, path, folder string, flags instanceFlags, output scheduleFlags) error {
	if err := output.check(path); err != nil {
		return err
	}
	format, _ := output.choose() // check has seen to it
	if output.asJSON {
		format = table.JSON
	}
	content, err := textfile.Read(path, 1<<30)
	if err != nil {
		return inputError{err}
	}
	text, err := textfile.Decode(content, flags.options.Encoding)
	if err != nil {
		return inputError{textfile.Place{File: path}.Wrap(err)}
	}
	c := claimChecker{out: out, folder: cmp.Or(folder, filepath.Dir(path)), flags: flags}
	separator, text := csvtext.Separator(text)
	if err := csvtext.Records(text, separator, func(line int, cells []string) error {
		return textfile.Place{File: path, Line: line}.Wrap(c.take(ctx, line, cells))
	}); err != nil {
		return err
	}
	if c.rows == nil {
		return inputError{errors.New(path + ": there are no claims; expected the columns instance, sequence and objective")}
	}
	verdicts := table.Table{Name: "claims", Columns: table.Columns("line $instance claimed actual $verdict"), Rows: table.Fixed(c.rows)}
	if c.wrong == 0 {
		verdicts.Notes = []string{count(len(c.rows), "claim") + " checked, and all are right."}
	}
	if err := out.deliverTables(output.path, format, verdicts); err != nil || c.wrong == 0 {
		return err
	}
	return fmt.Errorf("%d of %d claims are wrong", c.wrong, len(c.rows))
}

func (c *claimChecker) take(ctx context.Context, line int, cells []string) error {
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	if strings.Join(cells, "") == "" || c.columns == nil && (len(cells) == 1 || c.findColumns(cells)) {
		return nil
	}
	if len(cells) <= slices.Max(c.columns) {
		return inputError{errors.New("expected an instance, a sequence and its objective")}
	}
	claimed, err := decimal.Parse(cells[c.columns[2]])
	if err != nil {
		return inputError{fmt.Errorf("objective: %w", err)}
	}
	if err := c.load(ctx, cells[c.columns[0]]); err != nil {
		return err
	}
	actual, verdict := table.Cell{}, "ok"
	sequence, err := parseSequence(c.instance, cells[c.columns[1]])
	if err != nil {
		verdict = "invalid: " + err.Error()
	} else if actual = table.Exact(inUnits(c.instance, c.instance.Evaluate(sequence))); actual.Full() != claimed.String() {
		verdict = "wrong"
	}
	if verdict != "ok" {
		c.wrong++
	}
	c.rows = append(c.rows, []table.Cell{table.Int(line), table.Text(c.name), table.Exact(claimed), actual, table.Text(verdict)})
	return nil
}

// findColumns reports whether a row is a header. Without one, the columns are in the usual order.
func (c *claimChecker) findColumns(cells []string) (isHeader bool) {
	for _, names := range claimHeadings {
		c.columns = append(c.columns, slices.IndexFunc(cells, func(cell string) bool { return slices.Contains(names, strings.ToLower(cell)) }))
	}
	if isHeader = !slices.Contains(c.columns, -1); !isHeader {
		c.columns = []int{0, 1, 2}
	}
	return isHeader
}

// load looks for a file in the folder, with any usual extension, before it takes the name as a path or a known instance's.
func (c *claimChecker) load(ctx context.Context, name string) (err error) {
	if name == c.name && c.instance != nil {
		return nil
	}
	path := name
	for _, extension := range []string{".txt", ".xlsx", ".csv", ".json", ".instance", ""} {
		if info, err := os.Stat(filepath.Join(c.folder, name+extension)); err == nil && !info.IsDir() {
			path = filepath.Join(c.folder, name+extension)
		}
	}
	c.name = name
	c.instance, err = c.flags.read(ctx, c.out, path)
	return err
}
