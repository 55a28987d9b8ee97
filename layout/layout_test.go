package layout

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/lunixbochs/struc"
)

func TestTargets(t *testing.T) {
	for _, target := range Targets() {
		for _, name := range append(target.Aliases(), target.String()) {
			if got, err := ParseTarget(name); got != target || err != nil {
				t.Errorf("%s is %v, %v; want %v", name, got, err, target)
			}
		}
		if TargetOf(target.PtrSize(), target.BigEndian()) != target {
			t.Errorf("%v is not %s", target, target.Summary())
		}
		b := make([]byte, 8)
		target.PutUint(b, 0x0102030405060708)
		if target.Uint64(b) != 0x0102030405060708 || target.Order().Uint32(b) != target.Uint32(b) || target.Uint(b[:2]) != uint64(target.Uint16(b)) {
			t.Errorf("%v reads %X in different ways", target, b)
		}
	}
	if _, err := ParseTarget("sparc"); err == nil || I386.MaxAddress() != 0xFFFFFFFF || Target(9).String() != "Target(9)" {
		t.Error("the edges of Target are wrong")
	}
}

func TestSparse(t *testing.T) {
	first := []byte("abcd")
	s, err := NewSparse(Chunk{30, []byte("xyz")}, Chunk{12, []byte("cde")}, Chunk{10, first[:3]}, Chunk{15, []byte("f")})
	if err != nil || len(s.Chunks()) != 2 || string(first) != "abcd" {
		t.Fatalf("got %v, %v", s, err)
	}
	for _, c := range []struct {
		a    Address
		n    int
		want string
	}{{10, 6, "abcdef"}, {14, 1 << 30, "ef"}, {9, 3, ""}, {16, 1, ""}, {32, 2, "z"}, {^Address(0), 4, ""}, {10, -1, ""}} {
		if got := s.Bytes(c.a, c.n); string(got) != c.want {
			t.Errorf("%d bytes at %v are %q, want %q", c.n, c.a, got, c.want)
		}
	}
	if _, err := NewSparse(Chunk{10, []byte("ab")}, Chunk{11, []byte("X")}); err == nil {
		t.Error("chunks that disagree were accepted")
	}
	if _, err := NewSparse(Chunk{^Address(0), []byte("ab")}); err == nil {
		t.Error("a chunk that wraps around was accepted")
	}
}

func TestBits(t *testing.T) {
	b := Bits{Low: 4, Width: 7}
	if word := b.Put(0xFFFF, 0x42); word != 0xFC2F || b.Get(word) != 0x42 || b.Signed(word) != -62 || b.String() != "4-10" {
		t.Errorf("got %X", word)
	}
	if all := (Bits{Width: 64}); all.Get(^uint64(0)) != ^uint64(0) || all.Signed(all.Put(0, 1<<63)) >= 0 {
		t.Error("a range of 64 bits loses some")
	}
}

type node struct {
	Tag  uint16       `struc:"uint16" bits:"kind:0-7:signed flags:8-15:A,B" bigbits:"kind:8-15:signed flags:0-7:A,B"`
	Hole [2]byte      `struc:"[2]byte" c:"padding,padding"`
	Next struc.Size_t `c:"next,pointer,node"`
}

func ExampleDescribe() {
	s := Describe[node](PPC, "a list's node")
	data := []byte{0xFF, 0x02, 9, 9, 0, 0, 0x10, 0}
	fields := s.Fields(data)
	fmt.Println(s.Size, s.PaddingBytes(), Pattern(data, fields))
	fmt.Println(fields[0].Fields[0].Meaning, fields[0].Fields[1].Meaning, fields[2].Role, fields[2].Target)
	// Output:
	// 8 2 FF02....PPPPPPPP
	// -1 B pointer 0x1000
}

func TestPackFollowsTheTarget(t *testing.T) {
	for _, target := range Targets() {
		s := Describe[node](target, "")
		data, err := Pack(target, &node{Tag: 1, Next: 0x1234})
		if next, _ := s.Member("next"); err != nil || len(data) != s.Size || target.Pointer(data[next.Offset:]) != 0x1234 || next.Misaligned() != (next.Size == 8) {
			t.Errorf("%v: got %X, %v", target, data, err)
		}
		if err := Unpack(target, data[:3], new(node)); err == nil {
			t.Errorf("%v: three bytes were enough", target)
		}
		if short := s.Fields(data[:5]); short[2].Role != Unreadable || !bytes.Equal(short[2].Bytes, data[4:5]) {
			t.Errorf("%v: a member that is cut short is %+v", target, short[2])
		}
	}
}
