package frame

import (
	"encoding/binary"
	"sync"
)

// headerCheck returns the AOS frame header error control field for the header h:
// the parity of a Reed-Solomon (10,6) code on the nibbles of bytes 0, 1 and 5.
// Its generator is x^4 + α^3·x^3 + α·x^2 + α^3·x + 1, with α^4 = α + 1.
func headerCheck(h []byte) (r uint16) {
	timesAlpha := func(v uint16) uint16 { return v<<1 ^ v>>3*0x13 }
	for _, v := range [...]byte{h[0] >> 4, h[0] & 15, h[1] >> 4, h[1] & 15, h[5] >> 4, h[5] & 15} {
		f := r>>12 ^ uint16(v)
		f1 := timesAlpha(f)
		f3 := timesAlpha(timesAlpha(f1))
		r = r<<4 ^ (f3<<12 | f1<<8 | f3<<4 | f)
	}
	return r
}

// headerSyndrome is 0 if the header that starts b matches its error control field.
func headerSyndrome(b []byte) uint16 { return headerCheck(b) ^ binary.BigEndian.Uint16(b[HeaderLen:]) }

// A headerError is one wrong nibble.
type headerError struct {
	syndrome uint16
	at, mask uint8
}

// headerErrors lists each wrong value of each nibble that the code covers.
var headerErrors = sync.OnceValue(func() *[10 * 15]headerError {
	var table [10 * 15]headerError
	list := table[:0]
	for _, at := range [...]uint8{0, 1, 5, 6, 7} {
		for v := range uint8(15) {
			for _, mask := range [...]uint8{v + 1, (v + 1) << 4} {
				var b [HeaderLen + headerCheckLen]byte
				b[at] = mask
				list = append(list, headerError{headerSyndrome(b[:]), at, mask})
			}
		}
	}
	return &table
})

// correctHeader repairs up to two nibbles of a header that fails its check, and
// returns how many, or 0 if it cannot. The code is linear, so the syndrome of two
// errors is the sum of theirs.
func correctHeader(b []byte) (nibbles int) {
	list, syndrome := headerErrors(), headerSyndrome(b)
	for _, e := range list {
		if e.syndrome == syndrome {
			b[e.at] ^= e.mask
			return 1
		}
	}
	for i, e := range list {
		for _, other := range list[:i] {
			if e.syndrome^other.syndrome == syndrome {
				b[e.at] ^= e.mask
				b[other.at] ^= other.mask
				return 2
			}
		}
	}
	return 0
}

// repair returns a copy of the frame b with its header corrected, or b itself.
//
// One header of noise in six lies within two nibbles of a valid one. So a
// correction needs the support of the FECF or of a channel that is in use, unless
// it is of one nibble in a frame that looks like AOS already.
func (x *Extractor) repair(b []byte) []byte {
	if len(b) < HeaderLen+headerCheckLen || headerSyndrome(b) == 0 || x.config.uslpLen(b) == len(b) {
		return b
	}
	head := [HeaderLen + headerCheckLen]byte(b)
	nibbles := correctHeader(head[:])
	if nibbles == 0 || Version(head[0]>>6) != AOS {
		return b
	}
	x.repaired = append(append(x.repaired[:0], head[:]...), b[len(head):]...)
	var f Frame
	if x.config.parse(&f, x.repaired) != nil {
		return b
	}
	slight := nibbles == 1 && Version(b[0]>>6) == AOS
	if !x.config.FECF && !slight && x.table.lookup(f.channelID()) == nil {
		return b
	}
	x.receipt.Corrected = true
	x.stats.CorrectedHeaders++
	return x.repaired
}
