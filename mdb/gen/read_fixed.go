package gen

import (
	"fmt"
	"slices"

	"github.com/tmtc/tmtc/mdb"
)

// framed reports whether bits touch the count and length, which the encoder overwrites.
func (l *layout) framed(at, n int) bool {
	return l.command != nil && l.command.Framing != mdb.Plain && at < 48 && at+n > 18
}

func (r *reader) constant(b *mdb.Bits) {
	at := r.take(b.Len, "a constant")
	if r.command == nil {
		return
	}
	cuts := []int{18 - at.offset, 48 - at.offset}
	if at.moving || !r.framed(at.offset, b.Len) {
		cuts = nil
	}
	r.pieces(b, cuts, func(start, n int, u uint64) {
		if at := (position{at.moving, at.offset + start}); at.moving || !r.framed(at.offset, n) {
			x, _ := loadBits(at, n, false)
			r.failIf(versus(x, "!=", fmt.Sprintf("%#x", u)), "ErrUnrecognized")
		}
	})
}

// pieces yields b as numbers of up to 32 bits, none of which crosses a cut.
func (l *layout) pieces(b *mdb.Bits, cuts []int, yield func(start, n int, u uint64)) {
	start, u := 0, uint64(0)
	for i := 1; i <= b.Len && l.bad == nil; i++ {
		if u <<= 1; (b.Len-i)/8 < len(b.Bytes) {
			u |= uint64(b.Bytes[len(b.Bytes)-1-(b.Len-i)/8] >> ((b.Len - i) % 8) & 1)
		}
		if (i-start == 32 || i == b.Len || slices.Contains(cuts, i)) && l.spend() {
			yield(start, i-start, u)
			start, u = i, 0
		}
	}
}

// frame checks that a command is all of b, and what the encoder adds to it.
func (r *reader) frame() {
	c, size := r.command, fmt.Sprint((r.high+7)/8)
	if r.moved {
		r.settle()
		size = fmt.Sprintf("(max(%d, end, at)+7)/8", r.high)
	}
	if c.Framing == mdb.PacketCRC {
		size += "+2"
	}
	for _, f := range r.fields {
		if f.fixed && !f.literal {
			r.failIf(f.differs(), "ErrUnrecognized")
		}
	}
	wrong := versus("len(b)", "!=", size)
	if c.Framing != mdb.Plain {
		wrong = or(wrong, versus("len(b)", "<", "7"), versus("len(b)", "!=", "7+int(binary.BigEndian.Uint16(b[4:]))"))
	}
	r.failIf(wrong, message("badLength", r.title+" has another length"))
	if c.Framing != mdb.Plain {
		r.line("p.SequenceCount = binary.BigEndian.Uint16(b[2:]) & 0x3fff")
	}
}
