// Package jobset has sets of jobs: Set for up to 128, which fits two registers, and Wide for any number.
package jobset

import "math/bits"

// Capacity is the number of jobs that a Set can hold.
const Capacity = 128

const wordBits = 64

// Set is a set of job numbers. A shift by a word or more gives 0, and a negative
// count is huge as a uint, so no method needs a branch to choose a job's word.
type Set struct{ low, high uint64 }

// With returns the set with job added.
func (s Set) With(job int) Set {
	return Set{low: s.low | 1<<uint(job), high: s.high | 1<<uint(job-wordBits)}
}

// Without returns the set with job removed.
func (s Set) Without(job int) Set { return s.Minus(Set{}.With(job)) }

// Minus returns the jobs that are not in other.
func (s Set) Minus(other Set) Set { return Set{low: s.low &^ other.low, high: s.high &^ other.high} }

// Empty reports whether there are no jobs.
func (s Set) Empty() bool { return s.low|s.high == 0 }

// All yields the jobs in order.
func (s Set) All(yield func(job int) bool) {
	for word, base := s.low, 0; base < Capacity; word, base = s.high, base+wordBits {
		for ; word != 0; word &= word - 1 { // clears the lowest bit
			if !yield(base + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

// Hash mixes the set and one more job; its high bits are the best.
func (s Set) Hash(job int) uint64 {
	const (
		lowSalt    = 0x9e3779b97f4a7c15
		highSalt   = 0x00bf58476d1ce4e5
		multiplier = 0x94d049bb133111eb
		topByte    = 56
	)
	high, low := bits.Mul64(s.low^lowSalt, s.high^(uint64(job)<<topByte)^highSalt)
	return (high ^ low) * multiplier
}
