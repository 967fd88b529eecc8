package timeline

// joins returns an exchange's true setups.
func (l *line[T]) joins(e Exchange) Joins {
	jobs := &l.frame.Current.Job
	between := func(from, to int) int64 { return l.Setup(int(jobs[Lead+from-1]), int(jobs[Lead+to])) }
	return Joins{Second: between(e.A, e.B), First: between(e.C, e.A), Rest: between(e.B, e.C)}
}

// prepare puts an exchange's cuts and delays in the frame.
func (l *line[T]) prepare(e Exchange, joins Joins) {
	frame, order := l.frame, l.frame.Current
	a, b, c := Lead+e.A, Lead+e.B, Lead+e.C
	second := int64(order.End[a-1]-order.Start[b]) + joins.Second
	first := second + int64(order.End[c-1]-order.Start[a]) + joins.First
	rest := first + int64(order.End[b-1]-order.Start[c]) + joins.Rest
	frame.Cuts[0] = int64(e.A)
	frame.Cuts[1] = int64(e.B)
	frame.Cuts[2] = int64(e.C)
	frame.Delays = [3]int64{second, first, rest}
}

// prepareShift is prepare for the exchange of two empty segments, which only delays the rest.
func (l *line[T]) prepareShift(cut int, delay int64) {
	l.frame.Cuts = [4]int64{int64(cut), int64(cut), int64(cut)}
	l.frame.Delays = [3]int64{0, 0, delay}
}

func (l *line[T]) ApplyPriced(change int64) {
	frame := l.frame
	from, to := int(frame.Cuts[0]), int(frame.Cuts[2])
	frame.First = blockOf(min(from, l.agreeing))
	l.kernels.apply(frame)
	frame.Current, frame.Spare = frame.Spare, frame.Current
	l.cost += change
	l.agreeing = from
	l.changed(from, to)
}

func (l *line[T]) Price(e Exchange) int64 {
	l.prepare(e, l.joins(e))
	return l.kernels.price(l.frame)
}

func (l *line[T]) exchange(e Exchange) { l.ApplyPriced(l.Price(e)) }

func (l *line[T]) Swap(s Swap) {
	l.exchange(Exchange{A: s.A, B: s.C, C: s.D})
	if s.B < s.C {
		moved := s.D - s.C
		l.exchange(Exchange{A: s.A + moved, B: s.B + moved, C: s.D})
	}
}

func (l *line[T]) Best(sweeps []Sweep) (Swap, int64) {
	if !l.transposed {
		l.transpose()
	}
	l.sum()
	frame := l.frame
	frame.BestChange = 0
	l.kernels.sweep(frame, sweeps)
	if frame.BestChange == 0 {
		return Swap{}, 0
	}
	return sweeps[len(sweeps)-1-int(frame.BestLeft)].at(int(frame.BestStep)), frame.BestChange
}

func (l *line[T]) TryExchange(e Exchange, joins Joins, limit int64) bool {
	l.sum()
	l.prepare(e, joins)
	frame := l.frame
	least := frame.leastRise(e.B, e.C, frame.Delays[0]) +
		frame.leastRise(e.A, e.B, frame.Delays[1]) +
		frame.leastRise(e.C, int(frame.Length), frame.Delays[2])
	if least > limit {
		return false
	}
	change := l.kernels.price(frame)
	if change > limit {
		return false
	}
	l.ApplyPriced(change)
	return true
}

func (l *line[T]) RestoreSetup(position int) {
	order := l.frame.Current
	k := Lead + position
	setup := l.Setup(int(order.Job[k-1]), int(order.Job[k]))
	l.prepareShift(position, int64(order.End[k-1]-order.Start[k])+setup)
	l.ApplyPriced(l.kernels.price(l.frame))
}

func (l *line[T]) TryReversal(from, to int, limit int64) bool {
	l.sum()
	frame, order := l.frame, l.frame.Current
	last := int(order.Job[Lead+from-1])
	end := int64(order.End[Lead+from-1])
	change := int64(frame.Cost[Lead+from] - frame.Cost[Lead+to])
	for k := Lead + to - 1; k >= Lead+from; k-- {
		job := int(order.Job[k])
		end += l.Setup(last, job) + int64(order.End[k]-order.Start[k])
		change += int64(order.Weight[k]) * max(0, end-int64(order.End[k]-order.Lateness[k]))
		last = job
	}
	delay := end + l.Setup(last, int(order.Job[Lead+to])) - int64(order.Start[Lead+to])
	if change+frame.leastRise(to, int(frame.Length), delay) > limit {
		return false
	}
	l.prepareShift(to, delay)
	change += l.kernels.price(frame)
	if change > limit {
		return false
	}
	l.ApplyPriced(change)
	l.reverse(from, to)
	return true
}

// reverse copies from the spare order, which after ApplyPriced has the same jobs.
func (l *line[T]) reverse(from, to int) {
	order := l.frame.Current
	last := int(order.Job[Lead+from-1])
	end := int64(order.End[Lead+from-1])
	for k := from; k < to; k++ {
		p := l.frame.Spare.get(from + to - 1 - k)
		processing := p.end - p.start
		p.start = end + l.Setup(last, p.job)
		p.end = p.start + processing
		order.set(k, p)
		last, end = p.job, p.end
	}
	l.changed(from, to)
}

func (l *line[T]) MovingCost(position, cut int) int64 {
	l.sum()
	frame, order := l.frame, l.frame.Current
	k := Lead + position
	duration := int64(order.End[k] - order.End[k-1])
	delay := int64(order.End[Lead+cut-1] - order.End[k])
	var others int64
	if position < cut {
		others = frame.leastRise(position+1, cut, -duration)
	} else {
		delay += duration
		others = frame.leastRise(cut, position, duration)
	}
	return others + frame.leastRise(position, position+1, delay)
}
