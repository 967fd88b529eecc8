package report

import (
	"cmp"
	"html/template"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
	"github.com/wtgrid/wtgrid/internal/input"
	"github.com/wtgrid/wtgrid/internal/report/figure"
	"github.com/wtgrid/wtgrid/internal/report/page"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

const figureFolder = "figures"

// folder writes a report's files. It keeps the first error, and writes nothing after it.
type folder struct {
	dir string
	// files are the paths of the tables.
	files []string
	err   error
}

func newFolder(dir string) (*folder, error) {
	for _, sub := range []string{input.TableFolder, figureFolder} {
		if err := os.MkdirAll(filepath.Join(dir, sub), 0o755); err != nil {
			return nil, err
		}
	}
	return &folder{dir: dir}, nil
}

func (f *folder) check(err error) { f.err = cmp.Or(f.err, err) }

func (f *folder) write(path string, fill func(io.Writer) error) {
	if f.err == nil {
		f.err = atomicfile.Write(filepath.Join(f.dir, path), 0o644, fill)
	}
}

func (f *folder) saveTable(name string, format table.Format, tables ...table.Table) {
	extension := string(format)
	if format == table.LaTeX {
		extension = "tex"
	}
	path := input.TableFolder + "/" + name + "." + extension
	f.write(path, func(w io.Writer) error { return table.Write(w, format, tables...) })
	f.files = append(f.files, path)
}

// forPage keeps at most some rows of tables in all, and drops the tables that are left empty.
func (f *folder) forPage(rows int, tables ...table.Table) (views []page.Table) {
	for _, t := range tables {
		view, err := page.NewTable(t, rows)
		f.check(err)
		if len(view.Rows) > 0 {
			views = append(views, view)
			rows -= len(view.Rows)
		}
	}
	return views
}

func (f *folder) saveFigures(figures []figure.Figure) (views []page.Figure) {
	for _, drawing := range figures {
		views = append(views, f.saveFigure(drawing))
	}
	return views
}

func (f *folder) saveFigure(drawing figure.Figure) page.Figure {
	base := figureFolder + "/" + drawing.Name
	if drawing.Empty() {
		// An earlier report's files must not pass for this one's. Mostly there are none to remove.
		_ = os.Remove(filepath.Join(f.dir, base+".svg"))
		_ = os.Remove(filepath.Join(f.dir, base+".pdf"))
		return page.Figure{Caption: drawing.Caption}
	}

	var svg strings.Builder
	f.check(drawing.WriteSVG(&svg))
	f.write(base+".svg", func(w io.Writer) error {
		_, err := io.WriteString(w, svg.String())
		return err
	})
	f.write(base+".pdf", drawing.WritePDF)

	// The page takes the element without the XML prologue. The figure has escaped its own text.
	_, rest, _ := strings.Cut(svg.String(), "<svg")
	return page.Figure{Base: base, Caption: drawing.Caption, SVG: template.HTML("<svg" + rest)}
}
