package series

import (
	"slices"

	"github.com/rebdump/rebdump/vm/internal/eval"
	"github.com/rebdump/rebdump/vm/value"
)

// A glob is the pattern of find/any.
type glob struct {
	pieces [][]rune // what lies before, between and after the stars
	joker  rune     // stands for any one character
	cased  bool
}

// newGlob takes the star and the joker from the argument of /with, if it has them.
func newGlob(pattern []rune, wild value.Value, cased bool) glob {
	marks := []rune{'*', '?'}
	if wild.Kind() != value.KindNone {
		copy(marks, wild.Chars())
	}
	g := glob{joker: marks[1], cased: cased}
	for {
		i := slices.Index(pattern, marks[0])
		if i < 0 {
			g.pieces = append(g.pieces, pattern)
			return g
		}
		g.pieces, pattern = append(g.pieces, pattern[:i]), pattern[i+1:]
	}
}

func (g glob) startsWith(text, piece []rune) bool {
	return len(text) >= len(piece) && slices.EqualFunc(text[:len(piece)], piece, func(r, p rune) bool {
		return p == g.joker || SameChar(r, p, g.cased)
	})
}

// rest matches all from the first star on, at position i. It returns the end of
// the match, or -1.
func (g glob) rest(in *eval.Interp, text []rune, i int) int {
	for _, piece := range g.pieces[1:] {
		for ; !g.startsWith(text[i:], piece); i++ {
			if i+len(piece) >= len(text) {
				return -1
			}
			in.Poll()
		}
		i += len(piece)
	}
	if len(g.pieces[len(g.pieces)-1]) == 0 {
		return len(text)
	}
	return i
}

func (s *search) wild(text []rune, g glob) (start, end int) {
	head := g.pieces[0]
	start, _ = s.try(max(len(head), 1), func(i int) bool {
		if !g.startsWith(text[i:], head) {
			return false
		}
		// If the rest does not fit here, it fits nowhere further on.
		end = g.rest(s.in, text, i+len(head))
		return end >= 0 || s.step > 0
	})
	if end < 0 {
		return -1, -1
	}
	return start, end
}
