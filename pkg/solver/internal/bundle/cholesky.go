package bundle

import (
	"math"
	"slices"
)

// cholesky is the lower triangle L, by rows, of a matrix L·Lᵀ that gains and loses rows and columns.
type cholesky [][]float64

// add takes the matrix's new row, and keeps it. The square of the new diagonal is raised to least.
func (c *cholesky) add(row []float64, least float64) {
	last := len(*c)
	c.solveLower(row[:last])
	row[last] = math.Sqrt(max(least, row[last]-dot(row[:last], row[:last])))
	*c = append(*c, row)
}

// remove leaves the later rows one too long, and rotates pairs of columns until their last entries are 0.
func (c *cholesky) remove(gone int) {
	rows := slices.Delete(*c, gone, gone+1)
	for i := gone; i < len(rows); i++ {
		left, right := rows[i][i], rows[i][i+1]
		length := math.Sqrt(float64(left*left) + float64(right*right))
		cos, sin := left/length, right/length
		for _, row := range rows[i:] {
			left, right = row[i], row[i+1]
			row[i] = float64(cos*left) + float64(sin*right)
			row[i+1] = float64(cos*right) - float64(sin*left)
		}
		rows[i] = rows[i][:i+1]
	}
	*c = rows
}

// solveLower replaces v by L⁻¹·v.
func (c *cholesky) solveLower(v []float64) {
	for i, row := range *c {
		v[i] = (v[i] - dot(row[:i], v[:i])) / row[i]
	}
}

// solveUpper replaces v by L⁻ᵀ·v.
func (c *cholesky) solveUpper(v []float64) {
	for i, row := range slices.Backward(*c) {
		solved := v[i] / row[i]
		v[i] = solved
		for j, entry := range row[:i] {
			v[j] -= float64(entry * solved)
		}
	}
}
