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
		out = append(binary.AppendVarint(out, int64(len(name))), name...)
	}
	return out
}

// absentBits marks a generator parameter that the header lacks; it is a NaN.
const absentBits = math.MaxUint64

func (in *Instance) appendNumbers(out []byte) []byte {
	d := in.data
	sizes := []int64{int64(in.Size()), int64(len(d.Setups)), int64(d.TimeDecimals), int64(d.WeightDecimals)}
	for _, values := range [][]int64{sizes, d.Processing, d.Weights, d.Due, d.Setups} {
		for _, value := range values {
			out = binary.AppendVarint(out, value)
		}
	}
	return out
}

var errDamaged = errors.New("the encoded instance is damaged")

// Decode is the inverse of Encode.
func Decode(encoded []byte) (*Instance, error) {
	r := varints{rest: encoded}
	sizes := r.take(4)
	if r.damaged {
		return nil, errDamaged
	}
	n := sizes[0]
	data := Data{
		Processing: r.take(n), Weights: r.take(n), Due: r.take(n), Setups: r.take(sizes[1]),
		TimeDecimals: int(sizes[2]), WeightDecimals: int(sizes[3]),
	}
	keys := HeaderKeys()
	for i, value := range r.take(int64(len(keys))) {
		if uint64(value) == absentBits {
			continue
		}
		if data.Header == nil {
			data.Header = Header{}
		}
		data.Header[keys[i]] = math.Float64frombits(uint64(value))
	}
	for len(r.rest) > 0 && !r.damaged {
		length := r.take(1)
		if r.damaged || length[0] < 0 || length[0] > int64(len(r.rest)) {
			return nil, errDamaged
		}
		data.JobNames = append(data.JobNames, string(r.rest[:length[0]]))
		r.rest = r.rest[length[0]:]
	}
	if r.damaged {
		return nil, errDamaged
	}
	return New(data)
}

type varints struct {
	rest    []byte
	damaged bool
}

func (r *varints) take(count int64) []int64 {
	if count < 0 || count > int64(len(r.rest)) {
		r.damaged = true
	}
	if r.damaged || count == 0 {
		return nil
	}
	values := make([]int64, count)
	for i := range values {
		value, size := binary.Varint(r.rest)
		if size <= 0 {
			r.damaged = true
			return nil
		}
		values[i], r.rest = value, r.rest[size:]
	}
	return values
}
