package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"github.com/hashicorp/go-hclog"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// console keeps results on standard output, and everything else on standard error.
type console struct {
	results          io.Writer
	log              hclog.Logger
	logFormat, level string

	mu       sync.Mutex
	messages *os.File
	// barShown says that a progress bar is on the last line, and must make way for a message.
	barShown bool
}

func newConsole(results io.Writer, messages *os.File) *console {
	return &console{results: results, messages: messages}
}

func (c *console) addFlags(flags *pflag.FlagSet) {
	flags.StringVar(&c.logFormat, "log-format", "text", "text or json")
	flags.StringVar(&c.level, "log-level", "info", "debug, info, warn or error")
}

func (c *console) start() error {
	if c.logFormat != "text" && !c.isJSON() {
		return spelling.Unknown("log format", c.logFormat, []string{"text", "json"})
	}
	level := hclog.LevelFromString(c.level)
	if level == hclog.NoLevel {
		return spelling.Unknown("log level", c.level, []string{"debug", "info", "warn", "error"})
	}
	options := &hclog.LoggerOptions{Output: c, Level: level, JSONFormat: c.isJSON()}
	if c.isTerminal() {
		options.TimeFormat = "15:04:05"
	}
	c.log = hclog.New(options)
	return nil
}

func (c *console) isJSON() bool { return c.logFormat == "json" }

// isTerminal reports whether a person, rather than a log, gets the messages.
func (c *console) isTerminal() bool {
	return !c.isJSON() && term.IsTerminal(int(c.messages.Fd())) && os.Getenv("TERM") != "dumb"
}

const clearLine = "\r\x1b[K"

// Write puts a message on standard error.
func (c *console) Write(message []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.barShown {
		_, _ = c.messages.WriteString(clearLine)
		c.barShown = false
	}
	return c.messages.Write(message)
}

func (c *console) showBar(line string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	_, _ = c.messages.WriteString(clearLine + line)
	c.barShown = line != ""
}

func (c *console) tell(level hclog.Level, prefix, message string) {
	if c.log != nil && c.isJSON() {
		c.log.Log(level, message)
		return
	}
	if c.log == nil || level >= c.log.GetLevel() {
		fmt.Fprintln(c, prefix+printable(message))
	}
}

// printable keeps a message's lines, but none of the control characters that a file or a program may have put in it.
func printable(message string) string {
	lines := strings.Split(message, "\n")
	for i, line := range lines {
		lines[i] = table.OneLine(line)
	}
	return strings.Join(lines, "\n")
}

func (c *console) say(message string)  { c.tell(hclog.Info, "", message) }
func (c *console) warn(message string) { c.tell(hclog.Warn, "warning: ", message) }
func (c *console) fail(err error)      { c.tell(hclog.Error, "wtgrid: ", err.Error()) }

// deliver writes results to a file, or to standard output if path is empty.
func (c *console) deliver(path string, fill func(io.Writer) error) error {
	if path == "" || path == "-" {
		return fill(c.results)
	}
	return atomicfile.Write(path, 0o644, fill)
}

func (c *console) deliverTables(path string, format table.Format, tables ...table.Table) error {
	if file, ok := c.results.(*os.File); ok && format == table.XLSX && path == "" && term.IsTerminal(int(file.Fd())) {
		return inputError{errors.New("a workbook cannot be shown on a terminal; add --out FILE.xlsx")}
	}
	return c.deliver(path, func(w io.Writer) error { return table.Write(w, format, tables...) })
}

func printJSON[T statusJSON | solutionJSON | evaluationJSON | planJSON](c *console, value T) error {
	encoder := json.NewEncoder(c.results)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// outputFlags choose where and how tables are written.
type outputFlags struct{ format, path string }

func (o *outputFlags) add(flags *pflag.FlagSet) {
	flags.StringVar(&o.format, "format", "", strings.Join(table.Formats, ", ")+" (default: by --out's extension, or text)")
	flags.StringVar(&o.path, "out", "", "write to this `file` instead of standard output")
}

func (o *outputFlags) choose() (table.Format, error) {
	format, err := table.ChooseFormat(o.format, o.path)
	return format, wrongInput(err)
}
