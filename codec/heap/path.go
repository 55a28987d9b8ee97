package heap

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rebdump/rebdump/codec"
)

// A Path says how a cell or a series is reached. It is one of:
//
//	cache/pages/2          a shortest path from one of the user's variables
//	(lib/append > spec)    a description, where there is no such path
//	""                     unreachable; null in JSON
type Path string

// MarshalJSON implements json.Marshaler.
func (p Path) MarshalJSON() ([]byte, error) {
	if p == "" {
		return []byte("null"), nil
	}
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(string(p))
	return []byte(text.String()), err
}

// Many findings at a great depth would have paths of quadratic length. Once an
// answer's paths have had maxPathSteps steps in all, each further one keeps only its last few.
const (
	maxPathSteps = 2_000_000
	shortPath    = 16
)

// hasName reports whether a path can step from a visit of a series to one of its slots.
func (w *walk) hasName(v *visit, s *series, slot uint32) bool {
	switch {
	case s.address == w.user.address:
		_, isVariable := slices.BinarySearch(w.variables, slot)
		return isVariable
	case v.role == roleMap:
		_, isWord := w.wordKey(w.cell(s, slot&^1))
		return isWord && slot%2 == 1
	case v.role == roleObject || v.role != roleBlock && w.isFrame(s):
		words := w.wordList(s)
		return slot > 0 && w.key(&words, slot) != 0
	}
	return slot >= v.index && s.address != w.stack.address && !s.has(codec.SeriesBare) && w.state[s.node]&stateWordList == 0
}

// stepText returns the step from a visit of a series to one of its slots, with its separator.
func (w *walk) stepText(v *visit, slot uint32) (text string, named bool) {
	s := w.seriesOf(v.node)
	named = w.hasName(v, &s, slot)
	words := w.wordList(&s)
	switch {
	case named && v.role == roleMap:
		symbol, _ := w.wordKey(w.cell(&s, slot-1))
		return "/" + w.spelling(symbol), true
	case v.role != roleBlock && slot > 0 && w.key(&words, slot) != 0:
		return "/" + w.spelling(w.key(&words, slot)), named
	case named:
		return "/" + strconv.FormatUint(uint64(slot-v.index)+1, 10), true
	}
	return fmt.Sprintf(" > slot %d", slot), false
}

// path returns the best way to a cell, or to a value of a series.
func (w *walk) path(to spot) Path {
	s := w.seriesOf(to.node)
	best, plain := int32(0), false
	for i := w.latest[to.node]; i != 0; i = w.visits[i].earlier { // from the longest path to the shortest
		v := &w.visits[i]
		names := v.named && (to.slot == wholeSeries || w.hasName(v, &s, to.slot))
		if plain && !names || w.pathSteps > maxPathSteps && best != 0 {
			break // earlier visits start at later positions
		}
		best, plain = i, names
		w.pathSteps++
	}
	if best == 0 {
		return ""
	}

	var steps []string // from the last to the first
	plain = true
	step := func(v *visit, slot uint32) {
		text, named := w.stepText(v, slot)
		steps, plain = append(steps, text), plain && named
	}
	v := &w.visits[best]
	if to.slot != wholeSeries {
		step(v, to.slot)
	}
	for ; v.from != 0; v = &w.visits[v.from] {
		if w.pathSteps++; w.pathSteps > maxPathSteps && len(steps) >= shortPath {
			break
		}
		if !v.role.direct() {
			steps, plain = append(steps, " > "+v.role.String()), false
		}
		if v.role != roleWords || v.slot != 0 { // a word list is the frame's, not its first cell's
			step(&w.visits[v.from], v.slot)
		}
	}
	slices.Reverse(steps)
	text := strings.Join(steps, "")
	switch {
	case v.from != 0:
		return Path("(..." + text + ")")
	case !v.named || !strings.HasPrefix(text, "/"):
		return Path("(" + w.labels[v.slot] + text + ")")
	case plain:
		return Path(text[1:])
	}
	return Path("(" + text[1:] + ")")
}
