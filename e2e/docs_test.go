//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

var (
	fencedBlock     = regexp.MustCompile("(?s)```(sh|bash|yaml)\n(.*?)```")
	wtgridArguments = regexp.MustCompile(`(?m)\bwtgrid ([a-z][^#\n]*)`)
	localLink       = regexp.MustCompile(`\]\(([^):#]+)[)#]`)
	listedCommand   = regexp.MustCompile(`(?m)^  ([a-z]+)  +[A-Z]`)
)

// captures returns a pattern's first group, for each of its matches in a text.
func captures(pattern *regexp.Regexp, text string) []string {
	var groups []string
	for _, match := range pattern.FindAllStringSubmatch(text, -1) {
		groups = append(groups, match[1])
	}
	return groups
}

// expectCommandsParse checks the name and flags of each wtgrid command in a text, without running it.
func (p *place) expectCommandsParse(text string) {
	p.Helper()
	for _, arguments := range captures(wtgridArguments, text) {
		usage := p.run("sh", "-c", "wtgrid "+arguments+" --help")
		name := strings.Fields(arguments)[0]
		Contains(p, usage, "wtgrid "+name)
	}
}

// followBlock does what a reader would with a block of code. A bash block needs a
// cluster, a download or minutes, so only its commands and flags are checked.
func (p *place) followBlock(language, code string) {
	p.Helper()
	switch language {
	case "sh":
		p.run("sh", "-ec", code)
	case "bash":
		p.expectCommandsParse(code)
	case "yaml":
		// A block that starts with a file's name is that file.
		firstLine, _, _ := strings.Cut(code, "\n")
		if name, isFile := strings.CutPrefix(firstLine, "# "); isFile {
			p.write(name, code)
		}
	}
}

// checkPage follows a page's blocks in order, in one folder, and checks its links.
func checkPage(t *testing.T, page string) {
	text := readFile(t, page)
	home := newPlace(t)
	Check(t, os.CopyFS(home.path("examples"), os.DirFS("../examples")))

	for _, block := range fencedBlock.FindAllStringSubmatch(text, -1) {
		language, code := block[1], block[2]
		home.followBlock(language, code)
	}
	for _, link := range captures(localLink, text) {
		Must(os.Stat(filepath.Join(filepath.Dir(page), link)))(t)
	}
}

// ownSolverPage runs Python for many seconds, so a slow test checks it.
const ownSolverPage = "../docs/own-solver.md"

func TestTheDocsCommandsWork(t *testing.T) {
	t.Parallel()
	pages := Must(filepath.Glob("../docs/*.md"))(t)
	pages = append(pages, "../README.md")

	for _, page := range pages {
		if page == ownSolverPage {
			continue
		}
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			checkPage(t, page)
		})
	}
}

func TestEveryCommandsHelpHasAnExampleThatParses(t *testing.T) {
	t.Parallel()
	commands := newPlace(t).checkHelp("")
	Equal(t, "over 20 commands were found", commands > 20, true)
}

// checkHelp checks the examples of a command and of all below it, and returns how many commands those are.
func (p *place) checkHelp(command string) (commands int) {
	p.Helper()
	help := p.wtgrid(command + " --help")
	_, rest, found := strings.Cut(help, "Examples:\n")
	Equal(p, "wtgrid"+command+" has an example", found, true)
	examples, _, _ := strings.Cut(rest, "\n\n")
	p.expectCommandsParse(examples)

	commands = 1
	for _, child := range captures(listedCommand, help) {
		if child != "help" && child != "completion" {
			commands += p.checkHelp(command + " " + child)
		}
	}
	return commands
}
