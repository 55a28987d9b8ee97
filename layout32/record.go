package layout32

// REBSER is the header of a series.
type REBSER struct {
	Data  uint32 `struc:"uint32" c:"data,pointer" doc:"the first unit"`
	Tail  uint32 `struc:"uint32" doc:"units in use"`
	Rest  uint32 `struc:"uint32" doc:"units reserved from data on"`
	Info  uint32 `struc:"uint32" bits:"width:0-7 flags:8-15:MARK,KEEP,LOCK,EXT,FREE,BARE,PROT,MON bias:16-31" doc:"bytes in a unit, flags, units dropped from the front"`
	Union uint32 `struc:"uint32" c:"union,union" doc:"depends on the datatype"`
}

// REBSER322 is the header of a series in 3.22, where the flags have a word of their own.
type REBSER322 struct {
	Data  uint32 `struc:"uint32" c:"data,pointer" doc:"the first unit"`
	Tail  uint32 `struc:"uint32" doc:"units in use"`
	Rest  uint32 `struc:"uint32" doc:"units reserved from data on"`
	Sizes uint32 `struc:"uint32" bits:"width:0-7 unused:8-15 bias:16-31" doc:"bytes in a unit, units dropped from the front"`
	Flags uint32 `struc:"uint32" bits:"flags:0-31:MARK,KEEP,LOCK,EXT,FREE,BARE,PROT,MON,INT,UTF8" doc:"flags"`
	Union uint32 `struc:"uint32" c:"union,union" doc:"depends on the datatype"`
}

// REBGOB is a graphical object.
type REBGOB struct {
	Flags     uint32 `struc:"uint32" bits:"flags:0-31:top,window,opaque,static,hidden,resize,no-title,no-border,dropable,transparent,popup,modal,on-top,active,minimize,maximize,restore,fullscreen" doc:"how it is shown"`
	State     uint32 `struc:"uint32" doc:"bit 2: new in its pane"`
	Pane      uint32 `struc:"uint32" c:"pane,pointer,REBSER" doc:"series of pointers to the children"`
	Parent    uint32 `struc:"uint32" c:"parent,pointer,REBGOB" doc:"the gob whose pane holds it"`
	Alpha     uint8  `struc:"uint8" doc:"opacity"`
	CType     uint8  `struc:"uint8" doc:"what content holds"`
	DType     uint8  `struc:"uint8" doc:"what data holds"`
	Resv      uint8  `struc:"uint8" doc:"2 in a gob that is in use"`
	Owner     uint32 `struc:"uint32" c:"owner,pointer,REBGOB" doc:"a window's owner"`
	Content   uint32 `struc:"uint32" c:"content,pointer" doc:"a series, or a colour in its first four bytes"`
	Data      uint32 `struc:"uint32" c:"data,pointer" doc:"a series, or an integer"`
	Offset    REBXYF `doc:"position in the parent"`
	Size      REBXYF `doc:"width and height"`
	OldOffset REBXYF `c:"old_offset" doc:"position when last shown"`
	OldSize   REBXYF `c:"old_size" doc:"size when last shown"`
}

// REBHOB is the record of a handle that has the flag CONTEXT.
type REBHOB struct {
	Data   uint32 `struc:"uint32" c:"data,pointer" doc:"the handle's own memory"`
	Sym    uint32 `struc:"uint32" doc:"the handle's type, as a symbol"`
	Flags  uint16 `struc:"uint16" bits:"flags:0-15:SERIES,RELEASABLE,CONTEXT,MARKED,USED,LOCKED" doc:"as in REBHAN"`
	Index  uint16 `struc:"uint16" doc:"the type's place among those registered"`
	Series uint32 `struc:"uint32" c:"series,pointer,REBSER" doc:"a series that it keeps alive"`
}

// StructField describes one field of a struct!. C calls it Struct_Field.
type StructField struct {
	Spec      uint32  `struc:"uint32" c:"spec,pointer,REBSER" doc:"spec of a field that is a struct"`
	Fields    uint32  `struc:"uint32" c:"fields,pointer,REBSER" doc:"fields of a field that is a struct"`
	Sym       uint32  `struc:"uint32" doc:"the field's name"`
	Type      uint32  `struc:"uint32" doc:"element type"`
	Offset    uint32  `struc:"uint32" doc:"in bytes"`
	Dimension uint32  `struc:"uint32" doc:"number of elements"`
	Size      uint32  `struc:"uint32" doc:"bytes in an element"`
	Flags     uint8   `struc:"uint8" bits:"array:0 done:1 unused:2-7" bigbits:"array:7 done:6 unused:0-5" doc:"whether it is an array, and complete"`
	Padding   [3]byte `struc:"[3]byte" c:"padding,padding"`
}

// StructData locates the bytes of a struct!. C calls it Struct_Data.
type StructData struct {
	Data   uint32 `struc:"uint32" c:"data,pointer,REBSER" doc:"series of the bytes"`
	Offset uint32 `struc:"uint32" doc:"where the struct starts in them"`
	Len    uint32 `struc:"uint32" doc:"the struct's size"`
	Flags  uint32 `struc:"uint32" doc:"flags"`
}

// REBSTI is the first record behind the spec of a struct! in 3.22.
type REBSTI struct {
	ID     uint32 `struc:"uint32" doc:"hash of the spec"`
	Size   uint32 `struc:"uint32" doc:"the struct's size"`
	Count  uint32 `struc:"uint32" doc:"number of fields"`
	Name   uint32 `struc:"uint32" doc:"symbol, if the struct was registered"`
	Flags  uint32 `struc:"uint32" doc:"1 if a field is a struct; 3 if any within is a rebval!"`
	Hash   uint32 `struc:"uint32" doc:"hash of the fields"`
	Unused uint32 `struc:"uint32" c:"unused,unused" doc:"fills it to the size of a REBSTF"`
}

// REBSTF describes one field of a struct! in 3.22.
type REBSTF struct {
	Sym       uint32  `struc:"uint32" doc:"the field's name"`
	Type      uint32  `struc:"uint32" doc:"element type"`
	Offset    uint32  `struc:"uint32" doc:"in bytes"`
	Dimension uint32  `struc:"uint32" doc:"number of elements"`
	Size      uint32  `struc:"uint32" doc:"bytes in an element"`
	Spec      uint32  `struc:"uint32" c:"spec,pointer,REBSER" doc:"spec of a field that is a struct"`
	Flags     uint8   `struc:"uint8" bits:"array:0 done:1 unused:2-7" bigbits:"array:7 done:6 unused:0-5" doc:"whether it is an array, and complete"`
	Padding   [3]byte `struc:"[3]byte" c:"padding,padding"`
}

// REBPOL is one record of the allocator's table of pools.
type REBPOL struct {
	Wide  uint32 `struc:"uint32" doc:"bytes in a node"`
	Units uint32 `struc:"uint32" doc:"nodes in a segment"`
	Free  uint32 `struc:"uint32" doc:"length of the free list"`
	Segs  uint32 `struc:"uint32" c:"segs,pointer,REBSEG" doc:"the newest segment"`
	First uint32 `struc:"uint32" c:"first,pointer" doc:"the first free node"`
	Has   uint32 `struc:"uint32" doc:"nodes in all"`
}

// REBSEG starts a segment of a pool. The nodes follow it.
type REBSEG struct {
	Next uint32 `struc:"uint32" c:"next,pointer,REBSEG" doc:"the next older segment"`
	Size uint32 `struc:"uint32" doc:"bytes in the segment, with this record"`
}
