package generate_test

import (
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

func shaped(t *testing.T, shape generate.Shape, jobs int) *problem.Instance {
	return Must(generate.Instance(generate.Params{Shape: shape, Jobs: jobs, Tau: 0.6, R: 0.4, Seed: 1}))(t)
}

// Claims and stores refer to generated instances by name, so a name must always give the same instance.
func TestShapesArePinnedAndFoundByName(t *testing.T) {
	var lines strings.Builder
	grid := generate.Grid{Jobs: []int{30}, Tau: []float64{0.5}, R: []float64{0.5}, Shapes: generate.Shapes(), Count: 1}
	for params := range grid.All {
		parsed, ok := generate.ParseName(params.Name())
		Equal(t, params.Name(), ok && parsed == params, true)
		fmt.Fprintf(&lines, "%s %08x\n", params.Name(), crc32.ChecksumIEEE(Must(generate.Instance(params))(t).Encode()))
	}
	Golden(t, "testdata/shapes.txt", lines.String())
}

func TestShapesHaveTheTraitsThatTheyClaim(t *testing.T) {
	for _, shape := range generate.Shapes() {
		in := shaped(t, shape, 400)
		claimed := in.Traits()
		data := in.Data()
		data.Header = nil
		measured := Must(problem.New(data))(t).Traits()
		Equal(t, string(shape)+" τ", math.Abs(measured.Tau-0.6) < 0.02, true)
		Equal(t, string(shape)+" R", math.Abs(measured.R-0.4) < 0.02, true)
		Equal(t, fmt.Sprint(shape, " η ", measured.Eta), math.Abs(measured.Eta-claimed.Eta) <= claimed.Eta/5, true)
	}
}

func TestFamiliesShareSetupsAndDistancesAreSymmetric(t *testing.T) {
	families, distances := shaped(t, generate.Families, 60), shaped(t, generate.Distances, 60)
	for a := range 60 {
		for b := range 60 {
			isSameFamily := families.SetupsAfter(a)[b] == 0
			Equal(t, "same setups", slices.Equal(families.SetupsAfter(a), families.SetupsAfter(b)), isSameFamily)
			Equal(t, "distance", distances.SetupsAfter(a)[b], distances.SetupsAfter(b)[a])
		}
	}
}

func TestAWrongShapeIsRefused(t *testing.T) {
	Fails(t, generate.Params{Jobs: 1, Shape: "familys"}.Check(), `did you mean "families"`)
	Fails(t, generate.Params{Jobs: 1, Shape: generate.Plain, Eta: 0.25}.Check(), "takes no eta")
	Fails(t, generate.Grid{Shapes: generate.Shapes(), Eta: []float64{0}}.Check(), "takes no eta")
}
