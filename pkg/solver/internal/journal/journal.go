// Package journal notes the steps of a proof, and writes those that a bound needs, as
// the lines of a certificate. docs/certificates.md gives their form. A nil Journal notes nothing.
package journal

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

// Line spells a keyword with its numbers.
func Line[T ~int | ~int32 | ~int64](keyword string, numbers ...T) string {
	return strings.TrimSpace(keyword+" "+strings.Trim(fmt.Sprint(numbers), "[]")) + "\n"
}

// Journal holds a proof on the relaxation's graph.
type Journal struct {
	heading       string
	root, current *Region
	// backward is the last search from the end that was completed.
	backward step
}

// Region is the sequences on one side of some splits.
type Region struct {
	steps []step
	// split is the line that divides it into early and late, if any does.
	split       string
	early, late *Region
}

type step struct {
	lines string
	kind  kind
	// bound is the cost that the step shows for its region.
	bound int64
}

type kind int

const (
	// pruning and memory are what later steps build on. A survey or a search only shows a bound.
	pruning kind = iota
	memory
	survey
	search
)

// New starts with the lines that lay out the graph.
func New(heading string) *Journal {
	root := new(Region)
	return &Journal{heading: heading, root: root, current: root}
}

func (j *Journal) note(s step) {
	if j != nil {
		j.current.steps = append(j.current.steps, s)
	}
}

// Survey notes prices that have raised the bound.
func (j *Journal) Survey(line string, bound int64) {
	j.note(step{lines: line, kind: survey, bound: bound})
}

// Pruning notes prices at which the graph was pruned.
func (j *Journal) Pruning(line string) { j.note(step{lines: line, kind: pruning}) }

// Memory notes a change in what paths remember.
func (j *Journal) Memory(lines string) { j.note(step{lines: lines, kind: memory}) }

// allowance is how many states a checker may need, whose search differs a little from one that had some.
func allowance(states int64) int64 { return 100*states + 100_000 }

// Forward notes a search that has shown a bound, and how many states it had.
func (j *Journal) Forward(bound, states int64) {
	j.note(step{lines: Line("forward", allowance(states)), kind: search, bound: bound})
}

// Backward is Forward for a search of all sequences from the end.
func (j *Journal) Backward(bound, states int64) {
	if j != nil && bound >= j.backward.bound {
		j.backward = step{lines: Line("backward", allowance(states)), kind: search, bound: bound}
	}
}

// Split divides the present region by whether a job completes before some tick.
func (j *Journal) Split(job, tick int) (early, late *Region) {
	if j == nil {
		return nil, nil
	}
	r := j.current
	r.split, r.early, r.late = Line("split", job, tick), new(Region), new(Region)
	return r.early, r.late
}

// Enter makes a region the present one.
func (j *Journal) Enter(r *Region) {
	if j != nil {
		j.current = r
	}
}

// Bound returns the highest cost that the steps show.
func (j *Journal) Bound() int64 { return max(j.root.bound(), j.backward.bound) }

func (r *Region) bound() (bound int64) {
	for _, s := range r.steps {
		bound = max(bound, s.bound)
	}
	if r.split != "" {
		return max(bound, min(r.early.bound(), r.late.bound()))
	}
	return bound
}

// Reasons returns the lines for a cost that is at most Bound.
func (j *Journal) Reasons(bound int64) []byte {
	root := j.root
	if root.bound() < bound {
		root = &Region{steps: append(slices.Clone(root.steps), j.backward)}
	}
	steps := root.needed(bound)
	return root.write([]byte(j.heading+headStart(steps)), bound)
}

// headStart returns good prices for the complete graph. With these first, the poor early ones meet a small graph.
func headStart(steps []step) (line string) {
	for _, s := range steps {
		if s.kind == memory || s.kind == search {
			break
		}
		line = s.lines
	}
	return line
}

// needed returns the steps up to the first that shows a bound, less those that nothing builds on.
func (r *Region) needed(bound int64) (steps []step) {
	for _, s := range r.steps {
		if s.bound >= bound {
			return append(steps, s)
		}
		if s.kind == pruning || s.kind == memory {
			steps = append(steps, s)
		}
	}
	return steps
}

func (r *Region) write(text []byte, bound int64) []byte {
	var last step
	for _, last = range r.needed(bound) {
		// The same prices again would drop nothing more.
		if !bytes.HasSuffix(text, []byte(last.lines)) {
			text = append(text, last.lines...)
		}
	}
	switch {
	case last.bound < bound:
		return r.late.write(r.early.write(append(text, r.split...), bound), bound)
	case last.kind == search:
		return text
	}
	return append(text, "closed\n"...)
}
