// Package random is the seeded source behind every run and generated instance.
// Its output is pinned by tests, so a seed means the same in every release and
// on every machine.
package random

import "math/bits"

// Source is a SplitMix64 generator. It also serves as a math/rand/v2 Source.
// It is not safe for concurrent use.
type Source struct{ state uint64 }

// New returns the source for a seed. Neighbouring seeds give unrelated streams.
func New(seed uint64) *Source {
	scrambler := Source{state: seed}
	return &Source{state: scrambler.Uint64()}
}

// Uint64 returns 64 random bits.
func (s *Source) Uint64() uint64 {
	s.state += 0x9e3779b97f4a7c15
	z := s.state
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// IntN returns a number from 0 to n−1, with a bias below n/2⁶⁴.
func (s *Source) IntN(n int) int {
	high, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int(high)
}

// Float64 returns a number in [0, 1).
func (s *Source) Float64() float64 {
	top53Bits := int64(s.Uint64() >> 11)
	return float64(float64(top53Bits) * 0x1p-53)
}

// Shuffle puts values in a random order.
func (s *Source) Shuffle(values []int) {
	for i := len(values) - 1; i > 0; i-- {
		j := s.IntN(i + 1)
		values[i], values[j] = values[j], values[i]
	}
}

// Perm returns the numbers 0 to n−1 in a random order.
func (s *Source) Perm(n int) []int {
	values := make([]int, n)
	for i := range values {
		values[i] = i
	}
	s.Shuffle(values)
	return values
}
