//go:build unix

package store

import "golang.org/x/sys/unix"

// initialMapBytes is wide, since growing the map waits for readers. But it leaves
// the heap its room where address space is limited, as on login nodes.
func initialMapBytes() int {
	const widest, shareOfLimit = 1 << 30, 64
	var limit unix.Rlimit
	if err := unix.Getrlimit(unix.RLIMIT_AS, &limit); err != nil {
		return widest
	}
	return int(min(widest, limit.Cur/shareOfLimit))
}
