//go:build unix

package program

import (
	"bufio"
	"errors"
	"io"
	"strconv"
	"strings"
	"sync"
)

// tail keeps the end of what is written to it.
type tail struct {
	mu      sync.Mutex
	content []byte
	clipped bool
}

const tailBytes = 4000

func (t *tail) Write(data []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	// Clipping only now and then keeps up with a program that prints without pause.
	if t.content = append(t.content, data...); len(t.content) > 16*tailBytes {
		t.clipLocked()
	}
	return len(data), nil
}

func (t *tail) clipLocked() {
	if len(t.content) > tailBytes {
		t.content, t.clipped = t.content[:copy(t.content, t.content[len(t.content)-tailBytes:])], true
	}
}

func (t *tail) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.clipLocked(); t.clipped {
		return "…" + strings.TrimSpace(string(t.content))
	}
	return strings.TrimSpace(string(t.content))
}

// printed is a line of standard output that is meant as a sequence.
type printed struct {
	sequence []int
	// unfinished says that no line end followed, so it may have been cut short.
	unfinished bool
}

// readSequences splits standard output into sequences and the log, and closes sequences at its end.
func readSequences(output io.Reader, jobs int, sequences chan<- printed, log io.Writer) {
	defer close(sequences)
	reader := bufio.NewReaderSize(output, 4096+24*jobs)
	for overlong := false; ; {
		line, err := reader.ReadSlice('\n')
		partial := overlong || errors.Is(err, bufio.ErrBufferFull)
		if sequence := parseSequence(string(line), jobs); sequence != nil && !partial {
			sequences <- printed{sequence, err != nil}
		} else {
			_, _ = log.Write(line) // a tail cannot fail
		}
		if overlong = errors.Is(err, bufio.ErrBufferFull); err != nil && !overlong {
			return
		}
	}
}

// parseSequence takes a line of whole numbers as a sequence, right or wrong, if
// it has about one for each job. A lone objective or a short status line is log.
func parseSequence(line string, jobs int) (sequence []int) {
	for word := range strings.FieldsFuncSeq(line, func(c rune) bool { return strings.ContainsRune(" \t\r\n,[]()", c) }) {
		job, err := strconv.Atoi(word)
		if err != nil {
			return nil
		}
		sequence = append(sequence, job)
	}
	if len(sequence) != jobs && len(sequence) <= max(2, jobs/2) {
		return nil
	}
	return sequence
}
