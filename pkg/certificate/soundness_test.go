package certificate_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/certificate"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// falseClaim has a bound one above the optimum, where a rule that is at all too strong lets it pass.
// There is none if all sequences cost about the same.
func falseClaim(in *problem.Instance, source *random.Source) (claim certificate.Claim, exists bool) {
	claim.Bound = Optimum(in) + 1
	for range 50 {
		claim.Sequence = source.Perm(in.Size())
		claim.Objective = in.Evaluate(claim.Sequence)
		if claim.Objective >= claim.Bound {
			return claim, true
		}
	}
	return claim, false
}

func mustRefuse(t testing.TB, in *problem.Instance, claim certificate.Claim, reasons string) {
	if verify(t, in, write(t, in, claim, reasons)) == nil {
		t.Fatalf("the false bound %d passes for %+v with\n%s", claim.Bound, in.Data(), reasons)
	}
}

// mutate changes a number or a line.
func mutate(source *random.Source, reasons string) string {
	lines := slices.Collect(strings.Lines(reasons))
	at, other := source.IntN(len(lines)), source.IntN(len(lines))
	words := strings.Fields(lines[at])
	switch kind := source.IntN(8); {
	case kind == 0 && len(lines) > 1:
		lines = slices.Delete(lines, at, at+1)
	case kind == 1:
		lines = slices.Insert(lines, at, lines[other])
	case kind == 2:
		lines[at] = []string{"closed\n", "forward 9999\n", "backward 9999\n"}[source.IntN(3)]
	case len(words) > 1:
		i := 1 + source.IntN(len(words)-1)
		n, _ := strconv.ParseInt(words[i], 10, 64)
		near := []int64{0, 1, n + 1, n - 1, -n, 2 * n, n / 2, n + n/20, n << 20, 1 << 31, 1 << 61, math.MaxInt64}
		words[i] = strconv.FormatInt(near[source.IntN(len(near))], 10)
		if kind == 3 {
			words = slices.Delete(words, i, i+1)
		}
		lines[at] = strings.Join(words, " ") + "\n"
	}
	return strings.Join(lines, "")
}

func TestNoMutationOfACertificateShowsABoundAboveTheOptimum(t *testing.T) {
	Trials(t, 300, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		in := Tied(t, source, 3+source.IntN(5))
		if seed%5 == 0 {
			in = Awkward(t, source, 2+source.IntN(5))
		}
		claim, exists := falseClaim(in, source)
		_, valid := solved(t, in, int64(source.IntN(2)))
		if !exists || valid == "" {
			return
		}
		mustRefuse(t, in, claim, valid)
		for range 20 {
			reasons := valid
			for range 3 {
				reasons = mutate(source, reasons)
				mustRefuse(t, in, claim, reasons)
			}
		}
	})
}

// inventor writes proofs that no solver would, with numbers at random.
type inventor struct {
	strings.Builder
	*random.Source
	in *problem.Instance
	// searches are those that the grid allows.
	searches []string
}

func (w *inventor) line(keyword string, count int, number func(i int) int) {
	w.WriteString(keyword)
	for i := range count {
		fmt.Fprint(w, " ", number(i))
	}
	w.WriteString("\n")
}

func (w *inventor) paths(optimum int) {
	n := w.in.Size()
	order := w.Perm(n)
	w.line("order", n, func(i int) int { return order[i] })
	w.WriteString("units 1 1\n")
	shortest := int(slices.Min(w.in.Processing()))
	if shortest == 0 || w.IntN(10) == 0 {
		w.WriteString("forward 999999\n")
		return
	}

	tick, spare := 1, 0
	w.searches = []string{"forward", "backward"}
	if w.IntN(3) == 0 {
		tick = 1 + w.IntN(shortest)
		spare, w.searches = shortest-tick, w.searches[:1]
	}
	w.line(fmt.Sprint("grid ", tick), n, func(int) int { return w.IntN(spare + 1) })
	up, down := 1+w.IntN(4), 1+w.IntN(2)
	fmt.Fprintln(w, "scale", up, down)
	w.region(order, 1+2*optimum*up/down/n, int(w.in.Horizon())/tick)
}

func (w *inventor) region(order []int, mostPrice, ticks int) {
	n := len(order)
	for range w.IntN(4) {
		for range w.IntN(2 * n) {
			w.line("remember", 2+w.IntN(n), func(int) int { return w.IntN(n) })
		}
		w.line("prices", n, func(i int) int {
			return min(1, int(w.in.Weights()[order[i]]))*w.IntN(mostPrice+1) - w.IntN(3)
		})
	}
	if w.IntN(3) > 0 {
		fmt.Fprintln(w, w.searches[w.IntN(len(w.searches))], 999999)
		return
	}
	fmt.Fprintln(w, "split", w.IntN(n), w.IntN(ticks+1))
	w.region(order, mostPrice, ticks)
	w.region(order, mostPrice, ticks)
}

// Whatever steps come before, a search must find the first path. So such a proof holds exactly if its bound does.
func TestAnInventedProofHoldsUpToTheOptimumAndNoFurther(t *testing.T) {
	Trials(t, 8000, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		in := Tied(t, source, 2+source.IntN(5))
		claim, exists := falseClaim(in, source)
		if !exists {
			return
		}
		w := inventor{Source: source, in: in}
		w.paths(int(claim.Bound - 1))
		Fails(t, verify(t, in, write(t, in, claim, w.String())), "there is a cheaper sequence")
		claim.Bound--
		Check(t, verify(t, in, write(t, in, claim, w.String())))
	})
}

func (w *inventor) tariff() {
	n, horizon := w.in.Size(), int(w.in.Horizon())
	var rate int
	up := 1 + w.IntN(4)
	for _, weight := range w.in.Weights() {
		rate += up * int(weight)
	}
	interval := 1 + w.IntN(horizon/n+1)
	fmt.Fprintln(w, "tariff", up, 1, interval)
	w.line("rates", min(horizon/interval, w.IntN(2*n)), func(int) int {
		rate -= w.IntN(2) * w.IntN(rate/2+1)
		return rate
	})
	if w.IntN(4) > 0 {
		fmt.Fprintln(w, "periods", 1+w.IntN(2*n), 1+w.IntN(horizon/2+1))
		most := 1 + w.IntN(3)*w.IntN(horizon+1)
		w.line("rents", n+1, func(int) int { return w.IntN(most) })
	}
}

func TestNoInventedTariffShowsABoundAboveTheOptimum(t *testing.T) {
	var tight int
	for seed := range uint64(2000) {
		source := random.New(seed)
		in := Tied(t, source, 2+source.IntN(3))
		claim, exists := falseClaim(in, source)
		for i := 0; i < 20 && exists; i++ {
			w := inventor{Source: source, in: in}
			w.tariff()
			Fails(t, verify(t, in, write(t, in, claim, w.String())), "the tariff does not show")

			optimal := certificate.Claim{Sequence: claim.Sequence, Objective: claim.Objective, Bound: claim.Bound - 1}
			if optimal.Bound > 0 && verify(t, in, write(t, in, optimal, w.String())) == nil {
				tight++
			}
		}
	}
	if tight < 500 {
		t.Errorf("only %d tariffs showed the optimum, so too few can have come near a false bound", tight)
	}
}

// The hash is made anew, or nothing would get past it.
func FuzzVerify(f *testing.F) {
	var instances []*problem.Instance
	var claims []certificate.Claim
	for seed := uint64(0); len(instances) < 32; seed++ {
		source := random.New(seed)
		in := Tied(f, source, 3+source.IntN(3))
		claim, exists := falseClaim(in, source)
		if !exists {
			continue
		}
		paths, tariff := inventor{Source: source, in: in}, inventor{Source: source, in: in}
		paths.paths(int(claim.Bound - 1))
		tariff.tariff()
		f.Add(uint8(len(instances)), paths.String())
		f.Add(uint8(len(instances)), tariff.String())
		instances, claims = append(instances, in), append(claims, claim)
	}
	f.Fuzz(func(t *testing.T, number uint8, text string) {
		i := int(number) % len(instances)
		mustRefuse(t, instances[i], claims[i], text)
		Fails(t, verify(t, instances[i], "wtgrid certificate 1\n"+text))
	})
}
