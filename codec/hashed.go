package codec

// HashesEveryMap reports whether even the smallest map has hash slots, so that
// the union of a map's header is never null.
func (p *Profile) HashesEveryMap() bool { return p.facts.hashedPairs == 0 }
