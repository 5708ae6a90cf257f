package ch10

import "github.com/tmtc/tmtc/internal/scan"

const (
	maxHeldSetup = 2 << 20  // the longest setup record that a scanner holds whole by default
	setupPiece   = 64 << 10 // a longer one passes in pieces of this size
)

// SetupText returns the text of a setup record, which describes the recorder and
// its channels (IRIG 106 Chapter 9, TMATS). For another type it returns nil.
func (p Packet) SetupText() []byte {
	if data := p.Data(); p.Type() == TypeSetup && len(data) >= countLen {
		return data[countLen:]
	}
	return nil
}

// A longSetup is a setup record that is passing through a scanner.
type longSetup struct {
	headers  [HeaderLen + secondaryLen]byte
	start    int64 // in the stream
	size, at int   // size is 0 if there is none
	sum      uint32
	text     []byte // in the latest piece
}

func (l *longSetup) packet() Packet {
	n := Flags(l.headers[offFlags]).headersLen()
	return Packet{l.headers[:n:n]}
}

// cutLong takes the next piece of the long setup record.
func (f *framer) cutLong(b []byte, end bool) scan.Cut {
	l := &f.long
	left := l.size - l.at
	n, look := setupPiece, setupPiece+HeaderLen
	if left <= look {
		n, look = left, left
	}
	if len(b) < look && !end {
		return scan.Need(look, errShortPacket)
	}
	b, l.text = b[:min(look, len(b))], nil
	if at, sure := f.nextHeader(b, max(1-l.at, 0), min(n, len(b))); sure {
		return scan.Reject(at, errInterrupted).With(int64(l.at+at), int64(l.size))
	}
	if len(b) < look {
		return scan.Reject(len(b), errShortPacket).With(int64(l.at+len(b)), int64(l.size))
	}
	if l.at == 0 {
		copy(l.headers[:], b)
	}
	start, kind := len(l.packet().b), Checksum(l.headers[offFlags]&checksumBits)
	part := func(from, to int) []byte { return b[min(max(from-l.at, 0), n):min(max(to-l.at, from-l.at, 0), n)] }
	l.sum += kind.sum(part(start, l.size-kind.size()))
	l.text = part(start+countLen, start+int(le.Uint32(l.headers[offDataLen:])))
	if l.at += n; l.at < l.size {
		// The next header must not stand first, where no fault could end before it.
		if _, bad := checkHeader(b[n:], f.limit(), f.setupLimit()); bad.err == nil {
			return scan.Reject(n, errInterrupted).With(int64(l.at), int64(l.size))
		}
		return scan.Take(n)
	}
	bad := l.packet().checkSecondary()
	if got, want := kind.stored(b), l.sum&(1<<(8*kind.size())-1); bad.err == nil && got != want {
		bad = flaw{errDataSum, int64(got), int64(want)}
	}
	if bad.err != nil {
		return scan.Reject(n, bad.err).With(bad.got, bad.want)
	}
	return scan.Take(n)
}
