package input

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/base/csvtext"
	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Claim is a claimed result that has been checked.
type Claim struct {
	Line     int
	Instance string
	Claimed  decimal.Number
	// Actual is what the sequence costs, unless Invalid says why it is no sequence.
	Actual  decimal.Number
	Invalid error
	// IsOnlyReported marks a row of the table runs that has a value from elsewhere, and nothing to check.
	IsOnlyReported bool
}

// Holds reports whether the sequence is valid, and costs what was claimed.
func (c Claim) Holds() bool { return c.Invalid == nil && c.Actual.String() == c.Claimed.String() }

// CheckClaims evaluates every row of a table of instances, sequences and
// objectives. Instance files are looked for in folder, or else beside the table.
func (r Reader) CheckClaims(ctx context.Context, path, folder string) ([]Claim, error) {
	const maxBytes = 1 << 30
	content, err := textfile.Read(path, maxBytes)
	if err != nil {
		return nil, blame.Input(err)
	}
	text, err := textfile.Decode(content, r.Options.Encoding)
	if err != nil {
		return nil, blame.Input(textfile.Place{File: path}.Wrap(err))
	}

	checker := claimChecker{reader: r, folder: cmp.Or(folder, filepath.Dir(path))}
	separator, text := csvtext.Separator(text)
	err = csvtext.Records(text, separator, func(line int, cells []string) error {
		return textfile.Place{File: path, Line: line}.Wrap(checker.checkRow(ctx, line, cells))
	})
	if err != nil {
		return nil, err
	}
	if len(checker.claims) == 0 {
		const expected = "expected the columns instance, sequence and objective"
		return nil, blame.Input(errors.New(path + ": there are no claims; " + expected))
	}
	return checker.claims, nil
}

// claimColumns says where in a row each part of a claim is.
type claimColumns struct{ instance, sequence, objective int }

// findColumns reads a header. Without one, the columns are in the usual order.
func findColumns(cells []string) (columns claimColumns, isHeader bool) {
	find := func(headings ...string) int {
		return slices.IndexFunc(cells, func(cell string) bool {
			return slices.Contains(headings, strings.ToLower(cell))
		})
	}
	columns = claimColumns{
		instance:  find("instance", "file"),
		sequence:  find("sequence", "solution", "permutation"),
		objective: find("objective", "value", "claimed", "claimed value", "claimed_value", "cost"),
	}
	if min(columns.instance, columns.sequence, columns.objective) < 0 {
		return claimColumns{instance: 0, sequence: 1, objective: 2}, false
	}
	return columns, true
}

type claimChecker struct {
	reader Reader
	folder string
	// columns is nil until the first row of the table.
	columns *claimColumns
	// The last instance is kept, since claims mostly come by instance.
	lastName     string
	lastInstance *problem.Instance
	claims       []Claim
}

func (c *claimChecker) checkRow(ctx context.Context, line int, cells []string) error {
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	isTitle := c.columns == nil && len(cells) == 1
	if isTitle || strings.Join(cells, "") == "" {
		return nil
	}
	if c.columns == nil {
		columns, isHeader := findColumns(cells)
		c.columns = &columns
		if isHeader {
			return nil
		}
	}
	if len(cells) <= max(c.columns.instance, c.columns.sequence, c.columns.objective) {
		return blame.Input(errors.New("expected an instance, a sequence and its objective"))
	}

	if cells[c.columns.sequence] == "" && slices.Contains(cells, "reported") {
		c.claims = append(c.claims, Claim{Line: line, Instance: cells[c.columns.instance], IsOnlyReported: true})
		return nil
	}

	claimed, err := decimal.Parse(cells[c.columns.objective])
	if err != nil {
		return blame.Input(fmt.Errorf("objective: %w", err))
	}
	claim := Claim{Line: line, Instance: cells[c.columns.instance], Claimed: claimed}
	in, err := c.instance(ctx, claim.Instance)
	if err != nil {
		return err
	}
	sequence, invalid := Sequence(in, cells[c.columns.sequence], c.reader.NumberedFrom)
	claim.Invalid = invalid
	if invalid == nil {
		claim.Actual = decimal.Number{Units: in.Evaluate(sequence), Places: in.ObjectiveDecimals()}
	}
	c.claims = append(c.claims, claim)
	return nil
}

func (c *claimChecker) instance(ctx context.Context, name string) (*problem.Instance, error) {
	if name == c.lastName && c.lastInstance != nil {
		return c.lastInstance, nil
	}
	in, err := c.reader.Instance(ctx, c.locate(name))
	if err != nil {
		return nil, err
	}
	c.lastName = name
	c.lastInstance = in
	return in, nil
}

// A report keeps its instances and its tables in these folders.
const (
	InstanceFolder = "instances"
	TableFolder    = "tables"
)

var unfitForFiles = regexp.MustCompile(`^[.~]|[/\\:*?"<>|%\x00-\x1f]`)

// FileName returns an instance's name with what some system would not take written as in a URL.
func FileName(instance string) string {
	return unfitForFiles.ReplaceAllStringFunc(instance, func(c string) string { return fmt.Sprintf("%%%02X", c) })
}

// locate looks among a report's instances, and for a file in the folder with any usual
// extension, before it takes the name as a path or a known instance's.
func (c *claimChecker) locate(name string) string {
	var paths []string
	if absolute, _ := filepath.Abs(c.folder); filepath.Base(absolute) == TableFolder {
		paths = append(paths, filepath.Join(c.folder, "..", InstanceFolder, FileName(name)+".json"))
	}
	for _, extension := range []string{"", ".instance", ".json", ".csv", ".xlsx", ".txt"} {
		paths = append(paths, filepath.Join(c.folder, name+extension))
	}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			return path
		}
	}
	return name
}
