package frame

import (
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errPackerFields = errs.New(tmtc.ErrValue, "frame: a Packer writes neither truncated frames nor control commands")
	errUnit         = errs.New(tmtc.ErrValue, "frame: a private unit is empty, or has the protocol of packets or fill")
	errNoMAP        = errs.New(tmtc.ErrValue, "frame: only USLP frames have MAPs and private units")
)

// encapIdle is an encapsulation idle packet of one byte.
const encapIdle = 0xE0

// A uslpChannel is a virtual channel of a Packer: one count, and a frame for each MAP.
type uslpChannel struct {
	count uint64
	maps  [maxUSLPMAP + 1]openFrame
}

// SetMAP chooses the USLP MAP that later calls write to or flush. The frames that
// are open on other MAPs stay open.
func (p *Packer) SetMAP(m uint8) error {
	switch {
	case p.header.Version != USLP:
		return errNoMAP
	case m > maxUSLPMAP:
		return errUSLPField
	}
	p.header.USLP.MAP = m
	return nil
}

// AppendUnit appends the USLP frames that carry one unit of a protocol other than
// packets, after flushing the channel. With [Config.Variable], units of
// [UPIDStream] are sent as a stream, which does not keep their bounds.
func (p *Packer) AppendUnit(dst []byte, v VCID, upid UPID, unit []byte) ([]byte, error) {
	switch {
	case p.header.Version != USLP:
		return dst, errNoMAP
	case len(unit) == 0 || upid == UPIDPackets || upid >= UPIDIdle:
		return dst, errUnit
	case !p.carriesPackets(v):
		return dst, errNoPackets
	}
	f, err := p.open(v)
	if err != nil {
		return dst, err
	}
	dst, room := p.flushUSLP(dst, v, f), cap(f.data)
	switch {
	case p.config.Variable && upid == UPIDStream:
		for part := range slices.Chunk(unit, room) {
			dst = p.emitUSLP(dst, v, RuleStream, upid, 0, part)
		}
		return dst, nil
	case p.config.Variable:
		return p.segment(dst, v, upid, unit, room), nil
	}
	rule := RuleUnitStart
	for ; len(unit) > room; unit, rule = unit[room:], RuleUnitMore {
		dst = p.emitUSLP(dst, v, rule, upid, NoPlace, unit[:room])
	}
	last := p.scratch[:room]
	clear(last[copy(last, unit):])
	return p.emitUSLP(dst, v, rule, upid, Pointer(len(unit)-1), last), nil
}

// openUSLP returns the frame of a channel's current MAP.
func (p *Packer) openUSLP(v VCID) *openFrame {
	if p.uslp[v] == nil {
		p.uslp[v] = &uslpChannel{count: p.header.LongCount()}
	}
	return &p.uslp[v].maps[p.header.USLP.MAP]
}

// packVariable keeps a packet for the open frame, or sends it in pieces if no frame can hold it.
func (p *Packer) packVariable(dst []byte, v VCID, f *openFrame, packet []byte) []byte {
	if len(f.data)+len(packet) > cap(f.data) {
		dst = p.flushUSLP(dst, v, f)
	}
	if len(packet) > cap(f.data) {
		return p.segment(dst, v, UPIDPackets, packet, cap(f.data))
	}
	f.data = append(f.data, packet...)
	return dst
}

func (p *Packer) segment(dst []byte, v VCID, upid UPID, b []byte, room int) []byte {
	rules := [...]Rule{ccsds.Whole: RuleWhole, ccsds.First: RuleFirst, ccsds.Continuation: RuleMiddle, ccsds.Last: RuleLast}
	for place, part := range Segments(b, room) {
		dst = p.emitUSLP(dst, v, rules[place], upid, 0, part)
	}
	return dst
}

func (p *Packer) flushUSLP(dst []byte, v VCID, f *openFrame) []byte {
	switch {
	case len(f.data) == 0:
	case p.config.Variable:
		dst = p.emitUSLP(dst, v, RuleWhole, UPIDPackets, 0, f.data)
		f.data = f.data[:0]
	default:
		dst = p.pack(dst, v, f, appendEncapIdle(p.scratch[:0], cap(f.data)-len(f.data)))
	}
	return dst
}

// appendEncapIdle appends one encapsulation idle packet of n bytes, from 1 to 65535.
func appendEncapIdle(dst []byte, n int) []byte {
	end := len(dst) + n
	switch {
	case n == 1:
		dst = append(dst, encapIdle)
	case n <= 0xFF:
		dst = append(dst, encapIdle|1, byte(n))
	default:
		dst = append(dst, encapIdle|2, 0, byte(n>>8), byte(n))
	}
	for len(dst) < end {
		dst = append(dst, idlePacketFill)
	}
	return dst
}

func (p *Packer) emitUSLP(dst []byte, v VCID, rule Rule, upid UPID, pointer Pointer, data []byte) []byte {
	h, x, ch := p.header, p.extrasOf(v), p.uslp[v]
	h.VCID, h.Pointer, h.USLP.Rule, h.USLP.UPID = v, pointer, rule, upid
	h.Count, h.USLP.CountHigh = uint32(ch.count), uint32(ch.count>>32)
	if v == IdleVCID {
		h.USLP.MAP = 0
	}
	ch.count++
	return p.config.appendUSLP(dst, &h, &x, data)
}
