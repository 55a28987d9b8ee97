package value

// AddedField returns the key of a field that a context gains after it was made,
// as by append or bind/new. The interpreter sets every bit of its typeset, which
// shows only in memory.
func AddedField(s Symbol) Key { return Key{Symbol: s, Types: ^Typeset(0), Kind: KindSetWord} }
