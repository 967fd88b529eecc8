package report

import (
	"fmt"
	"strings"

	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// FailureCauses gives each different cause of an experiment's failures once, each after a line break.
func FailureCauses(p *pb.Progress) string {
	const mostCauses = 5
	var text strings.Builder
	seen := map[string]bool{}
	for _, task := range p.Failures {
		cause := task.GetFailure().GetCause()
		headline, _, _ := strings.Cut(cause, "\n")
		if seen[task.Algorithm+headline] || len(seen) == mostCauses {
			continue
		}
		seen[task.Algorithm+headline] = true
		indented := strings.ReplaceAll(cause, "\n", "\n    ")
		fmt.Fprintf(&text, "\n  %s on %s, seed %d: %s", task.Algorithm, task.Instance, task.Seed, indented)
	}
	if int64(len(seen)) < p.Failed {
		text.WriteString("\nAll are listed by: wtgrid export --table failures")
	}
	return text.String()
}
