//lint:file-ignore U1000 generated code uses these

package support

import "encoding/binary"

// A writer appends the bits of one packet or command. It keeps its first error.
type writer struct {
	buf   []byte
	start int // of the packet in buf
	at    int // in bits from start
	err   error

	// Where the size decides places, or fields may share bits, a packet is
	// gone through three times: to measure it, to write it and to compare it.
	pass   int
	tail   int // the bits that must follow all that is placed from the start
	filled bool
}

const (
	writing = iota
	measuring
	comparing
)

func newWriter(dst []byte) writer { return writer{buf: dst, start: len(dst)} }

func (w *writer) fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

func (w *writer) size() int { return 8 * (len(w.buf) - w.start) }

// seek moves to a place, and fills the packet with zeros up to it.
func (w *writer) seek(at int) bool {
	switch {
	case at < 0:
		w.fail(badLength("an entry lies before the start of the packet"))
	case at > maxBits:
		w.fail(ErrLimit)
	case w.err == nil:
		for w.at = at; w.size() < at; {
			w.buf = append(w.buf, 0)
		}
	}
	return w.err == nil
}

// put places x, or fails with refusal.
func (w *writer) put(x number, refusal error) {
	at := w.at
	if !x.fits {
		w.fail(refusal)
	}
	if !w.seek(at + x.n) {
		return
	}
	for left := x.n; left > 0; {
		n := min(left, 8-at&7)
		shift, part := 8-at&7-n, x.u>>(left-n)
		if x.little {
			shift, part = at&7, x.u>>(x.n-left)
		}
		c, mask := &w.buf[w.start+at>>3], byte(1<<n-1)<<shift
		change := (*c ^ byte(part)<<shift) & mask
		if change != 0 && w.pass == comparing {
			w.fail(refusal)
		}
		*c ^= change
		at, left = at+n, left-n
	}
}

// fill notes that a field takes all but the last n bits of the packet. It
// refuses one after which a reader would find room for a further unit.
func (w *writer) fill(n, unit int, refusal error) {
	if room := w.size() - n - w.at; w.pass == comparing && (room < 0 || room >= unit) {
		w.fail(refusal)
	}
	if w.filled = true; w.pass == measuring {
		w.seek(w.at + n)
		w.at -= n
	}
}

// A mark is a position, and the size that the packet had there.
type mark struct{ at, bytes int }

// fromEnd moves to n bits before the end, or to the start while the end is not known.
func (w *writer) fromEnd(n int) mark {
	m := mark{w.at, len(w.buf)}
	w.tail = max(w.tail, n)
	w.seek(either(w.pass == measuring, 0, w.size()-n))
	return m
}

func (w *writer) back(m mark) { w.at, w.buf = m.at, w.buf[:m.bytes] }

// again starts the next of the three passes, if there is one.
func (w *writer) again() bool {
	switch w.pass {
	case measuring:
		w.seek(either(w.filled, max(w.size(), w.tail), w.size()+w.tail))
		clear(w.buf[w.start:])
		w.pass = writing
	case writing:
		w.pass = comparing
	default:
		return false
	}
	w.at = 0
	return w.err == nil
}

// putXOR places the exclusive or of the words before it.
func (w *writer) putXOR() {
	if w.at%32 != 0 {
		w.fail(badLength("a checksum must follow whole 32-bit words"))
	} else if w.err == nil {
		w.put(unsigned(xorWords(w.buf[w.start:], w.at), 32), nil)
	}
}

// seal overwrites the last two bytes with the CRC of the others.
func (w *writer) seal() {
	if n := len(w.buf) - 2; w.err == nil && n >= w.start {
		binary.BigEndian.PutUint16(w.buf[n:], crc16(w.buf[w.start:n]))
	}
}

// frame sets the count and length of a space packet, and adds room for a trailer.
func (w *writer) frame(count uint16, trailer int) {
	n := w.size()/8 + trailer
	if n-trailer < 6 || n < 7 || n > 65542 {
		w.fail(badLength("a command that is a packet must have 7 to 65542 bytes"))
	}
	w.seek(8 * n)
	w.seek(18)
	w.put(unsigned(uint64(count), 14), misfit("the sequence count must be from 0 to 16383"))
	w.put(unsigned(uint64(n-7), 16), ErrLength)
}

func (w *writer) result() ([]byte, error) {
	if w.err != nil {
		return w.buf[:w.start], w.err
	}
	return w.buf, nil
}

// take returns the next of the values of a repeated field.
func take[T any](w *writer, s []T, used *int, refusal error) (v T) {
	if *used >= len(s) {
		w.fail(refusal)
		return v
	}
	*used++
	return s[*used-1]
}
