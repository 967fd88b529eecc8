package workbook

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
)

// maxArea limits the cells of all rows up to their last, empty ones too. The largest matrix of setups has half that.
const maxArea = 1 << 27

// sheetReader reads the sheets of one workbook.
type sheetReader struct {
	texts    []string
	styles   []style
	from1904 bool
	// distrustsZero is for programs that work out no formula, save 0 for each, and ask the next one to do it.
	distrustsZero bool
	area          int

	decoder *xml.Decoder
	sheet   Sheet
	merged  []block
	// row is the one at hand, and column its last cell's.
	row    Row
	column int
}

func (r *sheetReader) read(parts *archive, name string) (Sheet, error) {
	decoder, closer, err := parts.open(name)
	if err != nil {
		return Sheet{}, err
	}
	defer closer.Close()
	r.decoder, r.sheet, r.merged, r.row = decoder, Sheet{}, nil, Row{}

	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			err := r.fillMerged()
			return r.sheet, err
		}
		if err != nil {
			return Sheet{}, err
		}
		if err := r.take(token); err != nil {
			return Sheet{}, err
		}
	}
}

func (r *sheetReader) take(token xml.Token) error {
	if end, ok := token.(xml.EndElement); ok && end.Name.Local == "row" {
		return r.endRow()
	}
	start, ok := token.(xml.StartElement)
	if !ok {
		return nil
	}
	switch start.Name.Local {
	case "row":
		return r.startRow(start)
	case "c":
		return r.readCell(start)
	case "col":
		if flag(attribute(start, "hidden")).isOn() {
			first, _ := strconv.Atoi(attribute(start, "min"))
			last, _ := strconv.Atoi(attribute(start, "max"))
			r.sheet.hiddenColumns = append(r.sheet.hiddenColumns, columnRange{first: first - 1, last: last - 1})
		}
	case "mergeCell":
		return r.noteMerged(attribute(start, "ref"))
	case "extLst", "AlternateContent", "controls", "oleObjects":
		return r.decoder.Skip() // their anchors have elements named row too
	}
	return nil
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// startRow takes a row without a number for the next one.
func (r *sheetReader) startRow(start xml.StartElement) (err error) {
	number := r.row.Number + 1
	if text := attribute(start, "r"); text != "" {
		number, err = strconv.Atoi(text)
	}
	if err != nil || number <= r.row.Number || number > maxRows {
		return fmt.Errorf("the row after row %d has a wrong number", r.row.Number)
	}
	isHidden := flag(attribute(start, "hidden")).isOn() || attribute(start, "ht") == "0"
	r.row, r.column = Row{Number: number, IsHidden: isHidden}, -1
	return nil
}

func (r *sheetReader) endRow() error {
	if len(r.row.Cells) == 0 {
		return nil
	}
	r.sheet.Rows = append(r.sheet.Rows, r.row)
	width := r.row.Cells[len(r.row.Cells)-1].Column + 1
	r.row.Cells = nil
	return r.cover(width)
}

func (r *sheetReader) cover(cells int) error {
	r.area += cells
	if r.area > maxArea {
		return fmt.Errorf("%w: its rows span more than %d cells", errTooLarge, maxArea)
	}
	return nil
}

// content is what a cell's element holds.
type content struct {
	value, formula       string
	hasValue, hasFormula bool
	inline               richText
}

func (r *sheetReader) readCell(start xml.StartElement) error {
	column := r.column + 1
	if name := attribute(start, "r"); name != "" {
		column, _ = parseName(name)
	}
	if column <= r.column || column >= maxColumns {
		return fmt.Errorf("row %d has a cell in a wrong place", r.row.Number)
	}
	r.column = column

	held, err := r.readContent()
	if err != nil {
		return err
	}
	var s style
	if index, _ := strconv.Atoi(attribute(start, "s")); index >= 0 && index < len(r.styles) {
		s = r.styles[index]
	}
	c, err := r.interpret(held, attribute(start, "t"), s.format)
	if c.Text != "" {
		r.row.IsHidden = r.row.IsHidden || s.isStruck && len(r.row.Cells) == 0
		r.row.Cells = append(r.row.Cells, Cell{Cell: c, Column: column})
	}
	return err
}

func (r *sheetReader) readContent() (held content, _ error) {
	for {
		token, err := r.decoder.Token()
		if _, isEnd := token.(xml.EndElement); isEnd || err != nil {
			return held, err
		}
		start, ok := token.(xml.StartElement)
		switch {
		case !ok:
		case start.Name.Local == "v":
			held.hasValue = true
			held.value, err = r.readText()
		case start.Name.Local == "f":
			held.hasFormula = true
			held.formula, err = r.readText()
		case start.Name.Local == "is":
			var inline richText
			err = r.decoder.DecodeElement(&inline, &start)
			held.inline = inline
		default:
			err = r.decoder.Skip()
		}
		if err != nil {
			return held, err
		}
	}
}

// readText reads to the end of an element that holds only text.
func (r *sheetReader) readText() (string, error) {
	var text []byte
	for {
		token, err := r.decoder.Token()
		switch token := token.(type) {
		case xml.CharData:
			text = append(text, token...)
		case xml.StartElement:
			return "", fmt.Errorf("a value in row %d is no text", r.row.Number)
		case xml.EndElement, nil:
			return string(text), err
		}
	}
}

// interpret follows the cell's type (18.18.11).
func (r *sheetReader) interpret(held content, kind string, format numberFormat) (cell.Cell, error) {
	value := strings.TrimSpace(held.value)
	isEmptyText := kind == "str" && held.hasValue || kind == "inlineStr"
	if held.hasFormula && (value == "" && !isEmptyText || value == "0" && r.distrustsZero) {
		text := "in " + ColumnName(r.column) + strconv.Itoa(r.row.Number)
		if held.formula != "" { // one that is shared is spelled out only in its first cell
			text = "=" + held.formula + " " + text
		}
		return cell.Cell{Text: text, Kind: cell.Unsaved}, nil
	}

	switch {
	case kind == "inlineStr":
		return cell.Cell{Text: held.inline.String() + value}, nil
	case value == "":
		return cell.Cell{}, nil
	case kind == "s":
		index, err := strconv.Atoi(value)
		if err != nil || index < 0 || index >= len(r.texts) {
			return cell.Cell{}, fmt.Errorf("a text in row %d is missing", r.row.Number)
		}
		return cell.Cell{Text: r.texts[index]}, nil
	case kind == "b":
		return cell.Cell{Text: strings.ToUpper(strconv.FormatBool(flag(value).isOn()))}, nil
	case kind == "d" && !format.hasClock:
		return cell.Cell{Text: strings.TrimSuffix(strings.TrimSuffix(value, "Z"), "T00:00:00")}, nil
	case slices.Contains([]string{"str", "e", "d"}, kind):
		return cell.Cell{Text: unescape(value)}, nil
	}
	return format.spell(value, r.from1904), nil
}
