package lagrange

import "math"

// ascent maximises a concave function by Shor's r-algorithm: subgradient steps
// in a space that is squeezed across each ridge they cross. The bound is all
// ridges, on which plain subgradient steps zigzag.
type ascent struct {
	point []float64
	// basis maps the squeezed space to the real one; it is n × n, by rows.
	basis []float64
	step  float64
	// gradient is the one at the start of the present line, which runs along direction.
	gradient, direction []float64
	stepsOnLine         int
	squeezed, image     []float64
}

const squeeze, stepGrowth, stepDecay = 3.0, 1.2, 0.95

func newAscent(start []float64, step float64) *ascent {
	n := len(start)
	a := &ascent{point: start, step: step, basis: make([]float64, n*n)}
	for _, vector := range []*[]float64{&a.gradient, &a.direction, &a.squeezed, &a.image} {
		*vector = make([]float64, n)
	}
	for i := range n {
		a.basis[i*n+i] = 1
	}
	return a
}

// restartAt moves to a point of a changed function, keeping what was learnt of its shape.
func (a *ascent) restartAt(point []float64) {
	copy(a.point, point)
	a.stepsOnLine = 0
}

// advance moves the point, given a subgradient there.
func (a *ascent) advance(gradient []float64) {
	if a.stepsOnLine == 0 || dot(gradient, a.direction) <= 0 {
		a.turn(gradient)
	} else if a.stepsOnLine%2 == 0 {
		a.step *= stepGrowth
	}
	a.stepsOnLine++
	for i, d := range a.direction {
		a.point[i] += float64(a.step * d)
	}
}

func (a *ascent) turn(gradient []float64) {
	n := len(gradient)
	if a.stepsOnLine == 1 {
		a.step *= stepDecay
	}
	if a.stepsOnLine > 0 {
		for i := range n {
			a.gradient[i] = gradient[i] - a.gradient[i]
		}
		a.unitImage(a.gradient, a.image)
		for i, image := range a.image {
			row, factor := a.basis[i*n:(i+1)*n], float64((1/squeeze-1)*image)
			for j, s := range a.squeezed {
				row[j] += float64(factor * s)
			}
		}
	}
	copy(a.gradient, gradient)
	a.unitImage(gradient, a.direction)
	a.stepsOnLine = 0
}

// unitImage sets squeezed to the unit vector along basisᵀ·v, and image to basis·squeezed.
func (a *ascent) unitImage(v, image []float64) {
	n := len(v)
	clear(a.squeezed)
	for i, factor := range v {
		if factor != 0 {
			for j, b := range a.basis[i*n : (i+1)*n] {
				a.squeezed[j] += float64(factor * b)
			}
		}
	}
	length := max(math.Sqrt(dot(a.squeezed, a.squeezed)), 1e-300)
	for j := range a.squeezed {
		a.squeezed[j] /= length
	}
	for i := range image {
		image[i] = dot(a.basis[i*n:(i+1)*n], a.squeezed)
	}
}

func dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += float64(x * b[i])
	}
	return sum
}
