package figure

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/wtgrid/wtgrid/internal/report/table"
)

// shorten keeps both ends of a long name, since variants differ at the end.
func shorten(name string, most int) string {
	runes := []rune(table.OneLine(name))
	for i, c := range runes {
		if !unicode.IsGraphic(c) {
			runes[i] = unicode.ReplacementChar // XML forbids some of them
		}
	}
	if len(runes) <= most {
		return string(runes)
	}
	return string(runes[:most/2-1]) + "…" + string(runes[len(runes)-most/2:])
}

// distinctLabels makes long names short, and keeps them different. It gives up what tells least first:
// the settings that all variants share, the ends of their keys, and only then the middle of a name.
func distinctLabels(names []string, most int) []string {
	labels := slices.Clone(names)
	isTooLong := func(label string) bool { return len([]rune(label)) > most }
	for _, trim := range []func(setting string, variants [][]string) string{dropShared, abbreviate} {
		if slices.ContainsFunc(labels, isTooLong) {
			labels = trimSettings(labels, trim)
		}
	}

	uses := map[string]int{}
	for i := range labels {
		labels[i] = shorten(labels[i], most)
		uses[labels[i]]++
	}
	for i, label := range labels {
		if uses[label] > 1 {
			labels[i] = fmt.Sprintf("%s #%d", label, i+1)
		}
	}
	return labels
}

// splitName takes apart a name such as ga(elite=1,population=20).
func splitName(name string) (stem string, settings []string) {
	stem, rest, _ := strings.Cut(name, "(")
	list, closed := strings.CutSuffix(rest, ")")
	if !closed || !strings.Contains(list, "=") {
		return name, nil
	}
	return stem, strings.Split(list, ",")
}

// trimSettings passes each setting through trim, with the settings of all names of the same stem.
func trimSettings(names []string, trim func(setting string, variants [][]string) string) (trimmed []string) {
	variants := map[string][][]string{}
	for _, name := range names {
		if stem, settings := splitName(name); settings != nil {
			variants[stem] = append(variants[stem], settings)
		}
	}
	for _, name := range names {
		stem, settings := splitName(name)
		for i, setting := range settings {
			settings[i] = trim(setting, variants[stem])
		}
		if settings != nil {
			name = stem + "(" + strings.Join(slices.Compact(settings), ",") + ")"
		}
		trimmed = append(trimmed, name)
	}
	return trimmed
}

func dropShared(setting string, variants [][]string) string {
	lacksIt := func(settings []string) bool { return !slices.Contains(settings, setting) }
	if len(variants) == 1 || slices.ContainsFunc(variants, lacksIt) {
		return setting
	}
	return "…"
}

// abbreviate cuts each word of a key to three letters, unless another key would then be the same.
func abbreviate(setting string, variants [][]string) string {
	key, value, isSetting := strings.Cut(setting, "=")
	for _, other := range slices.Concat(variants...) {
		otherKey, _, _ := strings.Cut(other, "=")
		if !isSetting || otherKey != key && clipWords(otherKey) == clipWords(key) {
			return setting
		}
	}
	return clipWords(key) + "=" + value
}

func clipWords(key string) string {
	words := strings.Split(key, "_")
	for i, word := range words {
		letters := []rune(word)
		words[i] = string(letters[:min(len(letters), 3)])
	}
	return strings.Join(words, "_")
}
