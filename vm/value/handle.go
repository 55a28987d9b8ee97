package value

// A handle's flags. With none of HandleSeries and HandleContext it points to
// code or data of the host.
const (
	HandleSeries = 1 << iota
	HandleReleasable
	HandleContext
	HandleMarked
	HandleUsed
	HandleLocked
)

// A Handle is the contents of a handle!. Its addresses are only ever numbers.
type Handle struct {
	Name    Symbol // the kind of handle, such as codec
	Flags   uint32
	Address uint64        // without HandleSeries and HandleContext
	Series  Value         // with HandleSeries: a binary!, or none
	Record  *HandleRecord // with HandleContext
}

// A HandleRecord is the interpreter's REBHOB.
type HandleRecord struct {
	Data         uint64
	Name         Symbol
	Flags, Index uint16
	Series       Value // a binary! or block!, or none
}

// Value returns the handle as a handle!.
func (h *Handle) Value() Value { return pointing(KindHandle, 1<<KindHandle, h) }

// Handle returns the contents of a handle!.
func (v Value) Handle() *Handle { return pointer[Handle](v, 1<<KindHandle) }

// A Library is the contents of a library!.
type Library struct {
	Handle uint64
	Name   Value // a string!, or none
	ID     uint32
}

// Value returns the library as a library!.
func (l *Library) Value() Value { return pointing(KindLibrary, 1<<KindLibrary, l) }

// Library returns the contents of a library!.
func (v Value) Library() *Library { return pointer[Library](v, 1<<KindLibrary) }

// A Utype is the contents of a utype!, a user-defined datatype.
type Utype struct {
	Func, Data Value // each an object!, or none
}

// Value returns the user type as a utype!.
func (u *Utype) Value() Value { return pointing(KindUtype, 1<<KindUtype, u) }

// Utype returns the contents of a utype!.
func (v Value) Utype() *Utype { return pointer[Utype](v, 1<<KindUtype) }
