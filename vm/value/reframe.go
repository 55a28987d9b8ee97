package value

// FunctionOn returns a function whose frame already exists. A decoder needs
// that, since it can meet a function's words before the function. The frame has
// RoleCall, and its keys are the parameters.
func FunctionOn(frame *Context, k Kind, spec *Block) *Function {
	return &Function{Kind: k, spec: spec, frame: frame}
}
