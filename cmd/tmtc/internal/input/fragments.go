package input

import (
	"bytes"
	"encoding/binary"
	"net/netip"
	"slices"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

const (
	maxDatagram = 1 << 16
	maxPartials = 64
	fragmentLen = 8 // all fragments but the last are whole units of this size

	// maxAge is how many other fragments a datagram waits through. It is well
	// short of the 65,536 datagrams after which IPv4 uses an id again.
	maxAge = 1 << 14
)

var errFragments = errs.New(tmtc.ErrSequence, "pcap: fragments of this datagram are missing or disagree")

// A partial is a datagram that lacks fragments.
type partial struct {
	from, to netip.Addr
	id       uint32
	start    int64 // in the file
	born     int64 // in fragments
	size     int   // 0 until the last fragment has come
	units    int   // how many of have are set
	have     [maxDatagram / fragmentLen]bool
	data     [maxDatagram]byte
}

func (d *partial) port() (port uint16, known bool) {
	return binary.BigEndian.Uint16(d.data[2:]), d.have[0]
}

// agrees reports whether ip repeats the bytes that d already has in its place.
func (d *partial) agrees(ip ipPacket) bool {
	for at := 0; at < len(ip.payload); at += fragmentLen {
		unit := ip.payload[at:min(at+fragmentLen, len(ip.payload))]
		if d.have[(ip.offset+at)/fragmentLen] && !bytes.HasPrefix(d.data[ip.offset+at:], unit) {
			return false
		}
	}
	return true
}

// fragments joins IP fragments, in any order and in bounded memory.
type fragments struct {
	open, spare []*partial // open is oldest first
	count       int64
	lost        func(*partial)
}

// add returns the datagram that ip completes, which is valid until the next call.
func (f *fragments) add(ip ipPacket, cut bool, start int64) []byte {
	f.count++
	for len(f.open) > 0 && f.count-f.open[0].born > maxAge {
		f.lost(f.close(0))
	}
	end := ip.offset + len(ip.payload)
	if end > maxDatagram {
		ip.payload, cut = nil, true
	} else if cut || ip.more {
		ip.payload = ip.payload[:len(ip.payload)&^(fragmentLen-1)]
	}
	i := slices.IndexFunc(f.open, func(d *partial) bool { return d.id == ip.id && d.from == ip.from && d.to == ip.to })
	if i >= 0 && !f.open[i].agrees(ip) {
		f.lost(f.close(i))
		i = -1
	}
	if i < 0 {
		i = f.begin(ip, start)
	}
	d := f.open[i]
	copy(d.data[ip.offset:], ip.payload)
	for u := ip.offset / fragmentLen; u*fragmentLen < ip.offset+len(ip.payload); u++ {
		if !d.have[u] {
			d.have[u] = true
			d.units++
		}
	}
	if !ip.more && !cut {
		d.size = end
	}
	if units := (d.size + fragmentLen - 1) / fragmentLen; d.size == 0 || d.units != units || slices.Contains(d.have[:units], false) {
		return nil
	}
	return f.close(i).data[:d.size]
}

func (f *fragments) begin(ip ipPacket, start int64) (index int) {
	if len(f.open) == maxPartials {
		f.lost(f.close(0))
	}
	if len(f.spare) == 0 {
		f.spare = append(f.spare, new(partial))
	}
	d := f.spare[len(f.spare)-1]
	d.from, d.to, d.id, d.start, d.born, d.size, d.units = ip.from, ip.to, ip.id, start, f.count, 0, 0
	clear(d.have[:])
	f.spare, f.open = f.spare[:len(f.spare)-1], append(f.open, d)
	return len(f.open) - 1
}

func (f *fragments) close(i int) *partial {
	d := f.open[i]
	f.open, f.spare = slices.Delete(f.open, i, i+1), append(f.spare, d)
	return d
}

func (f *fragments) flush() {
	for len(f.open) > 0 {
		f.lost(f.close(0))
	}
}
