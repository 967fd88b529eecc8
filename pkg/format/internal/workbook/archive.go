package workbook

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	// Sheets compress about tenfold; far more is a file made to exhaust memory.
	maxExpansion = 200
	maxBytes     = 2 << 30
	// Any workbook may expand to this, however small.
	leastLimit = 8 << 20
)

var errTooLarge = errors.New("the workbook is too large")

// archive holds a workbook's parts.
type archive struct {
	// parts are by their paths in lower case.
	parts map[string]*zip.File
	// unpacked counts a part each time that it is opened, since many sheets could share one.
	unpacked, limit uint64
}

func openArchive(content []byte) (*archive, error) {
	reader, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, fmt.Errorf("the workbook is damaged or cut off: %w", err)
	}
	limit := min(maxBytes, max(leastLimit, maxExpansion*uint64(len(content))))
	a := &archive{parts: map[string]*zip.File{}, limit: limit}
	for _, entry := range reader.File {
		a.parts[partKey(entry.Name)] = entry
	}
	return a, nil
}

func partKey(name string) string {
	return strings.ToLower(path.Clean("/" + strings.ReplaceAll(name, `\`, "/")))
}

// findBook returns the path of the part that lists the sheets, or "".
func (a *archive) findBook() string {
	// Without the links, it can only be in its usual place.
	links, _ := a.linksOf("/")
	name := links.targetOf("officeDocument", "/xl/workbook.xml")
	if a.parts[name] == nil || !strings.HasPrefix(path.Base(name), "workbook") || path.Ext(name) != ".xml" {
		return ""
	}
	return name
}

// open can trust a part's declared size, since reading past that is an error.
func (a *archive) open(name string) (*xml.Decoder, io.Closer, error) {
	entry := a.parts[name]
	if entry == nil {
		return nil, nil, fmt.Errorf("%s is missing", name)
	}
	a.unpacked += min(entry.UncompressedSize64, a.limit+1) // so that the sum cannot wrap
	if a.unpacked > a.limit {
		const cause = "%w: it expands to more than %d MiB, the limit for its size"
		return nil, nil, fmt.Errorf(cause, errTooLarge, a.limit>>20)
	}
	reader, err := entry.Open()
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}

	decoder := xml.NewDecoder(transform.NewReader(reader, unicode.BOMOverride(transform.Nop)))
	decoder.CharsetReader = decodeCharset
	return decoder, reader, nil
}

func decodeCharset(name string, input io.Reader) (io.Reader, error) {
	if strings.HasPrefix(strings.ToLower(name), "utf") {
		return input, nil // its byte-order mark has been followed
	}
	encoding, err := htmlindex.Get(name)
	if err != nil {
		return nil, err
	}
	return encoding.NewDecoder().Reader(input), nil
}

// part is what a whole part is decoded into.
type part interface {
	*bookPart | *linksPart | *stylesPart | *stringsPart
}

func decode[P part](a *archive, name string, into P) error {
	decoder, closer, err := a.open(name)
	if err != nil {
		return err
	}
	defer closer.Close()
	if err := decoder.Decode(into); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// link leads from one part to another.
type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

type linksPart struct {
	Links []link `xml:"Relationship"`
}

// linksOf returns a part's links, with whole paths as their targets.
func (a *archive) linksOf(name string) (linksPart, error) {
	folder, file := path.Split(name)
	var links linksPart
	err := decode(a, folder+"_rels/"+file+".rels", &links)
	for i, l := range links.Links {
		if !strings.HasPrefix(l.Target, "/") {
			l.Target = folder + l.Target
		}
		links.Links[i].Target = partKey(l.Target)
	}
	return links, err
}

func (p linksPart) byID(id string) (link, bool) {
	i := slices.IndexFunc(p.Links, func(l link) bool { return l.ID == id })
	if i < 0 {
		return link{}, false
	}
	return p.Links[i], true
}

// targetOf returns the path of the part of some type, or else a usual one.
func (p linksPart) targetOf(kind, usual string) string {
	for _, l := range p.Links {
		if path.Base(l.Type) == kind {
			return l.Target
		}
	}
	return usual
}
