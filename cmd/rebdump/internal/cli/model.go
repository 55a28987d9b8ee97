package cli

import (
	"fmt"
	"strings"

	"github.com/rebdump/rebdump/codec"
	"github.com/rebdump/rebdump/layout"
)

func (v variant) structs() []*layout.Struct { return v.release.On(v.target).Structs() }

// findStruct returns the struct or datatype of that name, in either case, or nil.
func (v variant) findStruct(name string) *layout.Struct {
	if v.model == rebolModel {
		st, _ := v.release.On(v.target).Struct(name)
		return st
	}
	for _, st := range v.structs() {
		if strings.EqualFold(strings.TrimSuffix(st.Name, "!"), strings.TrimSuffix(name, "!")) {
			return st
		}
	}
	return nil
}

// structNames lists what findStruct knows.
func (v variant) structNames() (names []string) {
	for _, st := range v.structs() {
		names = append(names, st.Name)
	}
	if v.model == rebolModel {
		names = append(names, v.release.On(v.target).TypeNames()...)
	}
	return names
}

func (v variant) unknownStruct(name string) error {
	hint := suggestion(name, v.structNames())
	for _, release := range codec.Releases() {
		if other := (variant{v.model, release, v.target}); other.findStruct(name) != nil {
			hint = fmt.Sprintf(" in %v; add --profile=%v", v.release, release)
		}
	}
	if hint == "" {
		hint = "; 'rebdump layout' lists the structs"
	}
	return fmt.Errorf("no struct or datatype is named %q%s", name, hint)
}
