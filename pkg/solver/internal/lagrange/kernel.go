package lagrange

import (
	"github.com/wtgrid/wtgrid/internal/base/simd"
)

//go:generate go run -tags purego ../asmgen -kernels lagrange -out kernel_amd64.s

// BlockTicks is the number of consecutive times that a kernel handles at once.
const BlockTicks = 16

// Lanes has a bit for each time of a block.
type Lanes uint16

const allLanes Lanes = 1<<BlockTicks - 1

func (l Lanes) has(time Tick) bool { return l>>(uint(time)%BlockTicks)&1 != 0 }

// any returns 1 if there is a lane, and else 0.
func (l Lanes) any() int { return int((uint32(l) + uint32(allLanes)) >> BlockTicks) }

// Node is a place in one block of times, at which its job completes.
type Node struct {
	Place      Place
	Job, Count uint16
	// First is where its Count arcs begin.
	First uint32
}

// Arc says at which of a node's times a job may come next.
type Arc struct {
	Job   uint16
	Lanes Lanes
}

// Sweep is a kernel's arguments. asmgen takes the offsets from it.
//
// Tables of values have a row of Stride times for each place, or for each job.
// Tables about arcs have a row of Width entries, one for each next job.
type Sweep struct {
	Nodes []Node
	Arcs  []Arc
	// Time is that of the block's first lane.
	Time, Stride, Width int
	// Targets leads from a place and a next job to the next place's row, plus the duration.
	Targets       []int32
	Costs, Prices []Value
	// Onward is the least cost, less prices, of a node and what follows it. Before is that of what precedes it.
	Onward, Before []Value
	// Lowest is lowered to the lowest label that is written.
	Lowest Value

	// The rest is for push, which ignores paths whose value is above Limit.
	Limit Value
	// Through gets the value of each node's best path.
	Through []Value
	// Kept gains the lanes of the arcs that were used, by job and next job.
	Kept []Lanes
}

func (s *Sweep) block(table []Value, at int) *[BlockTicks]Value {
	return (*[BlockTicks]Value)(table[at+s.Time:])
}

// pullPlain computes the nodes' Onward labels from those of their successors, and reports whether any changed.
func pullPlain(s *Sweep) (changed bool) {
	for _, node := range s.Nodes {
		best := unreachedBlock
		targets := s.Targets[int(node.Place)*s.Width:]
		for _, arc := range s.Arcs[node.First:][:node.Count] {
			next := s.block(s.Onward, int(targets[arc.Job]))
			if arc.Lanes == allLanes {
				for lane := range best {
					best[lane] = min(best[lane], next[lane])
				}
				continue
			}
			for lane := range best {
				if arc.Lanes>>lane&1 != 0 {
					best[lane] = min(best[lane], next[lane])
				}
			}
		}

		costs := s.block(s.Costs, int(node.Job)*s.Stride)
		for lane := range best {
			if best[lane] < Unreached {
				best[lane] = min(best[lane]+costs[lane]-s.Prices[node.Job], Unreached)
			}
			s.Lowest = min(s.Lowest, best[lane])
		}
		onward := s.block(s.Onward, int(node.Place)*s.Stride)
		changed = changed || *onward != best
		*onward = best
	}
	return changed
}

// pushPlain lowers the Before labels of the nodes' successors, and reports whether any changed.
func pushPlain(s *Sweep) (changed bool) {
	for i, node := range s.Nodes {
		before := s.block(s.Before, int(node.Place)*s.Stride)
		onward := s.block(s.Onward, int(node.Place)*s.Stride)
		costs := s.block(s.Costs, int(node.Job)*s.Stride)
		// leaving includes the node itself, and room is the most that may follow it.
		var leaving, room [BlockTicks]Value
		var open Lanes
		s.Through[i] = Unreached
		for lane := range BlockTicks {
			if max(before[lane], onward[lane]) < Unreached && before[lane]+onward[lane] <= s.Limit {
				open |= 1 << lane
				leaving[lane] = min(before[lane]+costs[lane]-s.Prices[node.Job], Unreached)
				room[lane] = min(s.Limit-leaving[lane], Unreached-1)
				s.Lowest = min(s.Lowest, leaving[lane])
				s.Through[i] = min(s.Through[i], before[lane]+onward[lane])
			}
		}
		if open == 0 {
			continue
		}

		targets := s.Targets[int(node.Place)*s.Width:]
		kept := s.Kept[int(node.Job)*s.Width:]
		for _, arc := range s.Arcs[node.First:][:node.Count] {
			nextOnward := s.block(s.Onward, int(targets[arc.Job]))
			nextBefore := s.block(s.Before, int(targets[arc.Job]))
			for lane := range BlockTicks {
				if nextOnward[lane] <= room[lane] && (arc.Lanes&open)>>lane&1 != 0 {
					kept[arc.Job] |= 1 << lane
					changed = changed || leaving[lane] < nextBefore[lane]
					nextBefore[lane] = min(nextBefore[lane], leaving[lane])
				}
			}
		}
	}
	return changed
}

type kernels struct{ pull, push func(*Sweep) bool }

// kernelsAt gains the vector levels on the architectures that have them.
var kernelsAt = map[simd.Level]kernels{simd.Scalar: {pullPlain, pushPlain}}
