package value

// AddedField returns the key of a field that a context gains after it was made,
// as by append or bind/new. The interpreter sets every bit of its typeset, which
// shows only in memory.
func AddedField(s Symbol) Key { return Key{Symbol: s, Types: ^Typeset(0), Kind: KindSetWord} }

// LoopVariable returns the key of a variable of foreach, repeat and their like.
// The interpreter leaves its entry a plain word!, with every bit of the typeset set.
func LoopVariable(s Symbol) Key { return Key{Symbol: s, Types: ^Typeset(0), Kind: KindWord} }
