package web

import (
	"errors"
	"fmt"
	"mime"
	"net/http"

	"github.com/wtgrid/wtgrid/internal/report"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// serveExport sends one of an experiment's tables as a file.
func (c Config) serveExport(w http.ResponseWriter, r *http.Request) {
	tableName := r.FormValue("table")
	format, formatErr := table.ChooseFormat(r.FormValue("format"), "")
	if err := errors.Join(formatErr, report.CheckTableName(tableName)); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	results, err := c.loadResults(r.FormValue("name"))
	if err != nil {
		serveError(w, err)
		return
	}

	fileName := fmt.Sprintf("%s-%s.%s", results.Matrix.Name, tableName, extension(format))
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": fileName}))
	if err := table.Write(w, format, report.Tables(results, tableName, format)...); err != nil {
		// This is the server's way to break a response off, so that half a table does not pass for a whole one.
		panic(http.ErrAbortHandler)
	}
}

func extension(format table.Format) string {
	switch format {
	case table.LaTeX:
		return "tex"
	case table.Plain:
		return "txt"
	}
	return string(format)
}
