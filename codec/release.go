package codec

import (
	"fmt"
	"strings"
)

// A Release is a version of Rebol whose memory layout is known. The zero
// Release is 3.10, the default.
type Release uint8

// The known releases of Oldes' Rebol 3.
const (
	Rebol310 Release = iota
	Rebol322
	releaseCount
)

// Releases returns the known releases, oldest first.
func Releases() []Release { return []Release{Rebol310, Rebol322} }

// ParseRelease returns the release with a name such as "3.22", or with the
// full version that was measured, such as "3.22.1".
func ParseRelease(name string) (Release, error) {
	var known []string
	for _, r := range Releases() {
		if facts := r.facts(); name == facts.name || name == facts.version {
			return r, nil
		}
		known = append(known, r.String())
	}
	return Rebol310, fmt.Errorf("unknown profile %q: use %s", name, strings.Join(known, " or "))
}

// String returns the release's name, such as "3.10".
func (r Release) String() string {
	if r >= releaseCount {
		return fmt.Sprintf("Release(%d)", uint8(r))
	}
	return r.facts().name
}

// releaseFacts is all that tells one release from another, apart from the
// structs that it replaces in the catalogue. The codec reads these facts and
// never asks which release it has.
type releaseFacts struct {
	name, version string
	symbols       string // the fixed ones, separated by white space
	types         int    // how many of them name datatypes
	structs       func() []structEntry

	extended   bool // its values need the later notation: hash!, characters past U+FFFF
	maxChar    rune
	surrogates bool // a character may be one
	utf8       bool // text is UTF-8, and positions count bytes

	hashedPairs int  // a map has hash slots from this many pairs
	protectKeys bool // a map's text and binary keys have PROT

	sharedSpecs  bool   // a struct's fields hang from its spec, which equal structs share
	missingField string // the type of struct field that the release lacks

	eventTypes int    // how many of eventTypeNames it has
	namedKeys  int    // how many of keyNames it has
	keyShift   uint   // a key event's data has a named key this far up; 0 if it cannot
	caughtBias uint32 // added to the num of a throw that try/all caught; 0 if nothing is

	taskRecorded bool // a real task! was measured
}

func (r Release) facts() releaseFacts {
	if r == Rebol322 {
		return releaseFacts{
			name: "3.22", version: "3.22.1", symbols: fixedSymbols322, types: 58, structs: structs322,
			extended: true, maxChar: maxCodePoint, utf8: true,
			hashedPairs: 18, protectKeys: true,
			sharedSpecs: true, missingField: "pointer",
			eventTypes: 47, namedKeys: 33, caughtBias: 100000,
			taskRecorded: true,
		}
	}
	return releaseFacts{
		name: "3.10", version: "3.10.2", symbols: fixedSymbols310, types: 57, structs: structs310,
		maxChar: 0xFFFF, surrogates: true,
		missingField: "rebval!",
		eventTypes:   44, namedKeys: 22, keyShift: 16,
	}
}

// other returns the release to suggest where r will not do.
func (r Release) other() Release { return (r + 1) % releaseCount }
