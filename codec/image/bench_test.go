package image

import (
	"fmt"
	"io"
	"runtime"
	"testing"
	"time"

	"github.com/rebdump/rebdump/codec"
	"github.com/rebdump/rebdump/layout"
	"github.com/rebdump/rebdump/vm/syntax"
	"github.com/rebdump/rebdump/vm/value"
)

// mixedValues returns a block with n cells in all: records of ten values of different types.
func mixedValues(n int) value.Value {
	records := make([]value.Value, n/10)
	for i := range records {
		records[i] = value.NewBlock(
			value.Integer(int64(i)*7919), value.Decimal(float64(i)/7), value.NewString(fmt.Sprint("customer ", i)),
			value.NewWord(fmt.Sprint("word", i%1000)), value.Date{Year: 2000 + i%30, Month: 1 + i%12, Day: 1 + i%28, Time: value.NoTime}.Value(),
			value.Money{Lo: uint64(i), Exponent: -2}.Value(), value.Pair(float32(i%640), float32(i%480)),
			value.TupleOf(byte(i), byte(i>>8), 3), value.Time(time.Duration(i)*time.Second))
	}
	return value.NewBlock(records...)
}

// race reports the time of ours, and that as a share of the time of theirs.
func race(b *testing.B, cells int, rival string, ours, theirs func()) {
	best := [2]time.Duration{time.Hour, time.Hour}
	for b.Loop() {
		for i, work := range [...]func(){ours, theirs} {
			runtime.GC()
			start := time.Now()
			work()
			best[i] = min(best[i], time.Since(start))
		}
	}
	b.ReportMetric(float64(best[0]), "ns/op")
	b.ReportMetric(float64(best[0])/float64(cells), "ns/cell")
	b.ReportMetric(float64(best[0])/float64(best[1]), "of-"+rival)
}

func eachSize(b *testing.B, run func(b *testing.B, cells int, v value.Value)) {
	for _, millions := range []int{1, 10} {
		b.Run(fmt.Sprint(millions, "M"), func(b *testing.B) { run(b, millions*1e6, mixedValues(millions*1e6)) })
	}
}

// BenchmarkSave sets making and writing an image against mold.
func BenchmarkSave(b *testing.B) {
	eachSize(b, func(b *testing.B, cells int, v value.Value) {
		race(b, cells, "mold", func() {
			im, err := New(v, codec.Rebol310.On(layout.AMD64), 0)
			if err == nil {
				_, err = im.WriteTo(io.Discard)
			}
			if err != nil {
				b.Fatal(err)
			}
		}, func() { syntax.Mold(v, syntax.Style{}) })
	})
}

// BenchmarkLoad sets verifying and decoding an image against scanning the same values as text.
func BenchmarkLoad(b *testing.B) {
	eachSize(b, func(b *testing.B, cells int, v value.Value) {
		file, text := save(b, v, codec.Rebol310.On(layout.AMD64)), syntax.Mold(v, syntax.Style{})
		race(b, cells, "load", func() { load(b, file, nil) }, func() {
			if _, err := syntax.Scan(text, syntax.Options{}); err != nil {
				b.Fatal(err)
			}
		})
	})
}
