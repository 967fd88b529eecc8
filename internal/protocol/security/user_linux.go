package security

import (
	"net"
	"os"

	"github.com/prometheus/procfs"
)

// IsAnotherUser reports whether the far end of a loopback connection may belong to another user
// of this machine. It is false where the system does not tell.
func IsAnotherUser(local, remote net.Addr) bool {
	near, _ := local.(*net.TCPAddr)
	far, _ := remote.(*net.TCPAddr)
	if near == nil || far == nil || !far.IP.IsLoopback() {
		return false
	}

	// The table is read in parts, and so can miss a line while others come and go.
	const tries, established = 3, 1
	for range tries {
		sockets := listSockets()
		if len(sockets) == 0 {
			return false
		}
		for _, s := range sockets {
			isFarEnd := isAt(far, s.LocalAddr, s.LocalPort) && isAt(near, s.RemAddr, s.RemPort)
			if isFarEnd && s.St == established {
				return s.UID != uint64(os.Geteuid())
			}
		}
	}
	return true
}

func isAt(address *net.TCPAddr, ip net.IP, port uint64) bool {
	return address.IP.Equal(ip) && uint64(address.Port) == port
}

func listSockets() procfs.NetTCP {
	proc, err := procfs.NewDefaultFS()
	if err != nil {
		return nil
	}
	// Either kind may be turned off.
	version4, _ := proc.NetTCP()  //nolint:staticcheck // netlink would be faster, but this is asked once a connection
	version6, _ := proc.NetTCP6() //nolint:staticcheck // the same
	return append(version4, version6...)
}
