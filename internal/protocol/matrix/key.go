package matrix

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"

	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Hash names a blob: an encoded instance, or a program's file.
type Hash [sha256.Size]byte

// HashOf returns a blob's name.
func HashOf(blob []byte) Hash { return sha256.Sum256(blob) }

// digest is enough of a hash to tell instances, or algorithms, apart.
type digest [16]byte

// Key identifies a task by everything that its result depends on, and nothing
// else: instance, algorithm, target and seed. They are laid side by side rather
// than hashed together, so that tasks that finish together share the store's
// pages. Stores depend on this layout.
type Key [2*len(digest{}) + 8 + 8]byte

func newKey(instance, algorithm digest, target int64, seed uint64) (key Key) {
	copy(key[:], instance[:])
	copy(key[16:], algorithm[:])
	binary.BigEndian.PutUint64(key[32:], uint64(target))
	binary.BigEndian.PutUint64(key[40:], seed)
	return key
}

// ParseKey checks a key that came over the network or from a store.
func ParseKey(raw []byte) (Key, error) {
	if len(raw) != len(Key{}) {
		return Key{}, fmt.Errorf("a task's key has %d bytes, not %d", len(Key{}), len(raw))
	}
	return Key(raw), nil
}

// InstancePrefix returns the start of the hash of the task's instance.
func (k Key) InstancePrefix() []byte { return k[:16] }

func (k Key) algorithm() digest { return digest(k[16:]) }
func (k Key) target() int64     { return int64(binary.BigEndian.Uint64(k[32:])) }
func (k Key) seed() uint64      { return binary.BigEndian.Uint64(k[40:]) }

// algorithmDigest covers all of an algorithm but its name. Stores depend on this text.
func algorithmDigest(a *pb.Algorithm) digest {
	budget := a.GetBudget()
	text := fmt.Appendf(nil, "solver %x %d\nbudget %d %d %d\n", a.GetSolver(), a.GetRevision(),
		budget.GetIterations(), budget.GetEvaluations(), budget.GetCpuNanos())
	for _, name := range slices.Sorted(maps.Keys(a.GetParams())) {
		text = fmt.Appendf(text, "param %x %x\n", name, a.GetParams()[name])
	}
	if program := a.GetProgram(); program != nil {
		text = fmt.Appendf(text, "command %x %x %d\n", program.GetCommand(), program.GetFormat(), program.GetMemoryBytes())
		for _, file := range program.GetFiles() {
			text = fmt.Appendf(text, "file %x %x\n", file.GetPath(), file.GetHash())
		}
	}
	hash := HashOf(text)
	return digest(hash[:])
}
