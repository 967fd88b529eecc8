package bytesize_test

import (
	"fmt"
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/bytesize"
	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestParseKnowsBinaryAndDecimalUnits(t *testing.T) {
	for text, want := range map[string]int64{
		"100":    100,
		"512MiB": 512 << 20,
		"1.5kib": 1536,
		"2 GB":   2_000_000_000,
		"1PiB":   1 << 50,
	} {
		Equal(t, text, Must(bytesize.Parse(text))(t), want)
	}

	for _, text := range []string{"", "much", "-1MiB", "3 pages", "2PiB"} {
		_, err := bytesize.Parse(text)
		Fails(t, err, fmt.Sprintf("must be a size such as 512MiB or 2GiB, not %q", text))
	}
}

func TestFormatIsExact(t *testing.T) {
	for size, want := range map[int64]string{
		0:          "0B",
		1025:       "1025B",
		1024:       "1KiB",
		1536 << 20: "1536MiB",
		2 << 30:    "2GiB",
		1 << 50:    "1024TiB",
	} {
		Equal(t, "written", bytesize.Format(size), want)
		Equal(t, "read back", Must(bytesize.Parse(want))(t), size)
	}
}
