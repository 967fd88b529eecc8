package cli

import (
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/wtgrid/wtgrid/pkg/solver"
)

func solversCommand(out *console) *cobra.Command {
	return &cobra.Command{
		Use:     "solvers",
		Short:   "List the solvers, their parameters and defaults, and what an iteration is",
		Example: examples("solvers"),
		Args:    arguments(0, 0),
		RunE: func(*cobra.Command, []string) error {
			w := tabwriter.NewWriter(out.results, 0, 0, 2, ' ', 0)
			for _, d := range solver.All() {
				summary := d.Summary
				if d.Deterministic {
					summary += "; deterministic"
				}
				fmt.Fprintf(w, "%s\t%s\n", d.Name, summary)
				if d.Releases {
					fmt.Fprint(w, "\t  handles release dates\n")
				}
				if d.Iteration != "" {
					fmt.Fprintf(w, "\t  iteration: %s; default budget: %s\n", d.Iteration, d.DefaultBudget)
				}
				for _, param := range d.Params {
					fmt.Fprintf(w, "\t  %s=%s: %s\n", param.Name, param.Default, param.Doc)
				}
			}
			return w.Flush()
		},
	}
}
