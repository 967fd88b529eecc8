package bundle

import "slices"

// The factored matrix holds the products of the active slopes. Since the weights add up to 1, a constant
// may be added to it all, and that and a little more on the diagonal keep it from being singular.
const (
	everywhere = 1
	onDiagonal = 1e-7
)

func (b *Bundle[T]) activate(p *Plane[T]) {
	row := make([]float64, 0, len(b.active)+1)
	for _, other := range b.active {
		row = append(row, dot(p.Slope, other.Slope)+everywhere)
	}
	b.factor.add(append(row, dot(p.Slope, p.Slope)+everywhere+onDiagonal), onDiagonal)
	p.isActive, p.Weight = true, 0
	b.active = append(b.active, p)
	b.Multiplications += len(b.active) * (len(p.Slope) + len(b.active)/2)
}

func (b *Bundle[T]) deactivate(i int) {
	b.active[i].isActive, b.active[i].Weight = false, 0
	b.active = slices.Delete(b.active, i, i+1)
	b.factor.remove(i)
	b.Multiplications += 2 * (len(b.active) - i) * (len(b.active) - i)
}

// normalise makes the weights add up to 1 again after planes have been dropped.
func (b *Bundle[T]) normalise() {
	var sum float64
	for _, p := range b.active {
		sum += p.Weight
	}
	for _, p := range b.active {
		if sum > 0 {
			p.Weight /= sum
		} else {
			p.Weight = 1 / float64(len(b.active))
		}
	}
}

// balance moves the weights towards those that make the active planes
// equally high at the point, and drops each plane whose weight reaches 0 on the way.
func (b *Bundle[T]) balance() {
	for {
		wanted := b.equalisingWeights()
		share, blocking := 1.0, -1
		for i, p := range b.active {
			if wanted[i] < 0 && p.Weight/(p.Weight-wanted[i]) < share {
				share, blocking = p.Weight/(p.Weight-wanted[i]), i
			}
		}
		for i, p := range b.active {
			p.Weight = max(0, p.Weight+float64(share*(wanted[i]-p.Weight)))
		}
		if blocking < 0 || len(b.active) == 1 {
			return
		}
		b.deactivate(blocking)
	}
}

func (b *Bundle[T]) equalisingWeights() []float64 {
	b.ones, b.heights = b.ones[:0], b.heights[:0]
	for _, p := range b.active {
		b.ones = append(b.ones, 1)
		b.heights = append(b.heights, (p.atCentre-b.active[0].atCentre)/b.Reach)
	}
	b.factor.solveLower(b.ones)
	b.factor.solveLower(b.heights)
	level := (1 + dot(b.ones, b.heights)) / dot(b.ones, b.ones)
	weights := b.ones
	for i := range weights {
		weights[i] = float64(level*weights[i]) - b.heights[i]
	}
	b.factor.solveUpper(weights)
	b.Multiplications += 3 * len(weights) * len(weights) / 2
	return weights
}
