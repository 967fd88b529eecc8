package security

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
)

const (
	secretBlockType = "WTGRID SECRET"
	ownerOnly       = 0o600
)

// keyFile is what a coordinator made for itself. On disk it is three PEM blocks: secret, certificate and key.
type keyFile struct {
	secret      string
	certificate tls.Certificate
}

func loadOrCreateKeyFile(path string) (keyFile, error) {
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		content, err = createKeyFile(path)
	}
	if err != nil {
		return keyFile{}, err
	}

	first, _ := pem.Decode(content)
	hasSecret := first != nil && first.Type == secretBlockType && len(first.Bytes) > 0
	certificate, err := tls.X509KeyPair(content, content)
	if err != nil || !hasSecret {
		return keyFile{}, fmt.Errorf("%s is damaged; remove it to get a new token", path)
	}

	if err := os.Chmod(path, ownerOnly); err != nil {
		return keyFile{}, err
	}
	return keyFile{secret: string(first.Bytes), certificate: certificate}, nil
}

func createKeyFile(path string) (content []byte, err error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	certificate, err := selfSign(key)
	if err != nil {
		return nil, err
	}
	encodedKey, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return nil, err
	}

	content = slices.Concat(
		pem.EncodeToMemory(&pem.Block{Type: secretBlockType, Bytes: []byte(rand.Text())}),
		pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate.Leaf.Raw}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: encodedKey}),
	)
	return content, atomicfile.WriteBytes(path, ownerOnly, content)
}
