// Package conv encodes and decodes the convolutional code of CCSDS 131.0-B,
// which has a constraint length of 7 and sends two symbols for each bit, or
// fewer when it is punctured.
//
// A receiver's demodulator gives soft symbols: numbers whose sign is the
// symbol, and whose size is the confidence in it. A [Decoder] turns a stream of
// them into bits, packed with the first in the top of a byte. It scales the
// symbols itself, finds which of them begins a pair, and follows when that
// changes. The bits are then ready for package coding, which finds the frames
// at any bit offset and in either polarity.
//
// An [Encoder] does the reverse, and [Score] tells which [Config] a sample of
// unknown symbols fits.
//
// The decoder uses AVX-512, AVX2 or NEON where the processor has them, unless
// the build tag purego is set. The result is the same on every processor.
package conv

//go:generate sh -c "go run -C internal/gen . -arch amd64 > forward_amd64.s"
//go:generate sh -c "go run -C internal/gen . -arch arm64 > forward_arm64.s"
