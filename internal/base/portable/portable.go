// Package portable has the exponential and the logarithm with the same bits on
// every CPU. The standard library's differ in the last place between
// architectures, which is enough to send a seeded search another way.
//
// The compiler may fuse x*y + z into one instruction on some CPUs. Here and in
// the solvers, float64(x*y) forbids that.
package portable

import "math"

// ln 2 is split so that a whole multiple of the first part is exact.
const (
	ln2High = 6.93147180369123816490e-01
	ln2Low  = 1.90821492927058770002e-10
)

// Exp returns e to the power x.
func Exp(x float64) float64 {
	switch {
	case x < -745:
		return 0
	case x > 710:
		return math.Inf(1)
	}

	// e^x = 2^k · e^r, where r is small enough for the Taylor series.
	k := math.Floor(float64(x*math.Log2E) + 0.5)
	r := x - float64(k*ln2High) - float64(k*ln2Low)
	sum := 0.0
	for _, coefficient := range &inverseFactorials {
		sum = float64(sum*r) + coefficient
	}
	return math.Ldexp(sum, int(k))
}

// inverseFactorials runs from 1/13! to 1/0!.
var inverseFactorials = [...]float64{
	1. / 6227020800, 1. / 479001600, 1. / 39916800, 1. / 3628800, 1. / 362880, 1. / 40320,
	1. / 5040, 1. / 720, 1. / 120, 1. / 24, 1. / 6, 1. / 2, 1, 1,
}

// Log returns the natural logarithm of a finite x ≥ 0.
func Log(x float64) float64 {
	if x == 0 {
		return math.Inf(-1)
	}

	// x = fraction · 2^exponent, with the fraction between √2/2 and √2.
	fraction, exponent := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction += fraction
		exponent--
	}

	// log(fraction) = 2·(s + s³/3 + s⁵/5 + …)
	s := (fraction - 1) / (fraction + 1)
	square := float64(s * s)
	sum := 0.0
	for _, coefficient := range &inverseOdds {
		sum = float64(sum*square) + coefficient
	}

	k := float64(exponent)
	return float64(k*ln2High) + (float64((s+s)*sum) + float64(k*ln2Low))
}

var inverseOdds = [...]float64{
	1. / 21, 1. / 19, 1. / 17, 1. / 15, 1. / 13, 1. / 11, 1. / 9, 1. / 7, 1. / 5, 1. / 3, 1,
}

// Pow returns base to the power exponent, for base > 0.
func Pow(base, exponent float64) float64 { return Exp(exponent * Log(base)) }
