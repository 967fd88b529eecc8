// Package bundle climbs a concave function that is the least of many planes, by the proximal bundle method.
//
// It keeps some of the planes as a model, and proposes the point at which the model, less
// a charge for the distance from a centre, is highest. The weights with which the planes
// hold that point down blend them into one that is nearly level.
//
// Products are wrapped in float64 so that every CPU rounds them alike.
package bundle

import (
	"cmp"
	"slices"
)

// Plane is nowhere below the function. Source is the caller's.
type Plane[T any] struct {
	Height float64
	Slope  []float64
	Source T
	// Weight is the plane's share in the last proposal.
	Weight float64

	// atCentre is its height there, and lastUsed the last proposal in which it had a share.
	atCentre float64
	lastUsed int
	isActive bool
}

// At returns the plane's height at a point.
func (p *Plane[T]) At(point []float64) float64 { return p.Height + dot(p.Slope, point) }

// Bundle is a model and a centre.
type Bundle[T any] struct {
	// Reach is the step from the centre for each unit of slope.
	Reach float64
	// Multiplications counts the work done. The caller may reset it.
	Multiplications int

	centre    []float64
	planes    []*Plane[T]
	most      int
	proposals int
	// active are the planes with a share, in the order of factor.
	active []*Plane[T]
	factor cholesky
	// blend is the weighted sum of the active slopes.
	blend []float64
	// ones and heights are for solving with factor.
	ones, heights []float64
}

// New starts a model that holds at most some planes.
func New[T any](centre []float64, reach float64, most int) *Bundle[T] {
	return &Bundle[T]{Reach: reach, centre: slices.Clone(centre), most: most, blend: make([]float64, len(centre))}
}

// Centre must not be changed by the caller.
func (b *Bundle[T]) Centre() []float64 { return b.centre }

// Planes returns the model.
func (b *Bundle[T]) Planes() []*Plane[T] { return b.planes }

// Active returns the planes with a share in the last proposal.
func (b *Bundle[T]) Active() []*Plane[T] { return b.active }

// Imbalance returns the squared length of the last proposal's blended slope, which is 0 at the top.
func (b *Bundle[T]) Imbalance() float64 { return dot(b.blend, b.blend) }

// MoveTo sets the centre.
func (b *Bundle[T]) MoveTo(centre []float64) {
	copy(b.centre, centre)
	for _, p := range b.planes {
		p.atCentre = p.At(b.centre)
	}
	b.Multiplications += len(b.planes) * len(centre)
}

// Add takes a new plane into the model. If that is full, the one that has been idle longest makes room.
func (b *Bundle[T]) Add(p *Plane[T]) {
	if len(b.planes) >= b.most {
		idlest := slices.MinFunc(b.planes, func(x, y *Plane[T]) int { return cmp.Compare(x.lastUsed, y.lastUsed) })
		b.Drop(func(p *Plane[T]) bool { return p == idlest })
	}
	p.atCentre, p.lastUsed = p.At(b.centre), b.proposals
	b.planes = append(b.planes, p)
}

// Drop removes the planes that no longer hold.
func (b *Bundle[T]) Drop(isVoid func(*Plane[T]) bool) {
	b.planes = slices.DeleteFunc(b.planes, func(p *Plane[T]) bool {
		void := isVoid(p)
		if void && p.isActive {
			b.deactivate(slices.Index(b.active, p))
		}
		return void
	})
}

// Propose sets point, and returns the model's height there. The model must have a plane.
func (b *Bundle[T]) Propose(point []float64) (height float64) {
	b.proposals++
	mostRounds := 12
	if len(b.active) == 0 {
		b.activate(slices.MinFunc(b.planes, func(x, y *Plane[T]) int { return cmp.Compare(x.atCentre, y.atCentre) }))
		mostRounds += len(b.centre)
	}
	b.normalise()

	// Each round lets in the plane that is lowest at the point, until none is much below those that hold it.
	const tolerance = 0.02
	for round := 0; ; round++ {
		b.balance()
		held := b.updateBlend()
		var lowest *Plane[T]
		lowest, height = b.lowestBelow(held)
		if lowest == nil || held-height <= tolerance*b.Reach*b.Imbalance() || round == mostRounds {
			break
		}
		b.activate(lowest)
	}

	for i := range point {
		point[i] = b.centre[i] + float64(b.Reach*b.blend[i])
	}
	for _, p := range b.active {
		p.lastUsed = b.proposals
	}
	return height
}

// updateBlend returns the active planes' mean height at the point to which the blend leads.
func (b *Bundle[T]) updateBlend() (held float64) {
	clear(b.blend)
	for _, p := range b.active {
		held += float64(p.Weight * p.atCentre)
		for i, slope := range p.Slope {
			b.blend[i] += float64(p.Weight * slope)
		}
	}
	return held + float64(b.Reach*b.Imbalance())
}

// lowestBelow returns the lowest idle plane at that point, unless none is below a height, and the lower of the heights.
func (b *Bundle[T]) lowestBelow(held float64) (lowest *Plane[T], least float64) {
	least = held
	for _, p := range b.planes {
		if p.isActive {
			continue
		}
		height := p.atCentre + float64(b.Reach*dot(p.Slope, b.blend))
		if height < least {
			lowest, least = p, height
		}
	}
	b.Multiplications += len(b.planes) * len(b.blend)
	return lowest, least
}

// dot keeps four sums, since one would have to wait for each addition.
func dot(a, b []float64) float64 {
	var first, second, third, fourth float64
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		first += float64(a[0] * b[0])
		second += float64(a[1] * b[1])
		third += float64(a[2] * b[2])
		fourth += float64(a[3] * b[3])
	}
	for i, x := range a {
		first += float64(x * b[i])
	}
	return (first + second) + (third + fourth)
}
