package format_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

type options = format.Options

// reading is a file, and what must come of it: its numbers, or else part of its refusal.
type reading struct {
	text          string
	options       options
	want, refusal string
	// warning is part of one, and with none there must be none. said is part of the summary.
	warning, said string
}

// inUnits spells an instance as "processing | weights | due | setups", without the parts that say nothing.
func inUnits(in *problem.Instance) string {
	d := in.Data()
	spell := func(label string, values []int64, places int) string {
		for _, units := range values {
			label += " " + decimal.Number{Units: units, Places: places}.String()
		}
		return label
	}
	parts := []string{spell("p", d.Processing, d.TimeDecimals)}
	if d.WeightDecimals > 0 || slices.ContainsFunc(d.Weights, func(weight int64) bool { return weight != 1 }) {
		parts = append(parts, spell("w", d.Weights, d.WeightDecimals))
	}
	parts = append(parts, spell("d", d.Due, d.TimeDecimals))
	if d.Release != nil {
		parts = append(parts, spell("r", d.Release, d.TimeDecimals))
	}
	if d.Setups != nil {
		parts = append(parts, spell("s", d.Setups, d.TimeDecimals))
	}
	return strings.Join(parts, " | ")
}

// listen returns options that collect the warnings and the summary.
func listen(o options) (_ options, warnings, summary *string) {
	warnings, summary = new(string), new(string)
	o.Warn = func(message string) { *warnings += message + "\n" }
	o.Found = func(details format.Details) { *summary = details.Summary }
	return o, warnings, summary
}

func checkReadings(t *testing.T, readings []reading) {
	t.Helper()
	for i, r := range readings {
		t.Run(fmt.Sprint(i, "/", r.want, r.refusal), func(t *testing.T) {
			o, warnings, summary := listen(r.options)
			in, err := parse(r.text, o)
			if r.refusal != "" {
				Fails(t, err, r.refusal)
				return
			}
			Check(t, err)
			Equal(t, "instance", inUnits(in), r.want)
			Contains(t, *summary, r.said)
			Contains(t, *warnings, r.warning)
			if r.warning == "" {
				Equal(t, "warnings", *warnings, "")
			}
		})
	}
}

func TestFilesAsPeopleSaveThemGiveTheRightOptimum(t *testing.T) {
	monday, early := options{Start: "2026-03-02"}, "2026-03-02 06:00"
	const midnight = "taken as midnight"
	for _, c := range []struct {
		file    string
		options options
		// want is the optimum, or else part of the refusal.
		want, warning string
	}{
		{file: "units-in-words.csv", want: "0"},
		{file: "unit-in-caption.csv", want: "0.5"},
		{file: "dates-day-month.xlsx", options: monday, want: "54", warning: midnight},
		{file: "dates-as-serials.csv", options: monday, want: "54", warning: "are read as dates"},
		{file: "dates-as-serials.csv", want: "0", warning: "no due date is a date"},
		{file: "numbers-as-text.xlsx", want: "275.5", warning: `"1.250" is read as 1250`},
		{file: "three-lines.txt", want: "12285", warning: "taken as processing,weight,due"},
		{file: "three-lines.txt", options: options{Columns: "processing,due,weight"}, want: "129"},
		{file: "diagonal.csv", want: "10", warning: "ignoring the diagonal"},
		{file: "diagonal.csv", options: options{Diagonal: "first"}, want: "35"},
		{file: "filtered.xlsx", want: "430", warning: "--hidden skip"},
		{file: "filtered.xlsx", options: options{Hidden: "skip"}, want: "5"},
		{file: "due-on-a-day.csv", options: options{Start: early}, want: "1740", warning: midnight},
		{file: "due-on-a-day.csv", options: options{Start: early, DueAt: "24:00"}, want: "0"},
		{file: "release.csv", want: "15"},
		{file: "weight-by-another-name.csv", want: "65", warning: "all weights are 1; --columns"},
		{file: "weight-by-another-name.csv", options: options{Columns: "weight=late_cost_per_unit"}, want: "125"},
		{file: "hours-and-minutes.csv", want: "80", warning: "count in min"},
		{file: "clock-durations.csv", want: "0", warning: "1 job with no due date"},
		{file: "sku-orders.csv", options: options{Setups: "testdata/sku-changeovers.csv"}, want: "165"},
		{file: "month-name.csv", options: monday, want: "6", warning: midnight},
		{file: "columns.json", want: "37"},
		{file: "no-header.csv", want: "250", warning: "--columns"},
		{file: "no-header.csv", options: options{Columns: "processing,weight,due"}, want: "250"},
		{file: "unsaved-formulas.xlsx", want: "the formula =B2*10 in C2 was saved without its result"},
	} {
		t.Run(c.file, func(t *testing.T) {
			o, warnings, _ := listen(c.options)
			instances, err := format.ReadFile("testdata/"+c.file, o)
			if _, isNoNumber := decimal.Parse(c.want); isNoNumber != nil {
				Fails(t, err, c.want)
				return
			}
			Check(t, err)
			optimum := decimal.Number{Units: Optimum(instances[0]), Places: instances[0].ObjectiveDecimals()}
			Equal(t, "optimum", optimum.String(), c.want)
			Contains(t, *warnings, c.warning)
			Equal(t, "has warnings", *warnings != "", c.warning != "")
		})
	}
}
