package coordinator

import (
	"fmt"
	"net"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
	"github.com/wtgrid/wtgrid/internal/protocol/security"
)

// Security says when TLS and a token are needed. By default they are on every
// address but loopback, and the coordinator makes both.
type Security struct {
	// Always asks for them on loopback too, as do a Token and a certificate. Off turns them off everywhere.
	Always, Off bool
	// Token is one of the user's choosing.
	Token string
	// CertificateFile and KeyFile hold the user's own certificate, in PEM.
	CertificateFile, KeyFile string
}

// shortestSafeToken is a length in bytes.
const shortestSafeToken = 16

func (s Security) validate() error {
	hasCertificate := s.CertificateFile != ""
	hasKey := s.KeyFile != ""
	onAndOff := s.Off && (s.Always || hasCertificate)
	if hasCertificate != hasKey || onAndOff {
		return fmt.Errorf("%w: a certificate goes with its key, and security cannot be both on and off", ErrConfig)
	}
	return nil
}

// covers reports whether a listener, which may be nil, needs TLS and a token.
func (s Security) covers(listener net.Listener) bool {
	if listener == nil || s.Off {
		return false
	}
	return s.Always || s.Token != "" || s.CertificateFile != "" || isExposed(listener)
}

// isExposed reports whether other machines can reach a listener, which may be nil.
func isExposed(listener net.Listener) bool {
	return listener != nil && !listener.Addr().(*net.TCPAddr).IP.IsLoopback()
}

// loadIdentity gets the certificate and the token, if any listener needs them.
func (c *Coordinator) loadIdentity() error {
	e := &c.endpoints
	settings := c.config.Security
	if settings.Off && (isExposed(e.public) || isExposed(e.page)) {
		c.log.Warn("security is off: " +
			"anyone who can reach this machine can read results, send work and join as a worker")
	}
	if !settings.covers(e.public) && !settings.covers(e.page) {
		return nil
	}

	source := security.Source{
		KeyFile:         c.config.Store + ".key",
		Token:           settings.Token,
		CertificateFile: settings.CertificateFile,
		PrivateKeyFile:  settings.KeyFile,
	}
	identity, err := source.Load()
	if err != nil {
		return fmt.Errorf("%w: %w", ErrConfig, err)
	}
	e.identity = identity
	e.access.Token = identity.Token

	if identity.Token != settings.Token {
		e.access.TokenFile = c.config.Store + ".token"
		return atomicfile.WriteBytes(e.access.TokenFile, 0o600, []byte(identity.Token+"\n"))
	}
	if len(settings.Token) < shortestSafeToken {
		c.log.Warn("the token is short enough to guess; leave " + security.TokenVariable + " unset to get a strong one")
	}
	return nil
}
