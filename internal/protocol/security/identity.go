// Package security lets a coordinator and its clients recognise each other
// with one shared string, the token.
//
// A token that the coordinator made is wtg1.SECRET.PIN. The secret admits the
// client; the pin is the hash of the coordinator's public key, and so admits the
// coordinator. A token that a user chose has no pin, and the coordinator's key is
// then derived from it. Clients send the token only after checking the key.
package security

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/hex"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
)

// TokenVariable is the environment variable that gives the token.
const TokenVariable = "WTGRID_TOKEN"

const (
	tokenPrefix = "wtg1"
	secretBlock = "WTGRID SECRET"
)

// split returns a token's secret, and its pin if it has one.
func split(token string) (secret, pin string) {
	rest, made := strings.CutPrefix(token, tokenPrefix+".")
	if dot := strings.LastIndexByte(rest, '.'); made && dot >= 0 {
		return rest[:dot], rest[dot+1:]
	}
	return token, ""
}

func pinOf(publicKeyInfo []byte) string {
	hash := sha256.Sum256(publicKeyInfo)
	return hex.EncodeToString(hash[:16])
}

// Matches compares a token's secret with the one expected, in constant time.
func Matches(token, expected string) bool {
	secret, _ := split(token)
	wanted, _ := split(expected)
	given, want := sha256.Sum256([]byte(secret)), sha256.Sum256([]byte(wanted))
	return subtle.ConstantTimeCompare(given[:], want[:]) == 1
}

// Identity is what a coordinator shows, and the token that it expects.
type Identity struct {
	Certificate tls.Certificate
	Token       string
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
	secret, pin := split(s.Token)
	var certificate tls.Certificate
	var err error
	if s.CertificateFile != "" {
		if certificate, err = tls.LoadX509KeyPair(s.CertificateFile, s.PrivateKeyFile); err != nil {
			return Identity{}, fmt.Errorf("cannot load the certificate %s: %w", s.CertificateFile, err)
		}
	}
	switch {
	case secret == "" || pin != "" && certificate.Leaf == nil:
		saved, savedSecret, err := s.loadSaved()
		if err != nil {
			return Identity{}, err
		}
		if certificate.Leaf == nil {
			certificate = saved
		}
		if secret == "" {
			secret = savedSecret
		}
	case certificate.Leaf == nil:
		certificate, err = selfSign(deriveKey(secret))
		return Identity{Certificate: certificate, Token: secret}, err
	}
	actual := pinOf(certificate.Leaf.RawSubjectPublicKeyInfo)
	if pin != "" && pin != actual {
		return Identity{}, errors.New(TokenVariable + " holds another coordinator's token; unset it")
	}
	return Identity{Certificate: certificate, Token: tokenPrefix + "." + secret + "." + actual}, nil
}

func (s Source) loadSaved() (tls.Certificate, string, error) {
	content, err := os.ReadFile(s.KeyFile)
	if errors.Is(err, fs.ErrNotExist) {
		if content, err = newKeyFile(); err == nil {
			err = atomicfile.WriteBytes(s.KeyFile, 0o600, content)
		}
	}
	if err != nil {
		return tls.Certificate{}, "", err
	}
	secret, _ := pem.Decode(content)
	certificate, err := tls.X509KeyPair(content, content)
	if err != nil || secret == nil || secret.Type != secretBlock || len(secret.Bytes) == 0 {
		return certificate, "", fmt.Errorf("%s is damaged; remove it to get a new token", s.KeyFile)
	}
	return certificate, string(secret.Bytes), os.Chmod(s.KeyFile, 0o600)
}

func newKeyFile() (content []byte, err error) {
	certificate, err := selfSign(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	if err != nil {
		return nil, err
	}
	key, err := x509.MarshalPKCS8PrivateKey(certificate.PrivateKey)
	for _, block := range []pem.Block{
		{Type: secretBlock, Bytes: []byte(rand.Text())}, {Type: "CERTIFICATE", Bytes: certificate.Leaf.Raw}, {Type: "PRIVATE KEY", Bytes: key},
	} {
		content = append(content, pem.EncodeToMemory(&block)...)
	}
	return content, err
}

// deriveKey is slow on purpose: anyone can see the public key and test guesses against it.
func deriveKey(secret string) (*ecdsa.PrivateKey, error) {
	const rounds = 600_000
	scalar, err := pbkdf2.Key(sha256.New, secret, []byte("wtgrid coordinator key"), rounds, 32)
	if err != nil {
		return nil, err
	}
	scalar[0] &= 0x7f // keeps it below the curve's order
	return ecdsa.ParseRawPrivateKey(elliptic.P256(), scalar)
}

// selfSign uses P-256 because browsers, which show the live page, take no Ed25519.
func selfSign(key *ecdsa.PrivateKey, err error) (tls.Certificate, error) {
	if err != nil {
		return tls.Certificate{}, err
	}
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "wtgrid coordinator"}, NotBefore: time.Now().AddDate(0, 0, -1), NotAfter: time.Now().AddDate(30, 0, 0),
		KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
		DNSNames: []string{"localhost"}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1), net.IPv6loopback},
	}
	if host, err := os.Hostname(); err == nil {
		template.DNSNames = append(template.DNSNames, host)
	}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		return tls.Certificate{}, err
	}
	leaf, err := x509.ParseCertificate(der)
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key, Leaf: leaf}, err
}

// TLS returns the server's side of the handshake.
func (i Identity) TLS() *tls.Config {
	return &tls.Config{Certificates: []tls.Certificate{i.Certificate}, MinVersion: tls.VersionTLS13}
}
