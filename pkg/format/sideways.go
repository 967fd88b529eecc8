package format

import (
	"slices"

	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
)

// turnUpright rewrites a sheet whose jobs are columns, with the headings at their left, and reports whether it is one.
func (s *tableSearch) turnUpright(sh *sheet) bool {
	block, rows := firstBlock(sh.rows)
	if len(block) == 0 {
		return false
	}
	left := max(0, slices.MinFunc(block, func(a, b row) int { return a.firstFilled() - b.firstFilled() }).firstFilled())
	var turned []row
	for column, r := range block {
		r = r.from(left)
		for len(turned) < len(r.cells) {
			isHidden := sh.hidesColumn != nil && sh.hidesColumn(left+len(turned))
			turned = append(turned, row{at: block[0].at, isHidden: isHidden})
		}
		for i := range r.cells {
			turned[i].put(column, r.cell(i))
		}
	}
	if !s.isJobHeader(turned[0]) {
		return false
	}
	turned = slices.DeleteFunc(turned, func(r row) bool { return r.filled() == 0 })
	before, after := span{first: 1, last: rows.first - 1}, span{first: rows.last + 1, last: maxFileBytes}
	sh.rows = concatRows(sh.rows.within(before), sliceRows(turned), sh.rows.within(after))
	sh.hidesColumn = nil
	return true
}

// firstBlock returns the first few rows of several cells, up to a blank line or the corner of a matrix.
func firstBlock(rows rowSource) (block []row, s span) {
	const most = 30
	position := 0
	_, _ = rows.first(func(r row) bool {
		position++
		if len(block) == 0 && r.filled() < 2 {
			return false
		}
		isCorner := slices.Contains([]string{"from", "fromto", "tofrom"}, heading.Fold(r.firstText()))
		if len(block) > 0 && (r.afterBlank || isCorner || len(block) == most) {
			return true
		}
		block = append(block, r)
		s = span{first: position - len(block) + 1, last: position}
		return false
	})
	return block, s
}
