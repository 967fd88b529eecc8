//go:build unix && slow

package e2e

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// hostileAlgorithms have names that mean something to HTML, LaTeX, Markdown and spreadsheets.
const hostileAlgorithms = `{name: "<b>x", solver: atcs}, {name: "a_b & 5%", solver: edd}, ` +
	`{name: "a|b", solver: lee}, {name: "=1+1", solver: vbss}`

const (
	sixClasses = "{jobs: 20, tau: [0.1, 0.6, 0.9], r: 0.25, eta: [0.25, 0.75], count: 2}"
	zeroOptima = "{jobs: 6, tau: 0, r: 1, eta: 0, beta: 2, count: 2}"
)

type reportCase struct {
	name, instances, algorithms string
	// exitStatus is that of the sweep.
	exitStatus int
	figures    int
	says       string
}

var reportCases = []reportCase{
	{
		name:       "one",
		instances:  sixClasses,
		algorithms: "atcs",
		figures:    5,
		says:       "at least two algorithms",
	},
	{
		name:       "hostile names",
		instances:  sixClasses,
		algorithms: hostileAlgorithms,
		figures:    7,
		says:       "=1+1 is better than a_b & 5%",
	},
	{
		name:       "thirteen",
		instances:  sixClasses,
		algorithms: "{solver: vbss, params: {bias: [1, 2, 3, 4, 5, 6]}, budget: {iterations: [1, 10]}}, ils",
		figures:    7,
		says:       "show 12 of the 13 algorithms",
	},
	{
		name:      "long names",
		instances: sixClasses,
		algorithms: "{solver: ga, params: {crossover: [nwox, pmx], population: [10, 30], elite: [1, 3], " +
			"crossover_rate: [0.5, 0.95], mutation_rate: [0.3, 0.65]}}",
		figures: 7,
		says:    "show 12 of the 32 algorithms",
	},
	{
		name:       "zero optima",
		instances:  zeroOptima,
		algorithms: "edd, ils",
		figures:    4,
		says:       "every reference is 0",
	},
	{
		name:       "unfinished",
		instances:  sixClasses,
		algorithms: "atcs, lee, {command: ['false']}",
		exitStatus: 1,
		figures:    7,
		says:       "0 are missing and 24 failed",
	},
	{
		name:       "no results",
		instances:  zeroOptima,
		algorithms: "{command: ['false']}",
		exitStatus: 1,
		figures:    0,
		says:       "there are no results",
	},
}

func TestSlowReports(t *testing.T) {
	for _, c := range reportCases {
		t.Run(c.name, c.check)
	}
}

func (c reportCase) check(t *testing.T) {
	const experiment = `
instances: [{generate: %s}]
algorithms: [%s]
seeds: 2
budget: {iterations: 20}
`
	head := newPlace(t)
	head.write("sweep.yaml", fmt.Sprintf(experiment, c.instances, c.algorithms))
	head.start("wtgrid run sweep.yaml").expectExit(c.exitStatus)
	head.wtgrid("report --out report")

	figures := Must(filepath.Glob(head.path("report/figures/*.svg")))(t)
	for _, svg := range figures {
		checkFigure(t, svg)
	}

	page := openPage(t, "file://"+head.path("report/index.html"))
	Equal(t, "figures", page.count("figure svg"), c.figures)
	page.expectLabelsInPlace()
	Equal(t, "elements from names", page.count("b"), 0)
	Equal(t, "scripts", page.count("script"), 1)
	Equal(t, "elements that load anything", page.count("[src], link:not([href='data:,'])"), 0)
	Contains(t, page.text(), c.says, "algorithms: ["+c.algorithms+"]")

	links := page.linkedPaths()
	Equal(t, "there are links", len(links) > 0, true)
	for _, path := range links {
		Must(os.Stat(path))(t)
	}
}

// checkFigure checks an SVG file, and that it has a PDF beside it.
func checkFigure(t *testing.T, path string) {
	content := readFile(t, path)
	if err := checkXML(content); err != nil {
		t.Errorf("%s is not well formed: %v", path, err)
	}
	if strings.Contains(content, "NaN") || strings.Contains(content, "Inf") {
		t.Errorf("%s has NaN or Inf", path)
	}
	Must(os.Stat(strings.TrimSuffix(path, ".svg") + ".pdf"))(t)
}

func checkXML(content string) error {
	decoder := xml.NewDecoder(strings.NewReader(content))
	for {
		_, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

func TestSlowATuningsPageSortsItsTables(t *testing.T) {
	head := newPlace(t)
	head.write("t.yaml", `instances: [{generate: `+sixClasses+`}]
algorithms: [{name: "<b>x", solver: ga}]
budget: {evaluations: 300}
tune:
  parameters: {crossover: [nwox, ox, pmx, upmx, cx], population: "i,log (2, 1000)", mutation_rate: "r (0.0001, 0.9999)"}
  runs: 200
  test: [{generate: `+zeroOptima+`}]`)
	head.wtgrid("tune t.yaml")
	for _, name := range []string{"race", "effects"} {
		checkFigure(t, head.path("t-report/figures/"+name+".svg"))
	}

	page := openPage(t, "file://"+head.path("t-report/index.html"))
	page.expectLabelsInPlace()
	Equal(t, "elements from names", page.count("b"), 0)
	for _, path := range page.linkedPaths() {
		Must(os.Stat(path))(t)
	}

	const clickAndRead = `(() => {
		const heading = [...document.querySelectorAll("th")].find(th => th.textContent == "joined");
		heading.click();
		return [...heading.closest("table").tBodies[0].rows].map(row => +row.cells[heading.cellIndex].textContent);
	})()`
	rising := evaluate[[]int](page, clickAndRead)
	Equal(t, fmt.Sprint(rising, " rises"), len(rising) == 20 && slices.IsSorted(rising), true)
	slices.Reverse(rising)
	Equal(t, "after a second click", fmt.Sprint(evaluate[[]int](page, clickAndRead)), fmt.Sprint(rising))
}

func TestSlowTheLivePageFollowsASweep(t *testing.T) {
	const broken = `{name: broken, command: [sh, -c, 'echo "<i>oops" >&2; exit 3']}`
	head := newPlace(t)
	head.write("sweep.yaml", sweepOf(hostileAlgorithms+", "+broken, 1))
	coordinator := head.start("wtgrid coordinator --store lab.db --listen 127.0.0.1:0 --http 127.0.0.1:0")
	page := openPage(t, coordinator.await(`Live page: (\S+)\n`))
	page.awaitText("There is no experiment yet")

	head.wtgrid("submit sweep.yaml")
	page.awaitText("0 of 50 done", "No worker is connected")

	startWorker(t, coordinator, "--name <b>node --allow-commands")
	page.awaitText("sweep: finished",
		"40 of 50 done", "10 failed", "<b>node", "exit status 3", "<i>oops", "sum gap", "a_b & 5%", "runs.csv")
	Equal(t, "elements from names", page.count("b, i"), 0)

	coordinator.kill()
	page.awaitText("The coordinator does not answer", "40 of 50 done")
}
