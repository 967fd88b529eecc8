package experiment

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
)

// text returns a scalar, or "" if the node is absent.
func (n node) text() string {
	if !n.present() {
		return ""
	}
	if n.isList() || n.isMapping() {
		n.expected("a single value")
	}
	return strings.TrimSpace(n.yaml.Value)
}

func (n node) integer(low, high int64) int64 {
	value, err := decimal.Parse(strings.ReplaceAll(n.text(), "_", ""))
	if err != nil || value.Places > 0 || value.Units < low || value.Units > high {
		n.expected(fmt.Sprintf("a whole number from %d to %d", low, high))
		return low
	}
	return value.Units
}

// integers reads numbers and ranges such as 41-120, at most limit in all.
func (n node) integers(low, high int64, limit int) []int64 {
	var values []int64
	for _, item := range n.items() {
		first, last := item.integerRange(low, high)
		room := int64(limit - len(values))
		if last < first || last-first >= room {
			item.fail(fmt.Errorf("%s must run upwards, and list at most %d values", n.key, limit))
			break
		}
		// Counting up to last itself would not end at the largest integer.
		for offset := range last - first + 1 {
			values = append(values, first+offset)
		}
	}
	return values
}

var rangeForm = regexp.MustCompile(`^(\d+)\s*(?:-|\.\.)\s*(\d+)$`)

// integerRange returns both ends of a range; a single number is a range of one.
func (n node) integerRange(low, high int64) (first, last int64) {
	readEnd := func(text string) int64 {
		return n.child(n.key, &yaml.Node{Value: text, Line: n.line}).integer(low, high)
	}
	text := n.text()
	firstText, lastText := text, text
	if ends := rangeForm.FindStringSubmatch(text); ends != nil {
		firstText, lastText = ends[1], ends[2]
	}
	return readEnd(firstText), readEnd(lastText)
}

func (n node) number() float64 {
	value, err := decimal.Parse(n.text())
	if err != nil {
		n.expected("a number")
	}
	return value.Float()
}

func (n node) numbers() []float64 {
	const limit = 1000
	var values []float64
	for _, item := range n.items() {
		value := item.number()
		if slices.Contains(values, value) || len(values) == limit {
			item.fail(fmt.Errorf("%s lists %s twice, or more than %d values", n.key, item.text(), limit))
			break
		}
		values = append(values, value)
	}
	return values
}

// flag is false if the node is absent.
func (n node) flag() bool {
	switch strings.ToLower(n.text()) {
	case "true", "yes", "on":
		return true
	case "false", "no", "off", "":
		return false
	default:
		n.expected("true or false")
		return false
	}
}

// shortenTimeUnits turns "2 minutes" into what time.ParseDuration takes.
var shortenTimeUnits = strings.NewReplacer(
	" ", "",
	"seconds", "s", "second", "s", "secs", "s", "sec", "s",
	"minutes", "m", "minute", "m", "mins", "m", "min", "m",
	"hours", "h", "hour", "h",
)

func (n node) duration() time.Duration {
	value, err := time.ParseDuration(shortenTimeUnits.Replace(strings.ToLower(n.text())))
	if err != nil || value <= 0 {
		n.expected("a time above 0 with its unit, such as 500ms, 10s or 2m")
	}
	return value
}
