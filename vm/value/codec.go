package value

// FunctionOn returns a function whose frame already exists. A decoder needs
// that, since it can meet a function's words before the function. The frame has
// RoleCall, and its keys are the parameters.
func FunctionOn(frame *Context, k Kind, spec *Block) *Function {
	return &Function{Kind: k, spec: spec, frame: frame}
}

// Number returns the identity as a number, for a hash table: 0 for a scalar.
// Contents made one after the other tend to have close numbers. The number is
// unique only while something, such as the Identity itself, keeps them alive.
func (id Identity) Number() uintptr { return uintptr(id.p) }
