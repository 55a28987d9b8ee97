package heap

import (
	"cmp"
	"slices"
)

// A Holder is a variable or a root, with the series that are reached through it.
type Holder struct {
	Path Path `json:"path"` // a variable's name, a root in parentheses, or "" for all that is unreachable
	Usage
}

// Holders returns the n variables and roots whose series reserve most, ties by path. It finds
// the many small series that [Heap.Top] does not. Each series counts once, for the holder with
// the shortest way to it, so all holders together make the census's total.
func (h *Heap) Holders(n int) []Holder {
	w := h.reachable()
	holders := []Holder{{}}
	owners := make([]int32, len(w.visits)) // by visit, an index of holders
	variables := map[uint32]int32{}        // the same, by slot of the user context
	add := func(path Path) int32 {
		holders = append(holders, Holder{Path: path})
		return int32(len(holders) - 1)
	}
	for i := 1; i < len(w.visits); i++ {
		v := &w.visits[i]
		_, isVariable := slices.BinarySearch(w.variables, v.slot)
		switch {
		case v.from == 0 && i > 1 && w.visits[i-1].from == 0 && w.labels[v.slot] == w.labels[v.slot-1]:
			owners[i] = owners[i-1] // the scratch buffers share a name
		case v.from == 0:
			owners[i] = add(Path("(" + w.labels[v.slot] + ")"))
		case isVariable && w.user.live() && v.from == 1:
			if variables[v.slot] == 0 {
				variables[v.slot] = add(w.path(spot{int32(w.user.node), v.slot}))
			}
			owners[i] = variables[v.slot]
		default:
			owners[i] = owners[v.from]
		}
	}
	for s := range h.eachHeader("adding up", h.headers.segments) {
		if !s.live() {
			continue
		}
		first := w.latest[s.node]
		for w.visits[first].earlier != 0 {
			first = w.visits[first].earlier
		}
		holders[owners[first]].add(s)
	}
	holders = slices.DeleteFunc(holders, func(holder Holder) bool { return holder.Count == 0 })
	slices.SortFunc(holders, func(a, b Holder) int {
		return cmp.Or(cmp.Compare(b.Reserved, a.Reserved), cmp.Compare(a.Path, b.Path))
	})
	return holders[:max(0, min(n, len(holders)))]
}
