package check

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/color"
	_ "image/jpeg" // the formats that cells show
	_ "image/png"
)

const (
	// maxPixels keeps a small file that declares a huge image from being unpacked.
	maxPixels = 100_000_000
	// invisibleShade is how far a colour channel, of 0xffff, may move when there is a tolerance.
	invisibleShade = 0xffff / 32
)

// diffImages compares two files in base64: images by their pixels, since compressors change, and others by their bytes.
func (o Options) diffImages(was, now string) []string {
	dataA, errA := base64.StdEncoding.DecodeString(was)
	dataB, errB := base64.StdEncoding.DecodeString(now)
	if errA == nil && errB == nil && bytes.Equal(dataA, dataB) {
		return nil
	}
	a, b := decodeImage(dataA), decodeImage(dataB)
	if a == nil || b == nil {
		return []string{"its content differs"}
	}
	size := a.Bounds().Size()
	if other := b.Bounds().Size(); other != size {
		return []string{fmt.Sprintf("the image had %d×%d pixels, and now has %d×%d", size.X, size.Y, other.X, other.Y)}
	}
	var allowed uint32
	if o.tolerant() {
		allowed = invisibleShade
	}
	differing := 0
	for y := range size.Y {
		for x := range size.X {
			if distance(a.At(x, y), b.At(x, y)) > allowed {
				differing++
			}
		}
	}
	if differing > 0 {
		return []string{fmt.Sprintf("the image differs in %d of its %d pixels", differing, size.X*size.Y)}
	}
	return nil
}

func decodeImage(data []byte) image.Image {
	config, _, err := image.DecodeConfig(bytes.NewReader(data))
	if err != nil || config.Height > maxPixels/max(config.Width, 1) {
		return nil
	}
	img, _, err := image.Decode(bytes.NewReader(data))
	if err != nil {
		return nil
	}
	return img
}

func distance(a, b color.Color) uint32 {
	apart := func(x, y uint32) uint32 { return max(x, y) - min(x, y) }
	r1, g1, b1, a1 := a.RGBA()
	r2, g2, b2, a2 := b.RGBA()
	return max(apart(r1, r2), apart(g1, g2), apart(b1, b2), apart(a1, a2))
}
