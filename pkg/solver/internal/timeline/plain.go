package timeline

// These are the kernels in plain Go. They serve other CPUs, and the vector ones must equal them.
var plainKernels = kernels[int64]{price: pricePlain, apply: applyPlain, sum: sumPlain, sweep: sweepPlain}

// leastRise bounds the rise in cost of the segment between two cuts when it is
// delayed. Its cost is convex in the delay, so it lies above its tangents: here,
// at no delay and at both infinities.
func (f *Frame[T]) leastRise(from, to int, delay int64) int64 {
	a, b := Lead+from, Lead+to
	cost := int64(f.Cost[b] - f.Cost[a])
	atPresent := cost + delay*int64(f.TardyWeight[b]-f.TardyWeight[a])
	allLate := int64(f.Lateness[b]-f.Lateness[a]) + delay*int64(f.Weight[b]-f.Weight[a])
	return max(0, atPresent, allLate) - cost
}

// rise is what leastRise bounds.
func rise(f *Frame[int64], from, to int, delay int64) (change int64) {
	if delay == 0 {
		return 0
	}
	lateness := f.Current.Lateness[Lead+from : Lead+to]
	weights := f.Current.Weight[Lead+from:][:len(lateness)]
	for k, late := range lateness {
		change += weights[k] * (max(0, late+delay) - max(0, late))
	}
	return change
}

// pricePlain returns the rise in cost from the exchange in Cuts and Delays.
func pricePlain(f *Frame[int64]) int64 {
	a, b, c := int(f.Cuts[0]), int(f.Cuts[1]), int(f.Cuts[2])
	return rise(f, b, c, f.Delays[0]) + rise(f, a, b, f.Delays[1]) + rise(f, c, int(f.Length), f.Delays[2])
}

// applyPlain writes Current, with that exchange made, to Spare from position First on.
func applyPlain(f *Frame[int64]) {
	a, b, c := int(f.Cuts[0]), int(f.Cuts[1]), int(f.Cuts[2])
	next := Lead + int(f.First)
	place := func(from, to int, delay int64) {
		from, to = Lead+from, Lead+to
		copy(f.Spare.Job[next:], f.Current.Job[from:to])
		copy(f.Spare.Weight[next:], f.Current.Weight[from:to])
		copyDelayed(f.Spare.Start[next:], f.Current.Start[from:to], delay)
		copyDelayed(f.Spare.End[next:], f.Current.End[from:to], delay)
		copyDelayed(f.Spare.Lateness[next:], f.Current.Lateness[from:to], delay)
		next += to - from
	}
	place(int(f.First), a, 0)
	place(b, c, f.Delays[0])
	place(a, b, f.Delays[1])
	place(c, int(f.Length), f.Delays[2])
}

func copyDelayed(to, from []int64, delay int64) {
	to = to[:len(from)]
	for k, time := range from {
		to[k] = time + delay
	}
}

// sumPlain brings the sums up to date from position First on.
func sumPlain(f *Frame[int64]) {
	first := Lead + int(f.First)
	cost, tardyWeight := f.Cost[first], f.TardyWeight[first]
	lateness, weight := f.Lateness[first], f.Weight[first]
	for k := first; k < Lead+int(f.Length); k++ {
		late, own := f.Current.Lateness[k], f.Current.Weight[k]
		cost += own * max(0, late)
		tardyWeight += own & (-late >> 63)
		lateness += own * late
		weight += own
		f.Cost[k+1] = cost
		f.TardyWeight[k+1] = tardyWeight
		f.Lateness[k+1] = lateness
		f.Weight[k+1] = weight
	}
}

// sweepPlain finds the first of the cheapest moves, if one is below BestChange.
func sweepPlain(f *Frame[int64], sweeps []Sweep) {
	rows := f.Rows
	order, length := f.Current, int(f.Length)
	// delayAfter returns how much later the job after cut to starts if it follows the job before cut from.
	delayAfter := func(from, to int) int64 {
		setup := rows[order.Job[Lead+from-1]*f.Stride+order.Job[Lead+to]]
		return order.End[Lead+from-1] + setup - order.Start[Lead+to]
	}
	for i := range sweeps {
		sweep := &sweeps[i]
		m, second := sweep.at(0), sweep.at(1)
		stride := Swap{A: second.A - m.A, B: second.B - m.B, C: second.C - m.C, D: second.D - m.D}
		for step := range int(sweep.Steps) {
			last := delayAfter(m.A, m.C)
			var middle, first, least int64
			if m.B < m.C {
				middle = last + delayAfter(m.D, m.B)
				first = middle + delayAfter(m.C, m.A)
				least = f.leastRise(m.B, m.C, middle)
			} else {
				first = last + delayAfter(m.D, m.A)
			}
			rest := first + delayAfter(m.B, m.D)
			least += f.leastRise(m.C, m.D, last) + f.leastRise(m.A, m.B, first) + f.leastRise(m.D, length, rest)
			if least < f.BestChange {
				change := rise(f, m.C, m.D, last) + rise(f, m.B, m.C, middle)
				change += rise(f, m.A, m.B, first) + rise(f, m.D, length, rest)
				f.keepIfBest(change, len(sweeps)-1-i, step)
			}
			m = Swap{A: m.A + stride.A, B: m.B + stride.B, C: m.C + stride.C, D: m.D + stride.D}
		}
	}
}

func (f *Frame[T]) keepIfBest(change int64, sweepsLeft, step int) {
	if change < f.BestChange {
		f.BestChange = change
		f.BestLeft = int64(sweepsLeft)
		f.BestStep = int64(step)
	}
}
