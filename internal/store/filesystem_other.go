//go:build !linux && !darwin

package store

import (
	"path/filepath"
	"strings"
)

// NetworkFilesystem names the store's filesystem if its locks and memory maps may not be safe.
func (s *Store) NetworkFilesystem() string {
	if path, err := filepath.Abs(s.path); err == nil && strings.HasPrefix(path, `\\`) {
		return "SMB"
	}
	return ""
}
