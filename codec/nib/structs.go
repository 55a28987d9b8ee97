package nib

import (
	"fmt"

	"github.com/rebdump/rebdump/layout"
)

// floatWord is the word read as what it is declared to be.
type floatWord struct {
	Word uint64 `c:"word,float"`
}

// member returns the word as kind k divides it.
func (k kind) member() layout.Member {
	if k == kindFloat {
		return layout.Describe[floatWord](layout.AMD64, "").Members[0]
	}
	payload := k.payload()
	if stray := k.stray(); stray.Width > 0 {
		payload = append([]layout.BitField{{Name: "unused", Bits: stray}}, payload...)
	}
	return taggedMember(payload)
}

// taggedMember returns a word with a tag and these payload fields, or with one
// undivided payload if there are none.
func taggedMember(payload []layout.BitField) layout.Member {
	if payload == nil {
		payload = []layout.BitField{{Name: "payload", Bits: layout.Bits{Width: payloadWidth}}}
	}
	tag := layout.BitField{Name: "tag", Bits: layout.Bits{Low: payloadWidth, Width: 64 - payloadWidth}}
	return layout.Member{Name: "word", Size: wordSize, BitFields: append([]layout.BitField{tag}, payload...)}
}

// Structs describes the tagged word, then each kind's view of it.
func (Model) Structs(t layout.Target) []*layout.Struct {
	structs := []*layout.Struct{{
		Name: "value", Doc: "a double, or a NaN with a tag and a payload",
		Target: t, Size: wordSize, Members: []layout.Member{taggedMember(nil)},
		Notes: []string{
			"A tag is a clear sign, an exponent of all ones, the quiet bit and a number from 1 to 6.",
			"Any NaN but the canonical one and those with the tags 7FF9 to 7FFE is an error.",
		},
	}}
	docs := [kindCount]string{
		kindFloat:   "any word that is not a NaN, and the canonical NaN 7FF8000000000000",
		kindInt:     "an unsigned 32-bit integer; a key",
		kindSymbol:  "a symbol's number; a key",
		kindRef:     "a node's number, and a place in that node",
		kindFastRef: "a fast reference",
		kindBool:    "true or false",
		kindUnit:    "no payload",
	}
	for k := range kindCount {
		s := &layout.Struct{Name: k.String(), Doc: docs[k], Target: t, Size: wordSize, Members: []layout.Member{k.member()}}
		if k != kindFloat {
			s.Doc = fmt.Sprintf("tag %04X: %s", canonicalNaN.tag()+uint16(k), s.Doc)
		}
		if k == kindSymbol || k == kindFastRef {
			s.Notes = []string{"Nib assigns this tag but never fills the payload; one 48-bit number is rebdump's ruling."}
		}
		structs = append(structs, s)
	}
	return structs
}
