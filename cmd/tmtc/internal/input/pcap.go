package input

import (
	"bufio"
	"encoding/binary"
	"io"
	"math/bits"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

// The files are those of the IETF drafts "PCAP Capture File Format" and "PCAP
// Next Generation". They are read here, and not by gopacket, whose readers
// allocate whatever a length field asks for and give no offset for a fault.
const (
	pcapMicros, pcapNanos = 0xa1b2c3d4, 0xa1b23c4d
	pcapHeaderLen         = 24
	pcapRecordLen         = 16

	ngSection, ngByteOrder = 0x0a0d0d0a, 0x1a2b3c4d
	ngInterface            = 1
	ngOldPacket            = 2
	ngSimplePacket         = 3
	ngPacket               = 6
	ngBlockLen             = 12 // a type, and the length twice
	ngResolution, ngOffset = 9, 14

	maxInterfaces = 1 << 12
)

var (
	errNotCapture = errs.New(tmtc.ErrSync, "pcap: this is not a pcap or pcapng file")
	errCaptureCut = errs.New(tmtc.ErrShort, "pcap: the capture is cut short")
	errCaptureLen = errs.New(tmtc.ErrLength, "pcap: a length in the capture is damaged, so the rest cannot be read")
	errBlock      = errs.New(tmtc.ErrValue, "pcap: a packet's block is damaged, or names no interface")
)

// captureOrder returns the byte order of the capture that starts with the 12
// bytes of b, or nil.
func captureOrder(b []byte) binary.ByteOrder {
	for _, o := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		switch magic := o.Uint32(b); {
		case magic == ngSection && o.Uint32(b[8:]) == ngByteOrder,
			(magic == pcapMicros || magic == pcapNanos) && o.Uint16(b[4:]) == 2:
			return o
		}
	}
	return nil
}

func (h *head) isCapture() bool {
	for _, magic := range []string{"\xd4\xc3\xb2\xa1", "\x4d\x3c\xb2\xa1", "\xa1\xb2\xc3\xd4", "\xa1\xb2\x3c\x4d", "\n\r\r\n"} {
		if h.startsWith(magic) {
			return h.has(ngBlockLen) && captureOrder(h.b) != nil
		}
	}
	return false
}

// An iface is what packets were captured on.
type iface struct {
	link      uint16
	perSecond uint64 // ticks of its clock; 0 if they cannot be counted
	offset    uint64 // seconds to add
}

func (i iface) stamp(ticks uint64) Stamp {
	if i.perSecond == 0 {
		return Stamp{}
	}
	hi, lo := bits.Mul64(ticks%i.perSecond, 1e9)
	nanos, _ := bits.Div64(hi, lo, i.perSecond)
	return unixStamp(ticks/i.perSecond+i.offset, int64(nanos))
}

// A captured is one packet of a capture.
type captured struct {
	data     []byte
	link     uint16
	received Stamp
}

// A captureFile reads the packets of a pcap or pcapng file.
type captureFile struct {
	in     *bufio.Reader
	report func(tmtc.Fault)
	order  binary.ByteOrder
	ng     bool
	ifaces []iface

	start, offset int64 // of the current block, and of the next byte
	buf           []byte
}

// fault reports a fault of the current block.
func (f *captureFile) fault(err error) {
	f.report(tmtc.Fault{Err: err, Offset: f.start, Len: f.offset - f.start})
}

// giveUp reports all that is left as one fault.
func (f *captureFile) giveUp(why error) error {
	n, err := io.Copy(io.Discard, f.in)
	if f.offset += n; err != nil {
		return err
	}
	f.fault(why)
	return io.EOF
}

// peek returns the next n bytes, which start a block.
func (f *captureFile) peek(n int) ([]byte, error) {
	f.start = f.offset
	b, err := f.in.Peek(n)
	if err == io.EOF && len(b) > 0 {
		err = f.giveUp(errCaptureCut)
	}
	return b, err
}

func (f *captureFile) read(n int) ([]byte, error) {
	if cap(f.buf) < n {
		f.buf = make([]byte, 2*n)
	}
	got, err := io.ReadFull(f.in, f.buf[:n])
	if f.offset += int64(got); err == io.EOF || err == io.ErrUnexpectedEOF {
		err = f.giveUp(errCaptureCut)
	}
	return f.buf[:n:n], err
}

// next reads one block, and reports whether that was a packet.
func (f *captureFile) next() (p captured, ok bool, err error) {
	b, err := f.peek(ngBlockLen)
	if err != nil {
		return p, false, err
	}
	// Captures may be joined end to end, so a new one can start at any block.
	if order := captureOrder(b); order != nil {
		f.order, f.ng, f.ifaces = order, order.Uint32(b) == ngSection, f.ifaces[:0]
		if !f.ng {
			return p, false, f.header()
		}
	}
	switch {
	case f.order == nil:
		return p, false, f.giveUp(errNotCapture)
	case f.ng:
		return f.block(f.order.Uint32(b), f.order.Uint32(b[4:]))
	}
	size := f.order.Uint32(b[8:])
	if size > maxRecord {
		return p, false, f.giveUp(errCaptureLen)
	}
	if b, err = f.read(pcapRecordLen + int(size)); err != nil {
		return p, false, err
	}
	i := f.ifaces[0]
	ticks := uint64(f.order.Uint32(b))*i.perSecond + uint64(f.order.Uint32(b[4:]))
	return captured{b[pcapRecordLen:], i.link, i.stamp(ticks)}, true, nil
}

func (f *captureFile) header() error {
	b, err := f.read(pcapHeaderLen)
	i := iface{link: uint16(f.order.Uint32(b[20:])), perSecond: 1e6}
	if f.order.Uint32(b) == pcapNanos {
		i.perSecond = 1e9
	}
	f.ifaces = append(f.ifaces, i)
	return err
}

func (f *captureFile) block(kind, size uint32) (p captured, ok bool, err error) {
	if size < ngBlockLen || size%4 != 0 {
		return p, false, f.giveUp(errCaptureLen)
	}
	// A block too long to hold is no packet; all but its end is passed over.
	for left := size; left > maxRecord; left -= maxRecord / 2 {
		if _, err := f.read(maxRecord / 2); err != nil {
			return p, false, err
		}
	}
	b, err := f.read(int(f.start + int64(size) - f.offset))
	switch {
	case err != nil:
		return p, false, err
	case f.order.Uint32(b[len(b)-4:]) != size:
		return p, false, f.giveUp(errCaptureLen)
	case size > maxRecord:
		b = nil
	default:
		b = b[8 : len(b)-4]
	}
	switch kind {
	case ngInterface:
		f.addInterface(b)
	case ngPacket, ngOldPacket, ngSimplePacket:
		if p, ok = f.packet(kind, b); !ok {
			f.fault(errBlock)
		}
	}
	return p, ok, nil
}

func (f *captureFile) addInterface(b []byte) {
	const noLink = 0xffff
	i := iface{link: noLink, perSecond: 1e6}
	if len(b) >= 8 {
		i.link, b = f.order.Uint16(b), b[8:]
	}
	for len(b) >= 4 {
		code, n := f.order.Uint16(b), int(f.order.Uint16(b[2:]))
		switch b = b[4:]; {
		case n > len(b):
		case code == ngResolution && n == 1:
			i.perSecond = ticksPerSecond(b[0])
		case code == ngOffset && n == 8:
			i.offset = f.order.Uint64(b)
		}
		b = b[min((n+3)&^3, len(b)):]
	}
	if len(f.ifaces) < maxInterfaces {
		f.ifaces = append(f.ifaces, i)
	}
}

// ticksPerSecond reads a power of ten or, with the top bit set, of two.
func ticksPerSecond(resolution byte) uint64 {
	switch {
	case resolution >= 0x80:
		return 1 << (resolution - 0x80)
	case resolution > 19:
		return 0
	}
	n := uint64(1)
	for range resolution {
		n *= 10
	}
	return n
}

func (f *captureFile) packet(kind uint32, b []byte) (p captured, ok bool) {
	const headerLen = 20
	o := f.order
	if kind == ngSimplePacket && len(b) >= 4 && len(f.ifaces) > 0 {
		size := min(uint32(len(b)-4), o.Uint32(b))
		return captured{data: b[4:][:size], link: f.ifaces[0].link}, true
	}
	if len(b) < headerLen {
		return p, false
	}
	id, size := o.Uint32(b), o.Uint32(b[12:])
	if kind == ngOldPacket {
		id = uint32(o.Uint16(b))
	}
	if id >= uint32(len(f.ifaces)) || size > uint32(len(b)-headerLen) {
		return p, false
	}
	i := f.ifaces[id]
	return captured{b[headerLen:][:size], i.link, i.stamp(uint64(o.Uint32(b[4:]))<<32 | uint64(o.Uint32(b[8:])))}, true
}
