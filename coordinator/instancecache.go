package coordinator

import (
	"sync"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/store"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// instanceCache keeps decoded instances for checking results. Tasks go out by
// instance, so when it is full it can simply start again.
type instanceCache struct {
	store *store.Store

	mu      sync.Mutex
	decoded map[matrix.Hash]*problem.Instance
	bytes   int
}

const (
	instanceCacheBytes = 64 << 20
	// leastCached covers the instances in flight, however large they are.
	leastCached = 4
)

func newInstanceCache(s *store.Store) *instanceCache {
	return &instanceCache{store: s, decoded: map[matrix.Hash]*problem.Instance{}}
}

func (c *instanceCache) get(hash matrix.Hash) (*problem.Instance, error) {
	c.mu.Lock()
	defer c.mu.Unlock()

	if in := c.decoded[hash]; in != nil {
		return in, nil
	}
	in, err := c.load(hash)
	if err != nil {
		return nil, err
	}

	if c.bytes > instanceCacheBytes && len(c.decoded) >= leastCached {
		clear(c.decoded)
		c.bytes = 0
	}
	c.decoded[hash] = in
	c.bytes += decodedBytes(in)
	return in, nil
}

func (c *instanceCache) load(hash matrix.Hash) (*problem.Instance, error) {
	blob, err := c.store.Blob(hash[:])
	if err != nil {
		return nil, err
	}
	return problem.Decode(blob)
}

// decodedBytes estimates the memory that an instance takes.
func decodedBytes(in *problem.Instance) int {
	const bytesPerSetup, bytesPerJob = 8, 64
	return bytesPerSetup*len(in.Data().Setups) + bytesPerJob*in.Size()
}
