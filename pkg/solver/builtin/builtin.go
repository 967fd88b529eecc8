// Package builtin registers wtgrid's own solvers when it is imported:
//
//	import _ "github.com/wtgrid/wtgrid/pkg/solver/builtin"
package builtin

import (
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/anneal"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/climb"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dynasearch"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/exact"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/genetic"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/ils"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/sampling"
)

func init() {
	for _, definition := range slices.Concat(
		dispatch.Definitions(),
		[]solver.Definition{climb.Definition()},
		sampling.Definitions(),
		anneal.Definitions(),
		[]solver.Definition{genetic.Definition(), dynasearch.Definition(), ils.Definition()},
		exact.Definitions(),
	) {
		solver.Register(definition)
	}
}
