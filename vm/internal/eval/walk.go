package eval

import (
	"github.com/rebdump/rebdump/vm/internal/fault"
	"github.com/rebdump/rebdump/vm/value"
)

// The walker evaluates straight from a block's values. Each of its functions
// takes a position, and returns a value or an exit with the position reached.
// Any call may change the block, so its items are read afresh each time.

// active are the datatypes that do not evaluate to themselves.
const active = 1<<value.KindWord | 1<<value.KindSetWord | 1<<value.KindGetWord | 1<<value.KindLitWord |
	1<<value.KindParen | value.AnyPath | value.AnyFunction | 1<<value.KindEnd

// walk evaluates from position i to the tail. It gives last if nothing is left.
func (in *Interp) walk(b *value.Block, i int, last value.Value) value.Value {
	for i < len(b.Items) && !IsExit(last) {
		last, i = in.expression(b, i)
	}
	return last
}

// expression evaluates an operand and the infix operators that follow it.
func (in *Interp) expression(b *value.Block, i int) (value.Value, int) {
	v := b.Items[i]
	if v.Is(active) {
		v, i = in.operand(b, i)
	} else {
		i++
	}
	if i < len(b.Items) && b.Items[i].Kind() == value.KindWord && isOp(b.Items[i]) {
		return in.infix(b, i, v)
	}
	return v, i
}

// infix applies to left the operators, if any, that stand from position i on.
func (in *Interp) infix(b *value.Block, i int, left value.Value) (value.Value, int) {
	for !IsExit(left) && i < len(b.Items) && b.Items[i].Kind() == value.KindWord && isOp(b.Items[i]) {
		fn, at := b.Items[i].Variable().Function(), i
		if i+1 == len(b.Items) {
			panic(missingArgument(b, at, fn, 1))
		}
		var right value.Value
		if right, i = in.operand(b, i+1); IsExit(right) {
			return right, i
		}
		left = in.operate(fn, left, right, b, at)
	}
	return left, i
}

// operate calls the function behind an op!. A built-in checks only its right operand.
func (in *Interp) operate(fn *value.Function, left, right value.Value, b *value.Block, at int) value.Value {
	impl, isBuiltin := fn.Impl.(*builtin)
	if isBuiltin {
		if v := impl.inline.binary(left, right); v.Kind() != value.KindEnd {
			return v
		}
	}
	params := fn.Params()
	if len(params) < 2 {
		panic(failAt(b, at, fault.InvalidOp, calledName(b, at, fn)))
	}
	if !left.Is(params[0].Types) && fn.Kind != value.KindAction {
		panic(wrongArgument(b, at, fn, 0, left))
	}
	if !right.Is(params[1].Types) {
		panic(wrongArgument(b, at, fn, 1, right))
	}
	args := in.push(len(params))
	args[0], args[1] = left, right
	return in.invoke(fn, args, b, at)
}

// operand evaluates one expression that does not itself look for an operator.
func (in *Interp) operand(b *value.Block, i int) (value.Value, int) {
	switch v := b.Items[i]; v.Kind() {
	case value.KindWord:
		held := getAt(b, i, v)
		if !held.Is(value.AnyFunction | 1<<value.KindUnset) {
			return held, i + 1
		}
		if held.Kind() == value.KindUnset {
			panic(in.noValue(b, i, v))
		}
		if held.Kind() == value.KindOp {
			panic(failAt(b, i, fault.NoOpArg, v))
		}
		return in.call(b, i, i+1, held, nil)
	case value.KindSetWord, value.KindSetPath:
		if i+1 == len(b.Items) {
			panic(failAt(b, i, fault.NeedValue, v))
		}
		in.Enter()
		result, next := in.expression(b, i+1)
		in.Leave()
		return in.store(b, i, v, result), next
	case value.KindGetWord:
		return getAt(b, i, v), i + 1
	case value.KindLitWord:
		return v.As(value.KindWord), i + 1
	case value.KindLitPath:
		return v.As(value.KindPath), i + 1
	case value.KindParen:
		return in.Exec(v), i + 1
	case value.KindPath, value.KindGetPath:
		w := pathWalk{b, i, v}
		held, used := w.follow(in)
		if v.Kind() == value.KindPath && held.Is(value.AnyFunction) {
			return in.call(b, i, i+1, held, v.Block().From(v.Index()+used))
		}
		return held, i + 1
	case value.KindEnd:
		return value.Unset(), i + 1
	default:
		if v.Is(value.AnyFunction) {
			return in.call(b, i, i+1, v, nil)
		}
		return v, i + 1
	}
}

// store does what the set-word or set-path target at a position does with v.
func (in *Interp) store(b *value.Block, at int, target, v value.Value) value.Value {
	switch {
	case IsExit(v):
	case v.Kind() == value.KindUnset:
		panic(failAt(b, at, fault.NeedValue, target))
	case target.Kind() == value.KindSetWord:
		setAt(b, at, target, v)
	default:
		w := pathWalk{b, at, target}
		return w.set(in, v)
	}
	return v
}

// call calls a function that was named at position at, with arguments from i on.
func (in *Interp) call(b *value.Block, at, i int, function value.Value, refinements []value.Value) (value.Value, int) {
	if function.Kind() == value.KindOp {
		panic(failAt(b, at, fault.InvalidType, value.Datatype(value.KindOp)).Because("an operator can only stand between two values"))
	}
	fn := function.Function()
	var room [8]int
	slots, bad := planCall(room[:0], fn, refinements)
	if bad >= 0 {
		if word := refinements[bad]; word.Kind() == value.KindWord {
			panic(failAt(b, at, fault.NoRefine, calledName(b, at, fn), word))
		}
		panic(failAt(b, at, fault.BadRefine, refinements[bad]))
	}
	return in.gather(b, at, i, fn, in.push(len(fn.Params())), slots)
}

// gather fills the slots of args that are still to do, from position i on, and
// then makes the call.
func (in *Interp) gather(b *value.Block, at, i int, fn *value.Function, args []value.Value, slots []int) (value.Value, int) {
	in.Enter()
	params := fn.Params()
	for _, slot := range slots {
		var v value.Value
		switch p := &params[slot]; {
		case p.Kind == value.KindRefinement:
			args[slot] = value.Logic(true)
			continue
		case i >= len(b.Items):
			if v = value.Unset(); p.Kind == value.KindWord {
				panic(missingArgument(b, at, fn, slot))
			}
		case p.Kind == value.KindWord:
			v, i = in.expression(b, i)
		case p.Kind == value.KindLitWord && b.Items[i].Is(unquoted):
			v, i = in.operand(b, i)
		default:
			v, i = b.Items[i], i+1
		}
		if !v.Is(params[slot].Types) {
			if !IsExit(v) {
				panic(wrongArgument(b, at, fn, slot, v))
			}
			in.sp -= len(args)
			in.Leave()
			return v, i
		}
		args[slot] = v
	}
	v := in.invoke(fn, args, b, at)
	if v.Kind() == value.KindEnd { // the mark of TakeArguments, or a decoded end!
		v, i = in.callAgain(b, at, i)
	}
	in.Leave()
	return v, i
}

// unquoted is what a lit-word parameter evaluates.
const unquoted value.Typeset = 1<<value.KindParen | 1<<value.KindGetWord | 1<<value.KindGetPath

func missingArgument(b *value.Block, at int, fn *value.Function, slot int) *fault.Fault {
	name := value.None()
	if params := fn.Params(); slot < len(params) {
		name = value.Word(params[slot].Kind, params[slot].Symbol)
	}
	return failAt(b, at, fault.NoArg, calledName(b, at, fn), name)
}

// TakeArguments is returned by a built-in, such as do, to have a function
// called in its place with arguments from the code that follows.
func (in *Interp) TakeArguments(function value.Value) value.Value {
	in.again = function
	return value.Value{}
}

func (in *Interp) callAgain(b *value.Block, at, i int) (value.Value, int) {
	function := in.again
	if in.again = (value.Value{}); function.Kind() == value.KindEnd {
		return value.Unset(), i
	}
	return in.call(b, at, i, function, nil)
}
