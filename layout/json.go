package layout

// MarshalJSON writes the address as a string such as "0x1000", which no JSON
// reader rounds. The null address is null.
func (a Address) MarshalJSON() ([]byte, error) {
	if a == 0 {
		return []byte("null"), nil
	}
	return []byte(`"` + a.String() + `"`), nil
}
