package workbook

import (
	"path"
	"regexp"
	"strconv"
	"strings"
)

// richText is a text, or runs of it in several fonts. Its phonetic hints are left out.
type richText struct {
	Text string   `xml:"t"`
	Runs []string `xml:"r>t"`
}

func (t richText) String() string { return unescape(t.Text + strings.Join(t.Runs, "")) }

var escape = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// unescape restores the characters that XML cannot hold.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escape.ReplaceAllStringFunc(text, func(code string) string {
		character, _ := strconv.ParseUint(code[2:6], 16, 16) // these are four hex digits
		return string(rune(character))
	})
}

type stringsPart struct {
	Items []richText `xml:"si"`
}

type stylesPart struct {
	Formats []struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	} `xml:"numFmts>numFmt"`
	Fonts []struct {
		Strike *struct {
			Value flag `xml:"val,attr"`
		} `xml:"strike"`
	} `xml:"fonts>font"`
	Styles []struct {
		Format int `xml:"numFmtId,attr"`
		Font   int `xml:"fontId,attr"`
	} `xml:"cellXfs>xf"`
}

// style is what a cell's looks say of its meaning.
type style struct {
	format   numberFormat
	isStruck bool
}

// readShared reads the texts and styles that cells refer to by number. A workbook may have neither.
func (r *sheetReader) readShared(parts *archive, links linksPart, folder string) error {
	var texts stringsPart
	if name := links.targetOf("sharedStrings", path.Join(folder, "sharedstrings.xml")); parts.parts[name] != nil {
		if err := decode(parts, name, &texts); err != nil {
			return err
		}
	}
	for _, item := range texts.Items {
		r.texts = append(r.texts, item.String())
	}

	var styles stylesPart
	if name := links.targetOf("styles", path.Join(folder, "styles.xml")); parts.parts[name] != nil {
		if err := decode(parts, name, &styles); err != nil {
			return err
		}
	}
	r.styles = styles.resolve()
	return nil
}

func (p stylesPart) resolve() (styles []style) {
	custom := map[int]numberFormat{}
	for _, format := range p.Formats {
		custom[format.ID] = parseFormat(format.Code)
	}
	for _, entry := range p.Styles {
		format, isCustom := custom[entry.Format]
		if !isCustom {
			format = builtInFormat(entry.Format)
		}
		s := style{format: format}
		if entry.Font >= 0 && entry.Font < len(p.Fonts) {
			strike := p.Fonts[entry.Font].Strike
			s.isStruck = strike != nil && !strike.Value.isOff()
		}
		styles = append(styles, s)
	}
	return styles
}
