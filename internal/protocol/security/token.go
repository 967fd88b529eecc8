// Package security lets a coordinator and its clients recognise each other
// with one shared string, the token.
//
// A token that the coordinator made is wtg1.SECRET.PIN. The secret admits the
// client; the pin is the hash of the coordinator's public key, and so admits the
// coordinator. A token that a user chose has no pin, and the coordinator's key is
// then derived from it. Clients send the token only after checking the key.
package security

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"strings"
)

// TokenVariable is the environment variable that gives the token.
const TokenVariable = "WTGRID_TOKEN"

const (
	tokenPrefix = "wtg1."
	pinBytes    = 16
)

func joinToken(secret, pin string) string { return tokenPrefix + secret + "." + pin }

// splitToken returns a token's secret, and its pin if it has one.
func splitToken(token string) (secret, pin string) {
	rest, hasPrefix := strings.CutPrefix(token, tokenPrefix)
	dot := strings.LastIndexByte(rest, '.')
	if !hasPrefix || dot < 0 {
		return token, ""
	}
	return rest[:dot], rest[dot+1:]
}

func pinOf(publicKeyInfo []byte) string {
	hash := sha256.Sum256(publicKeyInfo)
	return hex.EncodeToString(hash[:pinBytes])
}

// Matches compares a token's secret with the one expected, in constant time.
func Matches(token, expected string) bool {
	return subtle.ConstantTimeCompare(secretHash(token), secretHash(expected)) == 1
}

// secretHash gives all secrets one length, which a comparison would otherwise betray.
func secretHash(token string) []byte {
	secret, _ := splitToken(token)
	hash := sha256.Sum256([]byte(secret))
	return hash[:]
}
