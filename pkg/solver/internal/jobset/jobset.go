// Package jobset has sets of up to 128 jobs that fit two registers.
package jobset

import "math/bits"

// Capacity is the number of jobs that a Set can hold.
const Capacity = 128

// Set is a set of job numbers.
type Set struct{ low, high uint64 }

// With returns the set with job added.
func (s Set) With(job int) Set { return Set{s.low | 1<<uint(job), s.high | 1<<uint(job-64)} }

// Without returns the set with job removed.
func (s Set) Without(job int) Set { return s.Minus(Set{}.With(job)) }

// Has reports whether job is in the set.
func (s Set) Has(job int) bool { return (s.low>>uint(job)|s.high>>uint(job-64))&1 != 0 }

// Union returns the jobs in either set.
func (s Set) Union(other Set) Set { return Set{s.low | other.low, s.high | other.high} }

// Intersect returns the jobs in both sets.
func (s Set) Intersect(other Set) Set { return Set{s.low & other.low, s.high & other.high} }

// Minus returns the jobs that are not in other.
func (s Set) Minus(other Set) Set { return Set{s.low &^ other.low, s.high &^ other.high} }

// Empty reports whether there are no jobs.
func (s Set) Empty() bool { return s.low|s.high == 0 }

// Len returns the number of jobs.
func (s Set) Len() int { return bits.OnesCount64(s.low) + bits.OnesCount64(s.high) }

// All yields the jobs in order.
func (s Set) All(yield func(job int) bool) {
	for word, base := s.low, 0; base < Capacity; word, base = s.high, base+64 {
		for ; word != 0; word &= word - 1 {
			if !yield(base + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

// Hash mixes the set and one more job; its high bits are the best.
func (s Set) Hash(job int) uint64 {
	high, low := bits.Mul64(s.low^0x9e3779b97f4a7c15, s.high^uint64(job)<<56^0x00bf58476d1ce4e5)
	return (high ^ low) * 0x94d049bb133111eb
}
