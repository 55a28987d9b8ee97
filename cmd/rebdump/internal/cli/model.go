package cli

import (
	"fmt"
	"strings"

	"github.com/rebdump/rebdump/codec"
	"github.com/rebdump/rebdump/codec/neutrino"
	"github.com/rebdump/rebdump/codec/nib"
	"github.com/rebdump/rebdump/codec/renc"
	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/value"
)

// valueModel returns the model of the variant's name. It is the one place that knows them all.
func (v variant) valueModel() layout.Model[value.Value] {
	switch v.model {
	case "renc":
		return renc.Model{}
	case "nib":
		return nib.Model{Rebol: v.release}
	case "neutrino":
		return neutrino.Model{}
	}
	return v.release
}

func (v variant) structs() []*layout.Struct { return v.valueModel().Structs(v.target) }

// decodeStruct reads a struct in place of a cell. In a model other than Rebol's, its fields are plain numbers.
func (v variant) decodeStruct(name string, in layout.Input) (*layout.Report, error) {
	if v.model == rebolModel {
		return v.release.On(v.target).DecodeStruct(name, in)
	}
	st := v.findStruct(name)
	if st == nil {
		return nil, v.unknownStruct(name)
	}
	r := &layout.Report{Model: v.model, Target: v.target, Type: st.Name, Address: in.Address, Cell: in.Cell, Fields: st.Fields(in.Cell)}
	if len(in.Cell) < st.Size {
		r.Faults = []layout.Problem{{Address: in.Address, Message: fmt.Sprintf("%s has %d bytes on %v, not %d", st.Name, st.Size, v.target, len(in.Cell))}}
	}
	return r, nil
}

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
