package frame

import (
	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errNotPacket = errs.New(tmtc.ErrLength, "frame: what is to be packed is not exactly one packet")
	errNoPackets = errs.New(tmtc.ErrValue, "frame: the channel does not carry packets")
)

// idlePacketFill is the data of idle packets, which the standard leaves to the mission.
const idlePacketFill = 0x55

// A Packer puts space and encapsulation packets into the TM, AOS or USLP frames of one
// spacecraft. It keeps a frame open on each virtual channel, or in USLP on each MAP,
// and runs the counts.
type Packer struct {
	config   Config
	header   Header // with the master count that is due
	extras   Extras
	channels [maxVCID + 1]openFrame
	uslp     [maxVCID + 1]*uslpChannel
	fill     uint32 // the next 32 bits of the idle sequence
	scratch  []byte
}

type openFrame struct {
	data    []byte // its capacity is what fills a frame
	pointer Pointer
	noStart Pointer // the channel's pointer for a frame in which no packet starts
	count   uint32  // with the AOS cycle above bit 24
}

// NewPacker returns a Packer whose frames have the header h and the optional
// fields x. Each channel's count starts from the one in h, and the Packer sets
// VCID, Pointer, Rule and UPID itself.
//
// The Packer keeps the slices in x and reads them as it completes each frame, so
// a caller can write a fresh CLCW or time into them between calls. With
// [Config.OCFChannels], the OCF goes only into the frames of those channels.
func NewPacker(c Config, h Header, x Extras) (*Packer, error) {
	h.VCID, h.Pointer = 0, 0
	if u := &h.USLP; h.Version == USLP {
		if u.Truncated || u.Type != AD && u.Type != BD {
			return nil, errPackerFields
		}
		if u.Rule, u.UPID = RulePackets, UPIDPackets; c.Variable {
			u.Rule = RuleWhole
		}
	}
	p := &Packer{config: c, header: h, extras: x, fill: 1<<32 - 1}
	if _, err := p.room(0); err != nil {
		return nil, err
	}
	if h.Sync {
		return nil, errNoPackets
	}
	p.scratch = make([]byte, 0, c.maxLen()+ccsds.MinLen)
	for i := range p.channels {
		p.channels[i] = openFrame{count: uint32(h.Cycle)<<24 | h.Count}
	}
	return p, nil
}

// Append adds one whole packet to the channel v, and appends to dst the frames
// that it completes, which may be none.
func (p *Packer) Append(dst []byte, v VCID, packet []byte) ([]byte, error) {
	if n, _ := measure(packet); n != len(packet) || n == 0 {
		return dst, errNotPacket
	}
	f, err := p.open(v)
	if err != nil {
		return dst, err
	}
	if !p.carriesPackets(v) {
		return dst, errNoPackets
	}
	if p.config.Variable {
		return p.packVariable(dst, v, f, packet), nil
	}
	return p.pack(dst, v, f, packet), nil
}

// Flush completes the channel's open frame, if it has one, with an idle packet and
// appends it. An idle packet has at least seven bytes, so if less room is left it
// runs on to the end of a further frame. USLP has idle packets of any size, and needs
// none in a frame of variable length.
func (p *Packer) Flush(dst []byte, v VCID) ([]byte, error) {
	f, err := p.open(v)
	if err != nil || len(f.data) == 0 {
		return dst, err
	}
	if p.header.Version == USLP {
		return p.flushUSLP(dst, v, f), nil
	}
	n := cap(f.data) - len(f.data)
	for n < ccsds.MinLen {
		n += cap(f.data)
	}
	idle, _ := ccsds.AppendIdle(p.scratch[:0], n, idlePacketFill) // n is in range
	return p.pack(dst, v, f, idle), nil
}

// AppendIdle appends a frame that holds only fill: the standard's pseudo-random
// sequence, which runs on from one such frame to the next. In AOS and USLP v is normally
// [IdleVCID]. A frame that is open on v stays open.
func (p *Packer) AppendIdle(dst []byte, v VCID) ([]byte, error) {
	f, err := p.open(v)
	if err != nil {
		return dst, err
	}
	k := p.config.content(p.header.Version, v)
	pointer, _ := k.special()
	if k == private && p.header.Version == AOS {
		if pointer = 0; v != IdleVCID {
			return dst, errNoPackets // it has no way to mark a frame as idle
		}
	}
	data, r := p.scratch[:cap(f.data)], p.fill
	for i := range data {
		data[i] = byte(r >> 24)
		for range 8 {
			r = r<<1 | (r^r>>1^r>>21^r>>31)&1 // 1 + D + D^2 + D^22 + D^32
		}
	}
	switch p.fill = r; {
	case p.config.Variable:
		return p.emitUSLP(dst, v, RuleWhole, UPIDIdle, 0, data), nil
	case p.header.Version == USLP:
		return p.emitUSLP(dst, v, RuleUnitStart, UPIDIdle, Pointer(len(data)-1), data), nil
	}
	return p.emit(dst, v, pointer, data), nil
}

func (p *Packer) carriesPackets(v VCID) bool {
	return p.config.content(p.header.Version, v).holdsPackets()
}

func (p *Packer) extrasOf(v VCID) Extras {
	x := p.extras
	if c := &p.config; p.header.Version != TM && c.OCFChannels != 0 && !c.hasOCF(v) {
		x.OCF = nil
	}
	return x
}

// open returns the channel's frame, and gives it a buffer on first use.
func (p *Packer) open(v VCID) (*openFrame, error) {
	if v > maxVCID {
		return nil, errVCID
	}
	f := &p.channels[v]
	if p.header.Version == USLP {
		f = p.openUSLP(v)
	}
	if f.data == nil {
		n, err := p.room(v)
		if err != nil {
			return nil, err
		}
		f.data = make([]byte, 0, n)
		_, f.noStart = p.config.content(p.header.Version, v).special()
		f.pointer = f.noStart
	}
	return f, nil
}

// room returns how much data fills a frame of the channel v.
func (p *Packer) room(v VCID) (int, error) {
	h := p.header
	h.VCID = v
	n, err := p.config.DataLen(h, p.extrasOf(v))
	if err == nil && n == 0 {
		err = errNoData
	}
	return n, err
}

func (p *Packer) pack(dst []byte, v VCID, f *openFrame, packet []byte) []byte {
	if f.pointer == f.noStart {
		f.pointer = Pointer(len(f.data))
	}
	for len(packet) > 0 {
		n := min(len(packet), cap(f.data)-len(f.data))
		f.data, packet = append(f.data, packet[:n]...), packet[n:]
		if len(f.data) == cap(f.data) {
			dst = p.emit(dst, v, f.pointer, f.data)
			f.data, f.pointer = f.data[:0], f.noStart
		}
	}
	return dst
}

func (p *Packer) emit(dst []byte, v VCID, pointer Pointer, data []byte) []byte {
	if p.header.Version == USLP {
		return p.emitUSLP(dst, v, RulePackets, UPIDPackets, pointer, data)
	}
	h, count := p.header, p.channels[v].count
	p.channels[v].count++
	h.VCID, h.Pointer, h.Count = v, pointer, count&0xFFFFFF
	if h.CycleUsed {
		h.Cycle = uint8(count >> 24 & 15)
	}
	if h.Version == TM {
		p.header.MasterCount++
	}
	return p.config.append(dst, h, p.extrasOf(v), data)
}
