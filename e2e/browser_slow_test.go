//go:build unix && slow

package e2e

import (
	"context"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// browser is a tab of headless Chromium.
type browser struct {
	t   *testing.T
	tab context.Context
}

func openPage(t *testing.T, url string) browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(Tool(t, "chromium")),
		// No name resolves, so the browser can reach nothing but loopback.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-quic", true),
	)
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}

	allocator, quit := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(quit)
	tab, closeTab := chromedp.NewContext(allocator)
	t.Cleanup(closeTab)

	Check(t, chromedp.Do(tab, chromedp.Navigate(url)))
	return browser{t: t, tab: tab}
}

func evaluate[T any](b browser, expression string) T {
	b.t.Helper()
	return Must(chromedp.Run(b.tab, chromedp.Evaluate[T](expression)))(b.t)
}

func (b browser) text() string { return evaluate[string](b, "document.body.innerText") }

// count returns how many elements match a selector, which must hold no double quote.
func (b browser) count(selector string) int {
	return evaluate[int](b, `document.querySelectorAll("`+selector+`").length`)
}

// linkedPaths returns the path of each link that leads to a whole file.
func (b browser) linkedPaths() []string {
	return evaluate[[]string](b, "[...document.links].filter(link => !link.hash).map(link => link.pathname)")
}

// awaitText waits for the page to show one text, and checks that it then shows others.
func (b browser) awaitText(awaited string, others ...string) {
	b.t.Helper()
	var text string
	Eventually(b.t, awaited, func() bool {
		text = b.text()
		return strings.Contains(text, awaited)
	})
	Contains(b.t, text, others...)
}

// expectLabelsInPlace also tries a font that is much wider than the one that figures ask for.
func (b browser) expectLabelsInPlace() {
	b.t.Helper()
	Equal(b.t, "misplaced labels", strings.Join(b.misplacedLabels(), ", "), "")
	evaluate[int](b, `[...document.querySelectorAll("text")].map(e => e.style.fontFamily = "Liberation Mono").length`)
	Equal(b.t, "misplaced labels in another font", strings.Join(b.misplacedLabels(), ", "), "")
}

// misplacedLabels lists the labels of the page's figures that overlap another, or stick out of their figure.
func (b browser) misplacedLabels() []string {
	return evaluate[[]string](b, `[...document.querySelectorAll("svg")].flatMap(svg => {
		const frame = svg.getBoundingClientRect();
		const labels = [...svg.querySelectorAll("text")].map(element => {
			const slope = Math.abs(element.getCTM().b / element.getCTM().a);
			const slanted = Math.abs(slope - 1) < 0.01;
			return {text: element.textContent, box: element.getBoundingClientRect(), slanted};
		});

		const sticksOut = ({box}) =>
			box.left < frame.left || box.right > frame.right || box.top < frame.top || box.bottom > frame.bottom;
		const meet = (a, b) =>
			a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 2 && b.top < a.bottom - 2;
		// A slanted label's box is far larger than its text.
		const overlap = (a, b) => a !== b && !a.slanted && !b.slanted && meet(a.box, b.box);

		return labels
			.filter(label => sticksOut(label) || labels.some(other => overlap(label, other)))
			.map(label => label.text);
	})`)
}
