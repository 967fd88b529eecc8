//go:build unix

package program

import (
	"bufio"
	"errors"
	"io"
	"strconv"
	"strings"
)

// sequenceLine is a line of standard output that is meant as a sequence.
type sequenceLine struct {
	sequence []int
	// unfinished says that no line end followed, so it may have been cut short.
	unfinished bool
}

// readSequences splits standard output into sequences and the log, and closes sequences at its end.
func readSequences(output io.Reader, jobs int, sequences chan<- sequenceLine, log io.Writer) {
	defer close(sequences)

	// A line that overflows this buffer is too long for a sequence, and goes to the log in pieces.
	const spareBytes, bytesPerJob = 4096, 24
	reader := bufio.NewReaderSize(output, spareBytes+bytesPerJob*jobs)
	midLine := false
	for {
		line, err := reader.ReadSlice('\n')
		overflowed := errors.Is(err, bufio.ErrBufferFull)

		var sequence []int
		if !midLine && !overflowed {
			sequence = parseSequence(string(line), jobs)
		}
		if sequence != nil {
			sequences <- sequenceLine{sequence: sequence, unfinished: err != nil}
		} else {
			_, _ = log.Write(line) // a tail cannot fail
		}

		if err != nil && !overflowed {
			return
		}
		midLine = overflowed
	}
}

// parseSequence takes a line of whole numbers as a sequence, right or wrong, if
// it has about one for each job. A lone objective or a short status line is log.
func parseSequence(line string, jobs int) []int {
	var sequence []int
	for word := range strings.FieldsFuncSeq(line, isSeparator) {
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

func isSeparator(c rune) bool { return strings.ContainsRune(" \t\r\n,[]()", c) }
