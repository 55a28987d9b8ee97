package value

// GobContent says what a gob shows: the interpreter's ctype.
type GobContent uint8

// The kinds of content.
const (
	GobNone GobContent = iota
	GobColor
	GobImage
	GobWidget
	GobString
	GobDraw
	GobText
	GobEffect
)

// String names the content as the interpreter does.
func (c GobContent) String() string {
	if names := [...]string{"none", "color", "image", "widget", "string", "draw", "text", "effect"}; int(c) < len(names) {
		return names[c]
	}
	return "unknown content"
}

// GobFlagNames returns the names of a gob's flags, from bit 0.
func GobFlagNames() []string {
	return []string{"top", "window", "opaque", "static", "hidden", "resize", "no-title", "no-border", "dropable",
		"transparent", "popup", "modal", "on-top", "active", "minimize", "maximize", "restore", "fullscreen"}
}

// Bits of a gob's Flags and State that the runtime sets by itself.
const (
	GobFlagOpaque = 1 << 2 // its colour has alpha 255
	GobStateNew   = 1 << 2 // it was inserted into a pane
)

// A Gob is the contents of a gob!, a graphical object. A gob! value adds a
// position in the pane.
type Gob struct {
	Flags, State       uint32
	Pane               []*Gob // nil if it never had one
	Parent, Owner      *Gob
	Alpha              uint8
	Shows              GobContent
	Content            Value // a tuple!, image!, string! or block!, as Shows says; else none
	Data               Value // none, or an object!, block!, string!, binary! or integer!
	Offset, Size       Value // pairs
	OldOffset, OldSize Value
}

// NewGob returns a gob as make gob! [] does.
func NewGob() *Gob {
	zero := Pair(0, 0)
	return &Gob{Alpha: 255, Content: None(), Data: None(), Offset: zero, Size: Pair(100, 100), OldOffset: zero, OldSize: zero}
}

// Value returns the gob as a gob! at the head of its pane.
func (g *Gob) Value() Value { return pointing(KindGob, 1<<KindGob, g) }

// Gob returns the contents of a gob!.
func (v Value) Gob() *Gob { return pointer[Gob](v, 1<<KindGob) }
