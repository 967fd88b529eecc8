package format

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/wtgrid/wtgrid/internal/base/textfile"
)

const (
	// Sheets compress about tenfold; far more is a file made to exhaust memory.
	maxExpansion     = 200
	maxWorkbookBytes = 2 << 30
	// Any workbook may expand to this, however small.
	leastExpansionLimit = 8 << 20
	// A double holds 15 digits; a spreadsheet's arithmetic leaves noise in the rest.
	spreadsheetDigits = 15
)

func checkExpansion(workbook []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(workbook), int64(len(workbook)))
	if err != nil {
		return fmt.Errorf("the workbook is damaged or cut off: %w", err)
	}

	limit := uint64(min(maxWorkbookBytes, max(leastExpansionLimit, maxExpansion*len(workbook))))
	var total uint64
	isWorkbook := false
	for _, entry := range archive.File {
		total += min(entry.UncompressedSize64, limit+1) // so that the sum cannot wrap
		if total > limit {
			return fmt.Errorf("the archive expands to more than %d MiB, the limit for its size", limit>>20)
		}
		isWorkbook = isWorkbook || strings.HasSuffix(strings.ToLower(entry.Name), "workbook.xml")
	}
	if !isWorkbook {
		return errors.New("this zip archive is not an XLSX workbook; unpack it, or save the sheet as .xlsx or CSV")
	}
	return nil
}

func workbookRows(file source) (rowSource, error) {
	if err := checkExpansion(file.workbook); err != nil {
		return nil, file.at(0).Wrap(err)
	}
	return func(visit func(row) error) error { return readWorkbook(file, visit) }, nil
}

func readWorkbook(file source, visit func(row) error) (err error) {
	defer func() {
		// The library indexes by numbers in the file without checking them all.
		if cause := recover(); cause != nil {
			err = file.at(0).Wrap(fmt.Errorf("the workbook is damaged: %v", cause))
		}
	}()

	book, err := excelize.OpenReader(bytes.NewReader(file.workbook), excelize.Options{UnzipSizeLimit: maxWorkbookBytes})
	if err != nil {
		return file.at(0).Wrap(fmt.Errorf("the workbook is damaged: %w", err))
	}
	defer book.Close()

	for _, name := range book.GetSheetList() {
		at := textfile.Place{File: file.name + "[" + name + "]"}
		if err := readSheet(book, name, at, visit); err != nil {
			return err
		}
	}
	return nil
}

// readSheet reads every cell twice: the stored value is exact, and only the
// shown one tells a date from a number.
func readSheet(book *excelize.File, name string, at textfile.Place, visit func(row) error) error {
	stored, err := book.Rows(name)
	if err != nil {
		return at.Wrap(err)
	}
	defer stored.Close()
	shown, err := book.Rows(name)
	if err != nil {
		return at.Wrap(err)
	}
	defer shown.Close()

	properties, err := book.GetWorkbookProps()
	if err != nil {
		return at.Wrap(err)
	}
	from1904 := properties.Date1904 != nil && *properties.Date1904

	sheet := sheetRows{decimalMark: ".", visit: visit}
	for stored.Next() && shown.Next() {
		at.Line++
		if at.Line > excelize.TotalRows {
			return at.Wrap(excelize.ErrMaxRows)
		}

		cells, storedErr := stored.Columns(excelize.Options{RawCellValue: true})
		shownCells, shownErr := shown.Columns()
		if err := errors.Join(storedErr, shownErr); err != nil {
			return at.Wrap(err)
		}

		for i := range min(len(cells), len(shownCells)) {
			cells[i] = cellText(cells[i], shownCells[i], from1904)
		}
		if err := sheet.add(at, cells); err != nil {
			return err
		}
	}
	return at.Wrap(stored.Error())
}

// shownAsDate matches how spreadsheets show dates and times.
var shownAsDate = regexp.MustCompile(`\d[-/:]\d|\d\.\d+\.\d|(?i)jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|[年月]`)

// cellText returns a cell as a CSV file would hold it: a date spelled out, and a number without noise.
func cellText(stored, shown string, from1904 bool) string {
	if stored == shown && len(stored) <= spreadsheetDigits {
		return stored
	}

	const daysInFirstYear = 366
	value, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil:
		return stored
	case stored != shown && shownAsDate.MatchString(shown):
		date, err := excelize.ExcelDateToTime(value, from1904)
		if err != nil || value < daysInFirstYear {
			return shown // a time of day or a duration, whose unit is not ours to guess
		}
		return date.Round(time.Second).Format(time.DateTime)
	case strings.ContainsAny(stored, ".eE") && len(strings.Trim(stored, "-0.")) > spreadsheetDigits+1:
		return strconv.FormatFloat(value, 'g', spreadsheetDigits, 64)
	}
	return stored
}
