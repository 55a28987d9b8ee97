package layout32

// The structs of this file hold no pointer, so layout64 shares them.

// Logic is the payload of logic!.
type Logic struct {
	Logic int32 `struc:"int32" doc:"0 or 1"`
}

// Integer is the payload of integer!.
type Integer struct {
	Integer int64 `struc:"int64" doc:"two's complement"`
}

// Decimal is the payload of decimal! and percent!.
type Decimal struct {
	Decimal uint64 `struc:"uint64" c:"decimal,float" doc:"IEEE 754 double"`
}

// Char is the payload of char!.
type Char struct {
	Char uint16 `struc:"uint16" doc:"one UCS-2 unit"`
}

// Char322 is the payload of char! in 3.22.
type Char322 struct {
	Char uint32 `struc:"uint32" doc:"a code point"`
}

// REBDCI is the payload of money!: a significand of 87 bits and a power of ten.
// C compilers fill bit-fields from opposite ends in the two byte orders.
type REBDCI struct {
	M0   uint32 `struc:"uint32" doc:"significand, bits 0-31"`
	M1   uint32 `struc:"uint32" doc:"significand, bits 32-63"`
	High uint32 `struc:"uint32" bits:"m2:0-22 sign:23 exponent:24-31:signed" bigbits:"m2:9-31 sign:8 exponent:0-7:signed" doc:"significand, bits 64-86; sign; power of ten"`
}

// REBXYF is the payload of pair!, and a gob's offset or size.
type REBXYF struct {
	X uint32 `struc:"uint32" c:"x,float" doc:"IEEE 754 single"`
	Y uint32 `struc:"uint32" c:"y,float" doc:"IEEE 754 single"`
}

// REBTUP is the payload of tuple!. The header's exts holds the length.
type REBTUP struct {
	Tuple [12]byte `struc:"[12]byte" doc:"the parts, then zeros"`
}

// REBTIM is the payload of date!, and its first member that of time!.
type REBTIM struct {
	Time int64  `struc:"int64" doc:"nanoseconds"`
	Date REBYMD `doc:"day in UTC, and zone"`
}

// REBYMD is a date. The zone counts quarters of an hour.
type REBYMD struct {
	Date uint32 `struc:"uint32" bits:"zone:0-6:signed day:7-11 month:12-15 year:16-31" doc:"day in UTC, and zone"`
}

// REBTYS is the payload of typeset!.
type REBTYS struct {
	Pad  uint32 `struc:"uint32" c:"pad,unused" doc:"where a word list has its symbol"`
	Bits uint64 `struc:"uint64" doc:"bit n stands for type n"`
}

// REBWRS is the payload of a word list's entry, which has the option UNWORD.
type REBWRS struct {
	Sym     uint32 `struc:"uint32" doc:"symbol number"`
	Typeset uint64 `struc:"uint64" doc:"types allowed; bit n stands for type n"`
}

// REBSYM is the payload of an entry of the symbol table.
type REBSYM struct {
	Canon uint32 `struc:"uint32" doc:"the symbol that all its spellings share"`
	Alias uint32 `struc:"uint32" doc:"the next spelling"`
	Name  uint32 `struc:"uint32" doc:"offset of the spelling in the names"`
}

// REBALL is a payload seen as plain words.
type REBALL struct {
	Bits [3]uint32 `struc:"[3]uint32" doc:"the payload's first 12 bytes"`
}

// BitsetUnion is what a bitset keeps in the union of its REBSER.
type BitsetUnion struct {
	Not uint32 `struc:"uint32" doc:"1 if complemented"`
}

// ImageUnion is what an image keeps in the union of its REBSER.
type ImageUnion struct {
	Wide uint16 `struc:"uint16" doc:"pixels in a row"`
	High uint16 `struc:"uint16" doc:"rows"`
}

// VectorUnion is what a vector keeps in the union of its REBSER.
type VectorUnion struct {
	Size uint32 `struc:"uint32" bits:"kind:0-7 dims:8-31" doc:"element type and number of dimensions"`
}
