package security

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"net"
	"os"
	"time"
)

// deriveKey is slow on purpose: anyone can see the public key and test guesses against it.
func deriveKey(secret string) (*ecdsa.PrivateKey, error) {
	const (
		salt        = "wtgrid coordinator key"
		rounds      = 600_000
		scalarBytes = 32
	)
	scalar, err := pbkdf2.Key(sha256.New, secret, []byte(salt), rounds, scalarBytes)
	if err != nil {
		return nil, err
	}
	scalar[0] &= 0x7f // keeps it below the curve's order
	return ecdsa.ParseRawPrivateKey(elliptic.P256(), scalar)
}

// selfSign is given P-256 keys because browsers, which show the live page, take no Ed25519.
func selfSign(key *ecdsa.PrivateKey) (tls.Certificate, error) {
	now := time.Now()
	template := &x509.Certificate{
		Subject:     pkix.Name{CommonName: "wtgrid coordinator"},
		NotBefore:   now.AddDate(0, 0, -1),
		NotAfter:    now.AddDate(30, 0, 0),
		KeyUsage:    x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
		DNSNames:    []string{"localhost"},
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1), net.IPv6loopback},
	}
	if host, err := os.Hostname(); err == nil {
		template.DNSNames = append(template.DNSNames, host)
	}

	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		return tls.Certificate{}, err
	}
	leaf, err := x509.ParseCertificate(der)
	if err != nil {
		return tls.Certificate{}, err
	}
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key, Leaf: leaf}, nil
}
