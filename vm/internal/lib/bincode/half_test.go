package bincode

import (
	"math"
	"testing"
)

func TestHalvesRoundToNearestEven(t *testing.T) {
	for h, want := range map[uint16]float64{0x3C00: 1, 0xC100: -2.5, 0x0001: 0x1p-24, 0x0400: 0x1p-14, 0x7BFF: 65504, 0xFC00: math.Inf(-1)} {
		if got := fromHalf(h); got != want {
			t.Errorf("%04X is %v, want %v", h, got, want)
		}
	}
	for h := range uint16(halfInfinity - 1) {
		low := fromHalf(h)
		middle := (low + fromHalf(h+1)) / 2
		for f, want := range map[float64]uint16{low: h, -middle: halfSign | (h+1)&^1, math.Nextafter(middle, 0): h, math.Nextafter(middle, 1e9): h + 1} {
			if got := toHalf(f); got != want {
				t.Fatalf("%v became %04X, want %04X", f, got, want)
			}
		}
	}
}
