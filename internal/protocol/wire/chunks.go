package wire

import (
	"fmt"
	"iter"

	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const (
	// ChunkBytes is the size of a blob's parts, and about that of a batch of results.
	ChunkBytes = 1 << 20
	// MaxBlobBytes is the size of the largest encoded instance or program file.
	MaxBlobBytes = 1 << 30
)

// Chunks cuts a blob into parts; there is always at least one.
func Chunks(blob []byte) iter.Seq[*pb.Chunk] {
	return func(yield func(*pb.Chunk) bool) {
		rest := blob
		for len(rest) > ChunkBytes {
			if !yield(&pb.Chunk{Data: rest[:ChunkBytes]}) {
				return
			}
			rest = rest[ChunkBytes:]
		}
		yield(&pb.Chunk{Data: rest, Last: true})
	}
}

// Assembler joins chunks.
type Assembler struct{ partial []byte }

// Add takes the next chunk, and returns the blob if that completes it.
func (a *Assembler) Add(chunk *pb.Chunk) (blob []byte, complete bool, err error) {
	if len(a.partial)+len(chunk.GetData()) > MaxBlobBytes {
		return nil, false, fmt.Errorf("a file is larger than the limit of %d MiB", MaxBlobBytes>>20)
	}
	a.partial = append(a.partial, chunk.GetData()...)
	if !chunk.GetLast() {
		return nil, false, nil
	}

	blob = a.partial
	a.partial = nil
	return blob, true, nil
}
