//go:build unix

package e2e

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// browser is a tab of headless Chromium.
type browser struct {
	*testing.T
	tab context.Context
}

func openPage(t *testing.T, url string) browser {
	// No name resolves, so the browser can reach nothing but loopback.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(Tool(t, "chromium")),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	allocator, quit := chromedp.NewExecAllocator(context.Background(), options...)
	tab, closeTab := chromedp.NewContext(allocator)
	t.Cleanup(func() { closeTab(); quit() })
	Check(t, chromedp.Do(tab, chromedp.Navigate(url)))
	return browser{t, tab}
}

func (b browser) value(expression string) string {
	return Must(chromedp.Run(b.tab, chromedp.Evaluate[string]("String("+expression+")")))(b.T)
}

func (b browser) text() string { return b.value("document.body.innerText") }

const hostileAlgorithms = `{name: "<b>x", solver: atcs}, {name: "a_b & 5%", solver: edd}, {name: "a|b", solver: lee}, {name: "=1+1", solver: vbss}`

// overlapping lists the labels of a page's figures that overlap another, or stick out of their figure.
const overlapping = `[...document.querySelectorAll("svg")].flatMap(svg => {
	const frame = svg.getBoundingClientRect();
	const labels = [...svg.querySelectorAll("text")].map(text => ({text: text.textContent, box: text.getBoundingClientRect(), slanted: Math.abs(Math.abs(text.getCTM().b / text.getCTM().a) - 1) < 0.01}));
	const meet = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 2 && b.top < a.bottom - 2;
	return labels.filter(a => a.box.left < frame.left || a.box.right > frame.right || a.box.top < frame.top || a.box.bottom > frame.bottom ||
		labels.some(b => a !== b && !a.slanted && !b.slanted && meet(a.box, b.box))).map(a => a.text);
})`

func TestReports(t *testing.T) {
	const classes, zeroOptima = "{jobs: 20, tau: [0.1, 0.6, 0.9], r: 0.25, eta: [0.25, 0.75], count: 2}", "{jobs: 6, tau: 0, r: 1, eta: 0, beta: 2, count: 2}"
	for name, c := range map[string]struct {
		instances, algorithms string
		figures               int
		says                  string
	}{
		"one":           {classes, "atcs", 5, "at least two algorithms"},
		"hostile names": {classes, hostileAlgorithms, 6, "=1+1 is better than a_b & 5%"},
		"thirteen":      {classes, "{solver: vbss, params: {bias: [1, 2, 3, 4, 5, 6]}, budget: {iterations: [1, 10]}}, ils", 6, "show 12 of the 13 algorithms"},
		"zero optima":   {zeroOptima, "edd, ils", 4, "every reference is 0"},
		"unfinished":    {classes, "atcs, lee, {command: ['false']}", 6, "0 are missing and 24 failed"},
		"no results":    {zeroOptima, "{command: ['false']}", 0, "there are no results"},
	} {
		t.Run(name, func(t *testing.T) {
			head := newPlace(t)
			head.write("sweep.yaml", "instances: [{generate: "+c.instances+"}]\nalgorithms: ["+c.algorithms+"]\nseeds: 2\nbudget: {iterations: 20}\n")
			head.start("wtgrid run sweep.yaml").expectExit(strings.Count(c.algorithms, "false"))
			head.wtgrid("report --out report")
			for _, svg := range Must(filepath.Glob(head.path("report/figures/*.svg")))(t) {
				checkSVG(t, svg)
			}
			page := openPage(t, "file://"+head.path("report/index.html"))
			Equal(t, "figures", page.value(`document.querySelectorAll("figure svg").length`), strconv.Itoa(c.figures))
			Equal(t, "overlapping labels", page.value(overlapping), "")
			Equal(t, "elements from names, or that load anything", page.value(`document.querySelectorAll("b, script, [src], link:not([href='data:,'])").length`), "0")
			Contains(t, page.text(), c.says, "algorithms: ["+c.algorithms+"]")
			for link := range strings.SplitSeq(page.value(`[...document.links].filter(a => !a.hash).map(a => a.pathname)`), ",") {
				Must(os.Stat(link))(t)
			}
		})
	}
}

func checkSVG(t *testing.T, path string) {
	content := string(Must(os.ReadFile(path))(t))
	decoder, err := xml.NewDecoder(strings.NewReader(content)), error(nil)
	for err == nil {
		_, err = decoder.Token()
	}
	if !errors.Is(err, io.EOF) || strings.Contains(content, "NaN") || strings.Contains(content, "Inf") {
		t.Errorf("%s is not well formed, or has NaN or Inf: %v", path, err)
	}
	Must(os.Stat(strings.TrimSuffix(path, ".svg") + ".pdf"))(t)
}

func TestTheLivePageFollowsASweep(t *testing.T) {
	head := newPlace(t)
	head.write("sweep.yaml", sweepOf(hostileAlgorithms+", {name: broken, command: [sh, -c, 'echo \"<i>oops\" >&2; exit 3']}", 1))
	coordinator := head.start("wtgrid coordinator --store lab.db --listen 127.0.0.1:0 --http 127.0.0.1:0")
	page := openPage(t, coordinator.await(`Live page: (\S+)\n`))
	shows := func(parts ...string) {
		Eventually(t, fmt.Sprint(parts), func() bool { return strings.Contains(page.text(), parts[0]) })
		Contains(t, page.text(), parts...)
	}
	shows("There is no experiment yet")
	head.wtgrid("submit sweep.yaml")
	shows("0 of 50 done", "No worker is connected")
	newPlace(t).start("wtgrid worker --name <b>node --allow-commands --coordinator " + coordinator.address())
	shows("sweep: finished", "40 of 50 done", "10 failed", "<b>node", "exit status 3", "<i>oops", "sum gap", "a_b & 5%", "runs.csv")
	Equal(t, "elements from names", page.value(`document.querySelectorAll("b, i").length`), "0")
	coordinator.kill()
	shows("The coordinator does not answer", "40 of 50 done")
}
