package jobset

import (
	"iter"
	"math/bits"

	"github.com/wtgrid/wtgrid/internal/base/hugepage"
)

// Wide is a set for any number of jobs. Sets that meet must be made for the same number.
type Wide []uint64

// Words returns the length of a Wide for some jobs and the start.
func Words(jobs int) int { return jobs/wordBits + 1 }

// NewWide returns an empty set.
func NewWide(jobs int) Wide { return make(Wide, Words(jobs)) }

// Has reports whether job is in the set.
func (s Wide) Has(job int) bool { return s[uint(job)/wordBits]>>(uint(job)%wordBits)&1 != 0 }

// Add puts job in the set.
func (s Wide) Add(job int) { s[uint(job)/wordBits] |= 1 << (uint(job) % wordBits) }

// Contains reports whether the set has every job of another.
func (s Wide) Contains(other Wide) bool {
	for i, word := range other {
		if word&^s[i] != 0 {
			return false
		}
	}
	return true
}

// EqualWith reports whether two sets are the same once each has gained a job.
func (s Wide) EqualWith(job int, other Wide, otherJob int) bool {
	for i := range s {
		if s[i]|1<<uint(job-i*wordBits) != other[i]|1<<uint(otherJob-i*wordBits) {
			return false
		}
	}
	return true
}

// MissingFrom yields, in order, the jobs that another set lacks.
func (s Wide) MissingFrom(other Wide) iter.Seq[int] {
	return func(yield func(job int) bool) {
		for i, word := range s {
			for word &^= other[i]; word != 0; word &= word - 1 {
				if !yield(i*wordBits + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Table holds many wide sets side by side.
type Table struct {
	words int
	bits  []uint64
}

// NewTable returns count empty sets.
func NewTable(count, jobs int) Table {
	return Table{words: Words(jobs), bits: make([]uint64, count*Words(jobs))}
}

// At returns a set, which can be changed in place.
func (t *Table) At(i int) Wide { return t.bits[i*t.words:][:t.words] }

// Reset removes all sets, and makes room for some.
func (t *Table) Reset(room int) { t.bits = hugepage.Grow(t.bits[:0], room*t.words) }

// Append adds a copy of a set, and returns it.
func (t *Table) Append(s Wide) Wide {
	t.bits = append(t.bits, s...)
	return t.bits[len(t.bits)-t.words:]
}
