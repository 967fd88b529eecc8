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
	fencedBlock = regexp.MustCompile("(?s)```(sh|bash|yaml)\n(.*?)```")
	commandLine = regexp.MustCompile(`(?m)\bwtgrid ([a-z][^#\n]*)`)
	localLink   = regexp.MustCompile(`\]\(([^):#]+)[)#]`)
)

// parses checks a command's name and flags without running it.
func (p *place) parses(arguments string) {
	p.Helper()
	usage := p.run("sh", "-c", "wtgrid "+arguments+" --help")
	Contains(p, usage, "wtgrid "+strings.Fields(arguments)[0])
}

// A page's sh blocks are run in order in one folder. Its bash blocks need a
// cluster, a download or minutes, so of those only the commands and flags are checked.
func TestTheDocsCommandsWork(t *testing.T) {
	Tool(t, "python3")
	for _, page := range append(Must(filepath.Glob("../docs/*.md"))(t), "../README.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			text, home := string(Must(os.ReadFile(page))(t)), newPlace(t)
			Check(t, os.CopyFS(home.path("examples"), os.DirFS("../examples")))
			for _, block := range fencedBlock.FindAllStringSubmatch(text, -1) {
				switch block[1] {
				case "sh":
					home.run("sh", "-ec", block[2])
				case "bash":
					for _, line := range commandLine.FindAllStringSubmatch(block[2], -1) {
						home.parses(line[1])
					}
				case "yaml":
					// A block that starts with a file's name is that file.
					if name, isFile := strings.CutPrefix(strings.SplitN(block[2], "\n", 2)[0], "# "); isFile {
						home.write(name, block[2])
					}
				}
			}
			for _, link := range localLink.FindAllStringSubmatch(text, -1) {
				Must(os.Stat(filepath.Join(filepath.Dir(page), link[1])))(t)
			}
		})
	}
}

func TestEveryCommandsHelpHasAnExampleThatParses(t *testing.T) {
	home, listed := newPlace(t), regexp.MustCompile(`(?m)^  ([a-z]+)  +[A-Z]`)
	commands := []string{""}
	for i := 0; i < len(commands); i++ {
		help := home.wtgrid(commands[i] + " --help")
		_, examples, found := strings.Cut(help, "Examples:\n")
		Equal(t, commands[i]+" has an example", found, true)
		examples, _, _ = strings.Cut(examples, "\n\n")
		for _, line := range commandLine.FindAllStringSubmatch(examples, -1) {
			home.parses(line[1])
		}
		for _, child := range listed.FindAllStringSubmatch(help, -1) {
			if child[1] != "help" && child[1] != "completion" {
				commands = append(commands, commands[i]+" "+child[1])
			}
		}
	}
	Equal(t, "commands found", len(commands) > 20, true)
}
