package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"github.com/hashicorp/go-hclog"
	"github.com/spf13/pflag"
	"golang.org/x/term"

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

func (c *console) warnAll(messages []string) {
	for _, message := range messages {
		c.warn(message)
	}
}
