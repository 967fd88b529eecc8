package store

import "golang.org/x/sys/unix"

// NetworkFilesystem names the store's filesystem if its locks and memory maps may not be safe.
func (s *Store) NetworkFilesystem() string {
	var info unix.Statfs_t
	err := unix.Statfs(s.path, &info)
	if err != nil || info.Flags&unix.MNT_LOCAL != 0 {
		return ""
	}
	return unix.ByteSliceToString(info.Fstypename[:])
}
