package problem

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"math"
)

// Fingerprint identifies the problem itself: its numbers and units, whatever
// its header and job names. Reference values attach to it.
func (in *Instance) Fingerprint() string {
	digest := sha256.Sum256(in.appendNumbers(nil))
	return hex.EncodeToString(digest[:16])
}

// Encode returns the whole instance in a compact form that never changes:
// stores and task keys depend on it.
func (in *Instance) Encode() []byte {
	out := in.appendNumbers(nil)
	for _, key := range HeaderKeys() {
		bits := uint64(absentBits)
		if value, ok := in.data.Header[key]; ok {
			bits = math.Float64bits(value)
		}
		out = binary.AppendVarint(out, int64(bits))
	}
	for _, name := range in.data.JobNames {
		out = binary.AppendVarint(out, int64(len(name)))
		out = append(out, name...)
	}
	return out
}

// absentBits marks a generator parameter that the header lacks; it is a NaN.
const absentBits = math.MaxUint64

// appendNumbers writes the sizes and the values, in the order in which Decode reads them.
func (in *Instance) appendNumbers(out []byte) []byte {
	d := in.data
	sizes := []int64{int64(in.Size()), int64(len(d.Setups)), int64(d.TimeDecimals), int64(d.WeightDecimals)}
	if in.HasReleases() {
		// A decoder that knows no release dates refuses this, rather than solve another problem.
		sizes[0] = -sizes[0]
	}
	for _, values := range [][]int64{sizes, d.Processing, d.Weights, d.Due, d.Setups, d.Release} {
		for _, value := range values {
			out = binary.AppendVarint(out, value)
		}
	}
	return out
}

var errDamaged = errors.New("the encoded instance is damaged")

// Decode is the inverse of Encode.
func Decode(encoded []byte) (*Instance, error) {
	r := decoder{rest: encoded}
	jobs := r.number()
	hasReleases := jobs < 0
	jobs = max(jobs, -jobs)
	setups := r.number()

	var data Data
	data.TimeDecimals = int(r.number())
	data.WeightDecimals = int(r.number())
	data.Processing = r.numbers(jobs)
	data.Weights = r.numbers(jobs)
	data.Due = r.numbers(jobs)
	data.Setups = r.numbers(setups)
	if hasReleases {
		data.Release = r.numbers(jobs)
	}
	data.Header = r.header()
	for len(r.rest) > 0 {
		data.JobNames = append(data.JobNames, r.text())
	}

	if r.damaged {
		return nil, errDamaged
	}
	return New(data)
}

// decoder reads an encoded instance from the front. After a fault, it has nothing left and returns zero values.
type decoder struct {
	rest    []byte
	damaged bool
}

func (r *decoder) fail() {
	r.damaged = true
	r.rest = nil
}

// canHold reports whether enough is left for count values of at least a byte each.
func (r *decoder) canHold(count int64) bool { return count >= 0 && count <= int64(len(r.rest)) }

func (r *decoder) number() int64 {
	value, size := binary.Varint(r.rest)
	if size <= 0 {
		r.fail()
		return 0
	}
	r.rest = r.rest[size:]
	return value
}

// numbers returns nil for a count of 0.
func (r *decoder) numbers(count int64) []int64 {
	if count == 0 {
		return nil
	}
	if !r.canHold(count) {
		r.fail()
		return nil
	}

	values := make([]int64, count)
	for i := range values {
		values[i] = r.number()
	}
	return values
}

func (r *decoder) text() string {
	length := r.number()
	if !r.canHold(length) {
		r.fail()
		return ""
	}
	text := string(r.rest[:length])
	r.rest = r.rest[length:]
	return text
}

// header returns nil if every parameter is absent.
func (r *decoder) header() Header {
	header := Header{}
	for _, key := range HeaderKeys() {
		bits := uint64(r.number())
		if bits != absentBits {
			header[key] = math.Float64frombits(bits)
		}
	}
	if len(header) == 0 {
		return nil
	}
	return header
}
