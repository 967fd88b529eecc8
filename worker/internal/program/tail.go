//go:build unix

package program

import (
	"strings"
	"sync"
)

// tailBytes is how much of each of a program's streams is kept.
const tailBytes = 4000

// tail keeps the end of what is written to it.
type tail struct {
	mu      sync.Mutex
	content []byte
	clipped bool
}

func (t *tail) Write(data []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()

	t.content = append(t.content, data...)
	// Clipping seldom keeps up with a program that prints without pause.
	if len(t.content) > 16*tailBytes {
		t.clipLocked()
	}
	return len(data), nil
}

func (t *tail) clipLocked() {
	excess := len(t.content) - tailBytes
	if excess <= 0 {
		return
	}
	copy(t.content, t.content[excess:])
	t.content = t.content[:tailBytes]
	t.clipped = true
}

func (t *tail) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()

	t.clipLocked()
	text := strings.TrimSpace(string(t.content))
	if t.clipped {
		return "…" + text
	}
	return text
}

// lastBytes returns the end of a text.
func lastBytes(text string, count int) string { return text[max(0, len(text)-count):] }
