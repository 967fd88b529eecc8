package format

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

func quote(text string) string { return strconv.Quote(spelling.Clip(text)) }

func quoted(texts []string) []string {
	quotes := make([]string, len(texts))
	for i, text := range texts {
		quotes[i] = quote(text)
	}
	return quotes
}

// listOf joins items as a sentence does, and counts those beyond what anyone reads.
func listOf(items []string, conjunction string) string {
	const most = 30
	switch {
	case len(items) > most:
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	case len(items) > 1:
		last := len(items) - 1
		return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
	}
	return strings.Join(items, "")
}

// choose spells the option that gives a column a meaning.
func choose(key, title string) string { return "--columns " + quote(key+"="+title) }

// ignore spells the option that leaves a column out.
func ignore(title string) string { return choose("-", title) }
