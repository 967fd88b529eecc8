// Package bytesize reads and writes amounts of memory.
package bytesize

import (
	"fmt"
	"strconv"

	"github.com/dustin/go-humanize"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

// maxSize is beyond any machine, and far from overflow.
const maxSize = 1 << 50

// Parse reads a size such as "512MiB" or "2 GB".
func Parse(text string) (int64, error) {
	size, err := humanize.ParseBytes(text)
	if err != nil || size > maxSize {
		return 0, fmt.Errorf("must be a size such as 512MiB or 2GiB, not %q", spelling.Clip(text))
	}
	return int64(size), nil
}

// Format writes a size exactly, in the largest binary unit that divides it.
func Format(size int64) string {
	units := []string{"B", "KiB", "MiB", "GiB", "TiB"}
	for len(units) > 1 && size > 0 && size%1024 == 0 {
		size /= 1024
		units = units[1:]
	}
	return strconv.FormatInt(size, 10) + units[0]
}
