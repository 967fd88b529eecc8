package format

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// jobTexts holds the jobs' numbers, written in the user's units.
type jobTexts struct{ processing, weights, due, release []string }

func spellJobs(in *problem.Instance) jobTexts {
	data := in.Data()
	return jobTexts{
		processing: spell(data.Processing, data.TimeDecimals),
		weights:    spell(data.Weights, data.WeightDecimals),
		due:        spell(data.Due, data.TimeDecimals),
		release:    spell(data.Release, data.TimeDecimals),
	}
}

func spellSetupsAfter(in *problem.Instance, from int) []string {
	return spell(in.SetupsAfter(from), in.Data().TimeDecimals)
}

func spell(values []int64, places int) []string {
	texts := make([]string, len(values))
	for i, units := range values {
		texts[i] = decimal.Number{Units: units, Places: places}.String()
	}
	return texts
}

func writeBenchmark(w io.Writer, in *problem.Instance) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "Problem Instance: 1\nProblem Size: %d\nBegin Generator Parameters\n", in.Size())
	for _, key := range problem.HeaderKeys() {
		if value, ok := in.Data().Header[key]; ok {
			fmt.Fprintf(out, "%s: %s\n", key, strconv.FormatFloat(value, 'f', -1, 64))
		}
	}
	fmt.Fprint(out, "End Generator Parameters\nBegin Problem Specification\n")

	jobs := spellJobs(in)
	fmt.Fprintf(out, "Process Times:\n%s\n", strings.Join(jobs.processing, "\n"))
	fmt.Fprintf(out, "Weights:\n%s\n", strings.Join(jobs.weights, "\n"))
	fmt.Fprintf(out, "Duedates:\n%s\n", strings.Join(jobs.due, "\n"))

	fmt.Fprint(out, "Setup Times:\n")
	numbers := numberLabels(0, in.Size())
	for from := problem.Start; from < in.Size(); from++ {
		prefix := strconv.Itoa(from) + "\t"
		for to, setup := range spellSetupsAfter(in, from) {
			if to != from {
				out.WriteString(prefix + numbers[to] + "\t" + setup + "\n") // Flush reports errors
			}
		}
	}
	fmt.Fprint(out, "End Problem Specification\n")
	return out.Flush()
}

func writeORLibrary(w io.Writer, in *problem.Instance) error {
	jobs := spellJobs(in)
	for _, values := range [][]string{jobs.processing, jobs.weights, jobs.due} {
		if _, err := fmt.Fprintln(w, strings.Join(values, " ")); err != nil {
			return err
		}
	}
	return nil
}

func writeJSON(w io.Writer, in *problem.Instance) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "{\n")
	if header := in.Data().Header; len(header) > 0 {
		encoded, err := json.Marshal(header)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "  \"generator\": %s,\n", encoded)
	}

	jobs := spellJobs(in)
	writeJSONList(out, jobsPart, in.Size(), func(job int) string {
		name, _ := json.Marshal(in.JobName(job)) // strings always marshal
		const object = `{"name": %s, "processing": %s, "weight": %s, "due": %s`
		text := fmt.Sprintf(object, name, jobs.processing[job], jobs.weights[job], jobs.due[job])
		if in.HasReleases() {
			text += `, "release": ` + jobs.release[job]
		}
		return text + "}"
	})

	if in.HasSetups() {
		setupsAfter := func(from int) string { return "[" + strings.Join(spellSetupsAfter(in, from), ", ") + "]" }
		fmt.Fprintf(out, ",\n  %q: %s,\n", firstSetupsPart, setupsAfter(problem.Start))
		writeJSONList(out, setupsPart, in.Size(), setupsAfter)
	}
	fmt.Fprint(out, "\n}\n")
	return out.Flush()
}

// writeJSONList writes a member of the outer object, with a line for each job.
func writeJSONList(out *bufio.Writer, key string, jobs int, item func(job int) string) {
	fmt.Fprintf(out, "  %q: [", key)
	for job := range jobs {
		if job > 0 {
			fmt.Fprint(out, ",")
		}
		fmt.Fprint(out, "\n    ", item(job))
	}
	fmt.Fprint(out, "\n  ]")
}
