package figure

import (
	"fmt"
	"io"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// measuringCanvas notes the width of each text.
type measuringCanvas struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func (m *measuringCanvas) FillString(face font.Face, at vg.Point, text string) {
	m.widths = append(m.widths, face.Width(text))
	m.Canvas.FillString(face, at, text)
}

// addFallbackFonts names fonts with the same widths.
var addFallbackFonts = strings.NewReplacer(
	`"font-family:Liberation Sans;`,
	`"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
)

// WriteSVG writes the figure with its text as text. Each has its width set, so that the layout holds with any font.
func (f Figure) WriteSVG(w io.Writer) error {
	canvas := &measuringCanvas{Canvas: vgsvg.New(f.width, f.height)}
	f.render(canvas)
	var drawn strings.Builder
	if _, err := canvas.WriteTo(&drawn); err != nil {
		return err
	}

	// Users' text is escaped, so only the elements match.
	parts := strings.Split(drawn.String(), "<text ")
	for i, width := range canvas.widths {
		parts[i+1] = fmt.Sprintf(`textLength="%.1f" lengthAdjust="spacingAndGlyphs" `, width) + parts[i+1]
	}
	_, err := addFallbackFonts.WriteString(w, strings.Join(parts, "<text "))
	return err
}
