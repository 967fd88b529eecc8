// Package textfile reads users' files as they really save them, and names
// places in them.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Place is a line of a file; line 0 is the file as a whole.
type Place struct {
	File string
	Line int
}

func (p Place) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

// Wrap puts the place before a cause, and returns nil for nil.
func (p Place) Wrap(cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", p, cause)
}

// Read returns a file's bytes, unless there are more than limit.
func Read(path string, limit int64) ([]byte, error) {
	content, err := read(path, limit)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return content, Place{File: path}.Wrap(err)
}

func read(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		// A pipe or device may never end, and gives no size to refuse it by.
		limit = min(limit, 64<<20)
	}
	var content bytes.Buffer
	if info.Size() <= limit {
		content.Grow(int(info.Size()) + bytes.MinRead)
		if _, err := content.ReadFrom(io.LimitReader(file, limit+1)); err != nil {
			return nil, err
		}
	}
	if max(info.Size(), int64(content.Len())) > limit {
		return nil, fmt.Errorf("the file is larger than the limit of %d MiB", limit>>20)
	}
	return content.Bytes(), nil
}

// Decode turns a file into UTF-8 with \n line ends. It follows a byte-order
// mark, recognises UTF-16 without one, and otherwise uses the named encoding.
// With no name, bytes that are not UTF-8 are left as they are.
func Decode(content []byte, encodingName string) (string, error) {
	codec := marked(content)
	if codec == nil && encodingName != "" && !utf8.Valid(content) {
		var err error
		if codec, err = htmlindex.Get(encodingName); err != nil {
			return "", fmt.Errorf("unknown encoding %q; names look like windows-1252, gbk or shift_jis", encodingName)
		}
	}
	if codec != nil {
		var err error
		if content, err = codec.NewDecoder().Bytes(content); err != nil {
			return "", err
		}
	}
	text := strings.TrimRight(string(content), "\x1a\x00")
	if strings.ContainsRune(text, 0) {
		return "", errors.New("this is not a text file")
	}
	for _, change := range [][2]string{{"\ufeff", ""}, {"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}} {
		text = strings.ReplaceAll(text, change[0], change[1])
	}
	return text, nil
}

func marked(content []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(content, []byte(mark)) }
	unmarked := len(content) >= 4 && len(content)%2 == 0
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), unmarked && content[0] != 0 && content[1] == 0 && content[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), unmarked && content[0] == 0 && content[1] != 0 && content[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// Lines yields each line that says something, with its number: trimmed, and
// without a comment that starts with # or //.
func Lines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(text) {
			number++
			line, _, _ = strings.Cut(line, "#")
			line, _, _ = strings.Cut(line, "//")
			if line = strings.TrimSpace(line); line != "" && !yield(number, line) {
				return
			}
		}
	}
}

// LineAt returns the number of the line that holds the byte at offset.
func LineAt(text string, offset int) int {
	return 1 + strings.Count(text[:min(max(offset, 0), len(text))], "\n")
}
