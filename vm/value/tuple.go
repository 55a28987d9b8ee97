package value

import "encoding/binary"

// MaxTuple is the most parts that a tuple! holds.
const MaxTuple = 12

// A Tuple is up to twelve bytes. Parts from Len on are zero.
type Tuple struct {
	Parts [MaxTuple]byte
	Len   int // as stored; the language treats less than 3 as 3
}

// TupleOf returns the tuple! of the first twelve parts.
func TupleOf(parts ...byte) Value {
	var t Tuple
	t.Len = copy(t.Parts[:], parts)
	return t.Value()
}

// Value returns the tuple as a tuple!.
func (t Tuple) Value() Value {
	return Value{
		head:  uint32(KindTuple) | uint32(min(max(t.Len, 0), MaxTuple))<<16,
		n:     int64(binary.LittleEndian.Uint64(t.Parts[:8])),
		index: binary.LittleEndian.Uint32(t.Parts[8:]),
	}
}

// Tuple returns the parts of a tuple!.
func (v Value) Tuple() Tuple {
	t := Tuple{Len: int(v.head >> 16)}
	binary.LittleEndian.PutUint64(t.Parts[:8], uint64(v.n))
	binary.LittleEndian.PutUint32(t.Parts[8:], v.index)
	return t
}
