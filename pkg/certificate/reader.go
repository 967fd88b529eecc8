package certificate

import (
	"fmt"
	"strconv"
	"strings"
)

// reader takes a certificate's lines, each of which is a keyword and whole numbers, with single spaces between.
type reader struct {
	rest string
	// number is that of the last line taken.
	number int
}

func newReader(afterFirstLine string) *reader { return &reader{rest: afterFirstLine, number: 1} }

func (r *reader) line() (line string) {
	line, r.rest, _ = strings.Cut(r.rest, "\n")
	r.number++
	return line
}

// keyword returns that of the next line, which is "" only at the end.
func (r *reader) keyword() string {
	if end := strings.IndexAny(r.rest, " \n"); end > 0 {
		return r.rest[:end]
	}
	return r.rest
}

// list takes a line that must have a keyword, and at most some numbers, all from low to high.
func (r *reader) list(keyword string, most int, low, high int64) (numbers []int64, err error) {
	found := r.keyword()
	line := r.line()
	if found == "" {
		return nil, fmt.Errorf("expected %q, but the proof has ended", keyword)
	}
	if found != keyword {
		return nil, fmt.Errorf("expected %q, not %.20q", keyword, found)
	}
	for word := range strings.FieldsSeq(line[len(keyword):]) {
		number, err := strconv.ParseInt(word, 10, 64)
		if err != nil || number < low || number > high {
			return nil, fmt.Errorf("%s takes whole numbers from %d to %d, not %.20q", keyword, low, high, word)
		}
		if len(numbers) == most {
			return nil, fmt.Errorf("%s takes at most %d numbers", keyword, most)
		}
		numbers = append(numbers, number)
	}
	return numbers, nil
}

// numbers is list for exactly some numbers.
func (r *reader) numbers(keyword string, count int, low, high int64) ([]int64, error) {
	numbers, err := r.list(keyword, count, low, high)
	if err == nil && len(numbers) != count {
		return nil, fmt.Errorf("%s takes %d numbers, not %d", keyword, count, len(numbers))
	}
	return numbers, err
}

func (r *reader) one(keyword string, low, high int64) (int64, error) {
	numbers, err := r.numbers(keyword, 1, low, high)
	if err != nil {
		return 0, err
	}
	return numbers[0], nil
}

func toInts(numbers []int64) []int {
	ints := make([]int, len(numbers))
	for i, number := range numbers {
		ints[i] = int(number)
	}
	return ints
}
