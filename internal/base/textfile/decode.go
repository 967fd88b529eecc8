package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode turns a file into UTF-8 with \n line ends. It follows a byte-order
// mark, recognises UTF-16 without one, and otherwise uses the named encoding.
// With no name, bytes that are not UTF-8 are left as they are.
func Decode(content []byte, encodingName string) (string, error) {
	content, err := toUTF8(content, encodingName)
	if err != nil {
		return "", err
	}

	// Some programs end a file with Ctrl-Z, or pad it with zeros.
	text := strings.TrimRight(string(content), "\x1a\x00")
	if strings.ContainsRune(text, 0) {
		return "", errors.New("this is not a text file")
	}

	text = strings.ReplaceAll(text, "\ufeff", "")
	for _, lineEnd := range []string{"\r\r\n", "\r\n", "\r"} {
		text = strings.ReplaceAll(text, lineEnd, "\n")
	}
	return text, nil
}

// DecodeOrGuess is Decode, but takes what is left as windows-1252, which Windows writes in the West.
func DecodeOrGuess(content []byte, encodingName string) (text string, isGuess bool, err error) {
	text, err = Decode(content, encodingName)
	if err != nil || utf8.ValidString(text) {
		return text, false, err
	}
	text, err = Decode(content, "windows-1252")
	return text, true, err
}

func toUTF8(content []byte, encodingName string) ([]byte, error) {
	if wide := wideEncoding(content); wide != nil {
		return wide.NewDecoder().Bytes(content)
	}
	if encodingName == "" || utf8.Valid(content) {
		return content, nil
	}

	named, err := htmlindex.Get(encodingName)
	if err != nil {
		return nil, fmt.Errorf("unknown encoding %q; names look like windows-1252, gbk or shift_jis", encodingName)
	}
	return named.NewDecoder().Bytes(content)
}

// wideEncoding recognises UTF-32 and UTF-16, and returns nil for anything else.
func wideEncoding(content []byte) encoding.Encoding {
	startsWith := func(mark string) bool { return bytes.HasPrefix(content, []byte(mark)) }
	// Without a mark, UTF-16 shows in the zero bytes of two Latin characters.
	inPairs := len(content) >= 4 && len(content)%2 == 0
	looksLittleEndian := inPairs && content[0] != 0 && content[1] == 0 && content[3] == 0
	looksBigEndian := inPairs && content[0] == 0 && content[1] != 0 && content[2] == 0

	switch {
	case startsWith("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case startsWith("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case startsWith("\xff\xfe"), looksLittleEndian:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case startsWith("\xfe\xff"), looksBigEndian:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
