package wire_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestBlobsSurviveBeingCutAndJoined(t *testing.T) {
	cases := []struct{ bytes, chunks int }{
		{bytes: 0, chunks: 1},
		{bytes: 1 << 20, chunks: 1},
		{bytes: 1<<20 + 1, chunks: 2},
		{bytes: 3 << 20, chunks: 3},
		{bytes: 1, chunks: 1},
	}
	var assembler wire.Assembler // one for all, as on a stream
	for _, c := range cases {
		t.Run(fmt.Sprint(c.bytes), func(t *testing.T) {
			blob := make([]byte, c.bytes)
			for i := range blob {
				blob[i] = byte(i % 251) // a prime, so that no two chunks are alike
			}

			chunks := 0
			for chunk := range wire.Chunks(blob) {
				chunks++
				joined, complete, err := assembler.Add(chunk)
				Check(t, err)
				Equal(t, "complete", complete, chunks == c.chunks)
				if complete {
					Equal(t, "the blob is the same", bytes.Equal(joined, blob), true)
				}
			}
			Equal(t, "chunks", chunks, c.chunks)
		})
	}
}

func TestAResponseWithoutAChunkCompletesNothing(t *testing.T) {
	var assembler wire.Assembler
	_, complete, err := assembler.Add(nil)
	Check(t, err)
	Equal(t, "complete", complete, false)
}
