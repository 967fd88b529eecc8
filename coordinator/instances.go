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

func (c *instanceCache) get(hash []byte) (*problem.Instance, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if in := c.decoded[matrix.Hash(hash)]; in != nil {
		return in, nil
	}
	blob, err := c.store.Blob(hash)
	if err != nil {
		return nil, err
	}
	in, err := problem.Decode(blob)
	if err != nil {
		return nil, err
	}
	if c.bytes > instanceCacheBytes && len(c.decoded) >= leastCached {
		clear(c.decoded)
		c.bytes = 0
	}
	c.decoded[matrix.Hash(hash)] = in
	c.bytes += 8 * (len(in.Data().Setups) + 8*in.Size())
	return in, nil
}
