package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/input"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

var claimColumns = []table.Column{
	{Name: "line"},
	{Name: "instance", IsText: true},
	{Name: "claimed"},
	{Name: "actual"},
	{Name: "verdict", IsText: true},
}

func (f *evaluateFlags) checkClaims(ctx context.Context, out *console) error {
	format, err := f.schedule.check(f.instance.files(f.claims))
	if err != nil {
		return err
	}
	if f.schedule.asJSON {
		format = table.JSON
	}
	reader := f.instance.reader(out)
	reader.NumberedFrom = f.numberedFrom
	claims, err := reader.CheckClaims(ctx, f.claims, f.folder)
	if err != nil {
		return err
	}

	all := len(claims)
	claims = slices.DeleteFunc(claims, func(c input.Claim) bool { return c.IsOnlyReported })
	if len(claims) < all {
		out.warn("passed over " + spelling.Count(all-len(claims), "reported value") + " without a sequence")
	}

	var rows [][]table.Cell
	wrong := 0
	for _, claim := range claims {
		rows = append(rows, claimRow(claim))
		if !claim.Holds() {
			wrong++
		}
	}
	verdicts := table.Table{Name: "claims", Columns: claimColumns, Rows: table.Fixed(rows)}
	if wrong == 0 {
		verdicts.Notes = []string{spelling.Count(len(claims), "claim") + " checked, and all are right."}
	}
	if err := out.deliverTable(f.schedule.path, format, verdicts); err != nil {
		return err
	}
	if wrong > 0 {
		return fmt.Errorf("%d of %d claims are wrong", wrong, len(claims))
	}
	return nil
}

func claimRow(claim input.Claim) []table.Cell {
	actual := table.Exact(claim.Actual)
	verdict := "ok"
	switch {
	case claim.Invalid != nil:
		actual = table.Cell{}
		verdict = "invalid: " + claim.Invalid.Error()
	case !claim.Holds():
		verdict = "wrong"
	}
	return []table.Cell{
		table.Int(claim.Line), table.Text(claim.Instance), table.Exact(claim.Claimed), actual, table.Text(verdict),
	}
}
