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

// digest is the start of a hash: enough to tell instances, or algorithms, apart.
type digest [digestBytes]byte

// Where a Key's parts lie. Stores depend on this layout. Numbers are big-endian.
const (
	digestBytes = 16
	numberBytes = 8

	instanceOffset  = 0
	algorithmOffset = instanceOffset + digestBytes
	targetOffset    = algorithmOffset + digestBytes
	seedOffset      = targetOffset + numberBytes
	keyBytes        = seedOffset + numberBytes
)

// Key identifies a task by everything that its result depends on, and nothing
// else: instance, algorithm, target and seed. They are laid side by side rather
// than hashed together, so that tasks that finish together lie in the same pages
// of the store.
type Key [keyBytes]byte

func newKey(instance, algorithm digest, target int64, seed uint64) Key {
	var key Key
	copy(key[instanceOffset:], instance[:])
	copy(key[algorithmOffset:], algorithm[:])
	binary.BigEndian.PutUint64(key[targetOffset:], uint64(target))
	binary.BigEndian.PutUint64(key[seedOffset:], seed)
	return key
}

// ParseKey checks a key that came over the network or from a store.
func ParseKey(raw []byte) (Key, error) {
	if len(raw) != keyBytes {
		return Key{}, fmt.Errorf("a task's key has %d bytes, not %d", keyBytes, len(raw))
	}
	return Key(raw), nil
}

// InstancePrefix returns the start of the hash of the task's instance.
func (k Key) InstancePrefix() []byte { return k[instanceOffset:algorithmOffset] }

func (k Key) instance() digest  { return digest(k[instanceOffset:]) }
func (k Key) algorithm() digest { return digest(k[algorithmOffset:]) }
func (k Key) target() int64     { return int64(binary.BigEndian.Uint64(k[targetOffset:])) }
func (k Key) seed() uint64      { return binary.BigEndian.Uint64(k[seedOffset:]) }

// algorithmDigest covers all of an algorithm but its name. Stores depend on this text.
func algorithmDigest(a *pb.Algorithm) digest {
	text := fmt.Appendf(nil, "solver %x %d\n", a.GetSolver(), a.GetRevision())

	b := a.GetBudget()
	text = fmt.Appendf(text, "budget %d %d %d\n", b.GetIterations(), b.GetEvaluations(), b.GetCpuNanos())

	for _, name := range slices.Sorted(maps.Keys(a.GetParams())) {
		text = fmt.Appendf(text, "param %x %x\n", name, a.GetParams()[name])
	}
	if p := a.GetProgram(); p != nil {
		text = fmt.Appendf(text, "command %x %x %d\n", p.GetCommand(), p.GetFormat(), p.GetMemoryBytes())
		for _, file := range p.GetFiles() {
			text = fmt.Appendf(text, "file %x %x\n", file.GetPath(), file.GetHash())
		}
	}

	hash := HashOf(text)
	return digest(hash[:])
}

func (m *Matrix) fingerprint() string {
	hash := sha256.New()
	for i, in := range m.Instances {
		_, _ = fmt.Fprintf(hash, "instance %x %x %d\n", in.GetName(), in.GetHash(), m.Target(i))
	}
	for i, a := range m.Algorithms {
		_, _ = fmt.Fprintf(hash, "algorithm %x %x %d\n", a.GetName(), m.variants[i].digest, m.Runs(i))
		for _, jobs := range slices.Sorted(maps.Keys(m.sized[i])) {
			_, _ = fmt.Fprintf(hash, "budget %d %x\n", jobs, m.sized[i][jobs].digest)
		}
		for _, value := range a.GetReported().GetValues() {
			_, _ = fmt.Fprintln(hash, value.Instance, value.Objective, value.Fraction, value.Sequence)
		}
	}
	_ = binary.Write(hash, binary.BigEndian, m.Seeds) // a hash takes all that is written
	_ = binary.Write(hash, binary.BigEndian, m.Only)
	return fmt.Sprintf("%x", hash.Sum(nil)[:digestBytes])
}
