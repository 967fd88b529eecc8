package security

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func newSource(t *testing.T) Source {
	return Source{KeyFile: filepath.Join(t.TempDir(), "sweep.db.key")}
}

func writeCertificate(t *testing.T, identity Identity) (path string) {
	path = filepath.Join(t.TempDir(), "certificate.pem")
	block := &pem.Block{Type: "CERTIFICATE", Bytes: identity.Certificate.Leaf.Raw}
	Check(t, os.WriteFile(path, pem.EncodeToMemory(block), 0o600))
	return path
}

// verify returns a client's verdict on a server. Package connect tests whole handshakes.
func verify(client *tls.Config, server Identity) error {
	return client.VerifyConnection(tls.ConnectionState{PeerCertificates: []*x509.Certificate{server.Certificate.Leaf}})
}

func expectWrongCertificate(t *testing.T, what string, err error) {
	t.Helper()
	if !errors.Is(err, ErrWrongCertificate) {
		t.Errorf("%s: got %v, want a wrong certificate", what, err)
	}
}

func TestTokensMatchByTheirSecretAlone(t *testing.T) {
	matchesByToken := map[string]bool{
		"wtg1.a.b.pin":   true,
		"wtg1.a.b.other": true,
		"a.b":            true,
		"wtg1.a.c.pin":   false,
		"wtg1.a.b":       false,
		"a.b.pin":        false,
		"":               false,
	}
	for token, want := range matchesByToken {
		Equal(t, token, Matches(token, "wtg1.a.b.pin"), want)
	}
}

func TestAnIdentityIsMadeOnceAndKeptPrivate(t *testing.T) {
	source := newSource(t)
	token := Must(source.Load())(t).Token
	Equal(t, "the form of "+token, regexp.MustCompile(`^wtg1\.[A-Z2-7]{26}\.[0-9a-f]{32}$`).MatchString(token), true)

	Check(t, os.Chmod(source.KeyFile, 0o644))
	Equal(t, "the token, loaded again", Must(source.Load())(t).Token, token)
	Equal(t, "the key file's mode", Must(os.Stat(source.KeyFile))(t).Mode().Perm(), 0o600)

	source.Token = token
	Equal(t, "the token, given back", Must(source.Load())(t).Token, token)
	source.Token = Must(newSource(t).Load())(t).Token
	_, err := source.Load()
	Fails(t, err, "another coordinator's token")
}

func TestADamagedKeyFileIsNotReplaced(t *testing.T) {
	source := newSource(t)
	Must(source.Load())(t)
	whole := Must(os.ReadFile(source.KeyFile))(t)
	_, withoutSecret := pem.Decode(whole)

	for _, content := range [][]byte{nil, whole[:len(whole)/2], withoutSecret} {
		Check(t, os.WriteFile(source.KeyFile, content, 0o600))
		_, err := source.Load()
		Fails(t, err, "is damaged")
	}
}

func TestAMadeTokenAdmitsOnlyItsCoordinator(t *testing.T) {
	ours := Must(newSource(t).Load())(t)
	other := Must(newSource(t).Load())(t)

	client := Must(ClientTLS(ours.Token, "", "any-name"))(t)
	Check(t, verify(client, ours))
	expectWrongCertificate(t, "another coordinator", verify(client, other))
}

func TestAChosenTokenDecidesTheKey(t *testing.T) {
	// Releases must agree on this. It was computed with Python's hashlib and openssl.
	const token, pin = "correct horse", "c8a7d375bcd31fed8a7de0ac9f954633"
	ours := Must(Source{Token: token}.Load())(t)
	Equal(t, "token", ours.Token, token)
	Equal(t, "pin", pinOf(ours.Certificate.Leaf.RawSubjectPublicKeyInfo), pin)

	client := Must(ClientTLS(token, "", "localhost"))(t)
	Check(t, verify(client, ours))
	expectWrongCertificate(t, "another coordinator", verify(client, Must(newSource(t).Load())(t)))
}

func TestAUsersCertificateIsShownAndPinned(t *testing.T) {
	issuer := newSource(t)
	issued := Must(issuer.Load())(t)
	source := newSource(t)
	source.CertificateFile = writeCertificate(t, issued)
	source.PrivateKeyFile = issuer.KeyFile

	for _, token := range []string{"", "chosen"} {
		source.Token = token
		identity := Must(source.Load())(t)
		Equal(t, "the certificate is the user's", identity.Certificate.Leaf.Equal(issued.Certificate.Leaf), true)
		Equal(t, "the secret is the user's", Matches(identity.Token, token), token != "")
		Check(t, verify(Must(ClientTLS(identity.Token, "", "any-name"))(t), identity))
	}
}

func TestAnAuthorityOverridesTheToken(t *testing.T) {
	signed := Must(newSource(t).Load())(t)
	pinned := Must(newSource(t).Load())(t)
	authority := writeCertificate(t, signed)

	client := Must(ClientTLS(pinned.Token, authority, "localhost"))(t)
	Check(t, verify(client, signed))
	expectWrongCertificate(t, "pinned but not signed", verify(client, pinned))

	client = Must(ClientTLS(signed.Token, authority, "elsewhere.invalid"))(t)
	expectWrongCertificate(t, "signed for another host", verify(client, signed))

	Check(t, os.WriteFile(authority, []byte("text"), 0o600))
	_, err := ClientTLS("", authority, "localhost")
	Fails(t, err, "holds no PEM certificate")
}
