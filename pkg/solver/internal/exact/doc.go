// Package exact proves sequences optimal, and holds the two solvers that do: exact,
// which spends its budget on the proof, and auto, which shares it with local search.
//
// An attempt goes as far as budget and memory allow:
//
//  1. Package timeprice gives a bound at any size, and prices to start from.
//  2. Package lagrange raises the bound, and drops most arcs.
//  3. The forward search closes the gap. Where it cannot, the relaxation is refined, or split into regions.
//  4. If few jobs are late, the backward search works beside all that, and whichever ends first has the proof.
//
// The searches add three rules to those of packages canonical (C) and lagrange (L):
//
//   - D1: of two beginnings with the same jobs, whose last jobs are the same or twins, one is discarded if
//     every ending makes an earlier path of the other, in the order of rule C1 (dominance.go).
//   - D2: an ending is discarded if one with the same jobs and first job was at no time dearer, and led to nothing
//     (ending.go). The other then leads to a path that is as cheap, behind the canonical path's own beginning.
//   - D3: a beginning is discarded if a job that it lacks has no node left at a later time.
//
// While certifying, only the rules of package certificate apply, which lacks C4.
//
// The course of a proof depends on work counted, never on time, but for whether auto gives it up.
package exact
