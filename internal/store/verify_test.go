package store

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"

	bolt "go.etcd.io/bbolt"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
)

func checkRefused(t *testing.T, content []byte, want string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "other.db")
	Check(t, os.WriteFile(path, content, 0o600))

	_, err := Open(path)
	Fails(t, err, path, want)
	Equal(t, "unusable", errors.Is(err, ErrUnusable), true)
	Equal(t, "untouched", bytes.Equal(Must(os.ReadFile(path))(t), content), true)
}

func TestWhatIsNoWholeStoreIsRefusedAndLeftAlone(t *testing.T) {
	path, m := filled(t)
	checkRefused(t, nil, "the file is empty")
	checkRefused(t, bytes.Repeat([]byte("instance,objective\n"), 3000), "not a wtgrid store")

	whole := Must(os.ReadFile(path))(t)
	for _, size := range []int{1, 4096, 8192, 20_000, 60_000} {
		checkRefused(t, whole[:size], "cut off")
	}

	foreign := editedBy(t, path+"2", func(tx *bolt.Tx) error {
		_, err := tx.CreateBucket([]byte("other"))
		return err
	})
	checkRefused(t, foreign, "not a wtgrid store")

	key := m.Key(m.Task(0))
	lacking := editedBy(t, path, func(tx *bolt.Tx) error { return tx.Bucket(resultsBucket).Delete(key[:]) })
	checkRefused(t, lacking, "holds 599 of 600 results")

	newer := editedBy(t, path, func(tx *bolt.Tx) error { return putMetaNumber(tx, formatKey, 3) })
	checkRefused(t, newer, "format 3, from a newer wtgrid")
}

// Damage either is noticed, or lies where nothing is kept.
func TestDamageNeverCrashesOrMisreads(t *testing.T) {
	const trials = 1500
	path, m := filled(t)
	whole := Must(os.ReadFile(path))(t)
	pageSize := os.Getpagesize()
	usedPages := len(bytes.TrimRight(whole, "\x00"))/pageSize + 1

	source := random.New(1)
	flipBit := func(p []byte) { p[source.IntN(pageSize)] ^= 1 << source.IntN(8) }
	// A page starts with its header and its first pointers.
	misdirect := func(p []byte) { p[source.IntN(64)] = byte(source.IntN(usedPages)) }
	zero := func(p []byte) { clear(p) }
	scramble := func(p []byte) {
		for i := range p {
			p[i] = byte(source.Uint64())
		}
	}
	damages := []func([]byte){flipBit, misdirect, zero, scramble}

	noticed := 0
	for trial := range trials {
		content := bytes.Clone(whole)
		id := metaPages + source.IntN(usedPages-metaPages)
		damage := damages[trial%len(damages)]
		damage(content[id*pageSize:][:pageSize])
		Check(t, os.Remove(path))
		Check(t, os.WriteFile(path, content, 0o600))

		s, err := OpenReadOnly(path)
		if errors.Is(err, ErrUnusable) {
			noticed++
			continue
		}
		if err != nil {
			t.Fatalf("trial %d: %v", trial, err)
		}
		checkWhole(t, s, m)
		checkBlobsAreRightOrRefused(t, s, m)
		Check(t, s.Close())
	}
	Equal(t, "most damage is noticed", noticed > trials/2, true)
}
