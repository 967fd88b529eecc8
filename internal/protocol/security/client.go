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
	verify := verifyByToken(token, host)
	if authorityFile != "" {
		var err error
		verify, err = verifyByAuthority(authorityFile, host)
		if err != nil {
			return nil, err
		}
	}
	// The usual check, by name and authority alone, gives way to verify.
	return &tls.Config{MinVersion: tls.VersionTLS13, InsecureSkipVerify: true, VerifyConnection: verify}, nil
}

// verifier decides whether a server is the coordinator.
type verifier func(tls.ConnectionState) error

func verifyByAuthority(authorityFile, host string) (verifier, error) {
	content, err := os.ReadFile(authorityFile)
	if err != nil {
		return nil, err
	}
	authorities := x509.NewCertPool()
	if ok := authorities.AppendCertsFromPEM(content); !ok {
		return nil, fmt.Errorf("%s holds no PEM certificate", authorityFile)
	}

	return func(state tls.ConnectionState) error {
		if err := verifyChain(state, authorities, host); err != nil {
			return fmt.Errorf("%w or %s: %w", ErrWrongCertificate, authorityFile, err)
		}
		return nil
	}, nil
}

// verifyByToken admits only the key that the token pins. A token with no pin admits
// the key derived from it, or a certificate for host that the system trusts.
func verifyByToken(token, host string) verifier {
	secret, pin := splitToken(token)
	derivedPin := sync.OnceValue(func() string { return derivePin(secret) })

	admits := func(state tls.ConnectionState) bool {
		shown := pinOf(state.PeerCertificates[0].RawSubjectPublicKeyInfo)
		if pin != "" {
			return shown == pin
		}
		return shown == derivedPin() || verifyChain(state, nil, host) == nil
	}
	return func(state tls.ConnectionState) error {
		if !admits(state) {
			return fmt.Errorf("%w: the token is wrong, or this is another coordinator", ErrWrongCertificate)
		}
		return nil
	}
}

// derivePin returns "", which matches no key, if none can be derived.
func derivePin(secret string) string {
	key, err := deriveKey(secret)
	if err != nil {
		return ""
	}
	info, _ := x509.MarshalPKIXPublicKey(key.Public()) // a P-256 key always marshals
	return pinOf(info)
}

// verifyChain is the usual check. Nil authorities are the system's.
func verifyChain(state tls.ConnectionState, authorities *x509.CertPool, host string) error {
	leaf := state.PeerCertificates[0]
	intermediates := x509.NewCertPool()
	for _, certificate := range state.PeerCertificates[1:] {
		intermediates.AddCert(certificate)
	}
	_, err := leaf.Verify(x509.VerifyOptions{Roots: authorities, DNSName: host, Intermediates: intermediates})
	return err
}
