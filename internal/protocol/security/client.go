package security

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"sync"
)

// ErrWrongCertificate marks a server that is not the one the token belongs to.
var ErrWrongCertificate = errors.New("the coordinator's certificate does not match the token")

// ClientTLS returns a client's side of the handshake. With an authorityFile the
// certificate must be signed by it for host; otherwise the token decides.
func ClientTLS(token, authorityFile, host string) (*tls.Config, error) {
	var authorities *x509.CertPool // nil means the system's
	if authorityFile != "" {
		content, err := os.ReadFile(authorityFile)
		if err != nil {
			return nil, err
		}
		if authorities = x509.NewCertPool(); !authorities.AppendCertsFromPEM(content) {
			return nil, fmt.Errorf("%s holds no PEM certificate", authorityFile)
		}
	}
	secret, pin := split(token)
	derivedPin := sync.OnceValue(func() string {
		key, err := deriveKey(secret)
		if err != nil {
			return ""
		}
		info, _ := x509.MarshalPKIXPublicKey(key.Public()) // a P-256 key always marshals
		return pinOf(info)
	})
	verify := func(state tls.ConnectionState) error {
		leaf := state.PeerCertificates[0]
		shown := pinOf(leaf.RawSubjectPublicKeyInfo)
		if authorities == nil && (shown == pin || pin == "" && shown == derivedPin()) {
			return nil
		}
		options := x509.VerifyOptions{Roots: authorities, DNSName: host, Intermediates: x509.NewCertPool()}
		for _, intermediate := range state.PeerCertificates[1:] {
			options.Intermediates.AddCert(intermediate)
		}
		_, err := leaf.Verify(options)
		switch {
		case authorities != nil && err != nil:
			return fmt.Errorf("%w or %s: %w", ErrWrongCertificate, authorityFile, err)
		case authorities == nil && (err != nil || pin != ""):
			return fmt.Errorf("%w: the token is wrong, or this is another coordinator", ErrWrongCertificate)
		}
		return nil
	}
	// The usual check, by name and authority alone, gives way to verify.
	return &tls.Config{MinVersion: tls.VersionTLS13, InsecureSkipVerify: true, VerifyConnection: verify}, nil
}
