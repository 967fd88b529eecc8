//go:build !linux

package security

import "net"

// IsAnotherUser is false, since this system does not tell whose a connection is.
func IsAnotherUser(_, _ net.Addr) bool { return false }
