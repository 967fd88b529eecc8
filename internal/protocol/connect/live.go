package connect

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
)

// livePath names an owner-only file beside a store. A coordinator locks its store against
// all readers, and leaves its private address there so that commands can read through it.
func livePath(storePath string) string {
	if resolved, err := filepath.EvalSymlinks(storePath); err == nil {
		storePath = resolved
	}
	return storePath + ".live"
}

// Announce records how to reach a store's coordinator, until withdraw is called.
func Announce(storePath string, target Target) (withdraw func(), err error) {
	content, err := json.Marshal(target)
	if err != nil {
		return nil, err
	}

	path := livePath(storePath)
	withdraw = func() {
		// If the store has been replaced, the file may be the new one's.
		if now, _ := os.ReadFile(path); bytes.Equal(now, content) {
			_ = os.Remove(path)
		}
	}
	return withdraw, atomicfile.WriteBytes(path, 0o600, content)
}

// Find returns what a store's coordinator announced. Trust it only while the store is locked.
func Find(storePath string) (Target, error) {
	target := Target{Private: true}
	content, err := os.ReadFile(livePath(storePath))
	if err != nil {
		return target, err
	}
	err = json.Unmarshal(content, &target)
	return target, err
}
