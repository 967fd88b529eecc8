package textfile_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/textfile"
	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestReadKeepsToItsLimit(t *testing.T) {
	const size = 2 << 20
	path := filepath.Join(t.TempDir(), "f")
	Check(t, os.WriteFile(path, make([]byte, size), 0o600))
	Equal(t, "bytes", len(Must(textfile.Read(path, size))(t)), size)

	_, err := textfile.Read(path, size/2)
	Fails(t, err, path+": the file is larger than the limit of 1 MiB")
}

func TestReadNamesAMissingFileOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing")
	_, err := textfile.Read(path, 10)
	Equal(t, "the cause is kept", errors.Is(err, os.ErrNotExist), true)
	Equal(t, "mentions", strings.Count(fmt.Sprint(err), path), 1)
}

func TestDecodeGivesOneTextForEveryEncoding(t *testing.T) {
	for name, content := range map[string]string{
		"UTF-8":                "aé\n",
		"UTF-8 with a mark":    "\xef\xbb\xbfaé\n",
		"the named code page":  "a\xe9\n",
		"UTF-16LE":             "a\x00\xe9\x00\n\x00",
		"UTF-16BE":             "\x00a\x00\xe9\x00\n",
		"UTF-16LE with a mark": "\xff\xfea\x00\xe9\x00\n\x00",
		"UTF-16BE with a mark": "\xfe\xff\x00a\x00\xe9\x00\n",
		"UTF-32LE":             "\xff\xfe\x00\x00a\x00\x00\x00\xe9\x00\x00\x00\n\x00\x00\x00",
		"UTF-32BE":             "\x00\x00\xfe\xff\x00\x00\x00a\x00\x00\x00\xe9\x00\x00\x00\n",
		"CR":                   "aé\r",
		"CRLF":                 "aé\r\n",
		"CRLF converted twice": "aé\r\r\n",
		"Ctrl-Z and padding":   "aé\n\x1a\x00\x00",
	} {
		Equal(t, name, Must(textfile.Decode([]byte(content), "windows-1252"))(t), "aé\n")
	}
	Equal(t, "with no encoding named", Must(textfile.Decode([]byte("a\xe9"), ""))(t), "a\xe9")
}

func TestDecodeRefusesWhatItCannotRead(t *testing.T) {
	_, err := textfile.Decode([]byte("a\xe9"), "klingon")
	Fails(t, err, `unknown encoding "klingon"`)
	_, err = textfile.Decode([]byte("ab\x00cd"), "")
	Fails(t, err, "not a text file")
}

func TestLinesSkipsBlanksAndComments(t *testing.T) {
	var lines []string
	for number, line := range textfile.Lines(" a \n\n# b\nc // d\n\t\ne#f") {
		lines = append(lines, fmt.Sprintf("%d:%s", number, line))
	}
	Equal(t, "lines", fmt.Sprint(lines), "[1:a 4:c 6:e]")
}

func TestLineAt(t *testing.T) {
	for offset, want := range map[int]int{-5: 1, 0: 1, 2: 1, 3: 2, 5: 3, 99: 3} {
		Equal(t, fmt.Sprint("line of byte ", offset), textfile.LineAt("ab\nc\nd", offset), want)
	}
}

func TestAPlaceGoesBeforeACause(t *testing.T) {
	at := textfile.Place{File: "f", Line: 3}
	Equal(t, "a line", at.Wrap(io.EOF).Error(), "f:3: EOF")
	Equal(t, "a file", textfile.Place{File: "f"}.Wrap(io.EOF).Error(), "f: EOF")
	Equal(t, "the cause is kept", errors.Is(at.Wrap(io.EOF), io.EOF), true)
	Check(t, at.Wrap(nil))
}
