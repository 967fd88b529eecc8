// Package lagrange bounds the cost from below, after Tanaka, Fujikuma and Araki (2009).
//
// A sequence is a path through nodes (job, completion time). The relaxation lets a
// path visit a job any number of times, and pays it a price for each visit.
//
//   - L1: the cheapest path's value plus the sum of the prices is a bound, whatever the
//     prices. Values are integers, and costs and times are only ever rounded down.
//     Floating point proposes prices, so it cannot make a bound wrong. A job of weight 0
//     need not be visited, so its price may not be above 0.
//   - L2: a path may be made to remember some of the jobs behind it, and may not visit
//     those again. A job and what is remembered there make a place. No sequence
//     visits a job twice, so any memory is sound (memory.go).
//   - L3: an arc whose cheapest path leaves no room below the best known cost is dropped
//     for good, and so is one between twins that rule C3 of package canonical discards (prune.go).
//   - L4: a Split keeps a job's nodes on one side of a time. The bound then speaks of that side alone.
//   - L5: a path that comes to a job before its release waits: all earlier times stand for its earliest (waiting.go).
//
// So if the best known sequence is not optimal, the live graph holds the canonical path, on one side of each split.
//
// From the bottom up:
//
//   - A Grid turns times into ticks, and a Scale costs into values.
//   - Kernels label sixteen ticks of a node at once (kernel.go, labels.go).
//   - A Relaxation surveys the live graph at some prices (survey.go), and picks a small working graph (working.go).
//   - A Pricer climbs on that to better prices (ascent.go), refines the memory (cycles.go), and chooses splits.
//   - Onward and Beginnings give the labels to searches.
//
// Products are wrapped in float64 so that every CPU rounds them alike.
package lagrange
