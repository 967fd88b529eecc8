package security

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
)

// Identity is what a coordinator shows, and the token that it expects.
type Identity struct {
	Certificate tls.Certificate
	Token       string
}

// TLS returns the server's side of the handshake.
func (i Identity) TLS() *tls.Config {
	return &tls.Config{Certificates: []tls.Certificate{i.Certificate}, MinVersion: tls.VersionTLS13}
}

// Source says where a coordinator's identity comes from.
type Source struct {
	// KeyFile keeps the certificate, key and secret that the coordinator made for itself.
	KeyFile string
	// Token, if set, is the user's choice.
	Token string
	// CertificateFile and PrivateKeyFile, if set, hold the user's own certificate.
	CertificateFile, PrivateKeyFile string
}

// Load returns the identity, making and saving one the first time.
func (s Source) Load() (Identity, error) {
	secret, pin := splitToken(s.Token)
	switch {
	case s.CertificateFile != "":
		return s.loadWithOwnCertificate(secret, pin)
	case secret != "" && pin == "":
		return derivedIdentity(secret)
	}

	saved, err := loadOrCreateKeyFile(s.KeyFile)
	if err != nil {
		return Identity{}, err
	}
	return pinnedIdentity(saved.certificate, cmp.Or(secret, saved.secret), pin)
}

func (s Source) loadWithOwnCertificate(secret, pin string) (Identity, error) {
	certificate, err := tls.LoadX509KeyPair(s.CertificateFile, s.PrivateKeyFile)
	if err != nil {
		return Identity{}, fmt.Errorf("cannot load the certificate %s: %w", s.CertificateFile, err)
	}
	if secret == "" {
		saved, err := loadOrCreateKeyFile(s.KeyFile)
		if err != nil {
			return Identity{}, err
		}
		secret = saved.secret
	}
	return pinnedIdentity(certificate, secret, pin)
}

// derivedIdentity is that of a token that the user chose.
func derivedIdentity(secret string) (Identity, error) {
	key, err := deriveKey(secret)
	if err != nil {
		return Identity{}, err
	}
	certificate, err := selfSign(key)
	if err != nil {
		return Identity{}, err
	}
	return Identity{Certificate: certificate, Token: secret}, nil
}

// pinnedIdentity makes the token for a certificate. A pin that the user gave must be that certificate's.
func pinnedIdentity(certificate tls.Certificate, secret, givenPin string) (Identity, error) {
	pin := pinOf(certificate.Leaf.RawSubjectPublicKeyInfo)
	if givenPin != "" && givenPin != pin {
		return Identity{}, errors.New(TokenVariable + " holds another coordinator's token; unset it")
	}
	return Identity{Certificate: certificate, Token: joinToken(secret, pin)}, nil
}
