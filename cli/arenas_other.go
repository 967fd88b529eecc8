//go:build !linux || !cgo

package cli

// fitAddressSpace has nothing to do without the GNU C library.
func fitAddressSpace() {}
