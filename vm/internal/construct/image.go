package construct

import (
	"github.com/rebdump/rebdump/vm/internal/fault"
	"github.com/rebdump/rebdump/vm/value"
)

// White is the pixel of a new image.
const White = 0xFFFFFFFF

// Channels names the bytes of a pixel in order, by the letters r, g, b, a and
// o, which is 255 minus alpha.
type Channels string

// channel returns where a letter's byte lies in an ARGB pixel, and the mask
// that turns it into the stored byte.
func channel(letter byte) (shift int, flip byte) {
	switch letter {
	case 'r':
		return 16, 0
	case 'g':
		return 8, 0
	case 'b':
		return 0, 0
	case 'o':
		return 24, 0xFF
	}
	return 24, 0
}

// Bytes returns these channels of each pixel.
func (c Channels) Bytes(pixels []uint32) []byte {
	bytes := make([]byte, len(pixels)*len(c))
	for n := range len(c) {
		shift, flip := channel(c[n])
		for i, pixel := range pixels {
			bytes[i*len(c)+n] = byte(pixel>>shift) ^ flip
		}
	}
	return bytes
}

// Store sets these channels in as many pixels as the bytes cover wholly.
func (c Channels) Store(pixels []uint32, bytes []byte) {
	for n := range len(c) {
		shift, flip := channel(c[n])
		for i := range min(len(pixels), len(bytes)/len(c)) {
			pixels[i] = pixels[i]&^(0xFF<<shift) | uint32(bytes[i*len(c)+n]^flip)<<shift
		}
	}
}

// Fill gives every pixel these channels of the model pixel.
func (c Channels) Fill(pixels []uint32, model uint32) {
	var mask uint32
	for n := range len(c) {
		shift, _ := channel(c[n])
		mask |= 0xFF << shift
	}
	for i := range pixels {
		pixels[i] = pixels[i]&^mask | model&mask
	}
}

// Image makes an image! from a size, another image or a spec block.
func (m Maker) Image(spec value.Value) value.Value {
	if spec.Kind() == value.KindImage {
		reserve(m.Budget, int64(spec.Tail()), 4)
		return value.ImageValue(spec.Pixels().Clone(0, spec.Tail()))
	}
	c := cursor{spec}
	if spec.Kind() == value.KindBlock {
		c = spec.Items()
	}
	size, ok := c.take(value.KindPair)
	x, y := size.Pair()
	if !ok || !(x >= 0 && x < value.MaxImageSide+1 && y >= 0 && y < value.MaxImageSide+1) {
		panic(fault.New(fault.Malconstruct, spec).Because("an image starts with its size, from 0x0 to 65535x65535"))
	}
	pixels := make([]uint32, reserve(m.Budget, int64(x)*int64(y), 4))
	image := value.NewImage(int(x), int(y), pixels)
	Channels("rgba").Fill(pixels, White)
	if colour, ok := c.take(value.KindTuple); ok {
		Channels("rgba").Fill(pixels, colour.Tuple().Pixel())
		if alpha, ok := c.take(value.KindInteger); ok {
			Channels("a").Fill(pixels, uint32(alpha.Integer())<<24)
		}
	} else if rgb, ok := c.take(value.KindBinary); ok {
		Channels("rgb").Store(pixels, rgb.Bytes())
		if alpha, ok := c.take(value.KindBinary); ok {
			Channels("a").Store(pixels, alpha.Bytes())
		}
		image = c.takePosition(image)
	}
	if len(c) > 0 {
		panic(fault.New(fault.Malconstruct, spec).Because("after the size come a colour and an alpha, or RGB bytes, alpha bytes and a position"))
	}
	return image
}
