package clitest

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"
)

// The wrappers here are written from their layouts, and share no code with the readers.

// Received is when the wrappers say that record 0 came. Each later one takes a second more.
var Received = time.Date(2024, 3, 1, 10, 0, 0, 250e6, time.UTC)

func received(i int) time.Time { return Received.Add(time.Duration(i) * time.Second) }

// Gzip compresses b.
func Gzip(b []byte) []byte {
	var out bytes.Buffer
	z, _ := gzip.NewWriterLevel(&out, gzip.HuffmanOnly)
	z.Write(b)
	z.Close()
	return out.Bytes()
}

// KISS frames each record on a port, behind a frame with its time.
func KISS(port byte, records ...[]byte) (out []byte) {
	escape := strings.NewReplacer("\xc0", "\xdb\xdc", "\xdb", "\xdb\xdd")
	for i, r := range records {
		stamp := binary.BigEndian.AppendUint64([]byte{9}, uint64(received(i).UnixMilli()))
		for _, frame := range [][]byte{stamp, append([]byte{port << 4}, r...)} {
			out = append(out, "\xc0"+escape.Replace(string(frame))+"\xc0"...)
		}
	}
	return out
}

// Lines writes each record as hex behind its time, which is in the given layout.
func Lines(layout string, records ...[]byte) (out []byte) {
	for i, r := range records {
		out = fmt.Appendf(out, "%s%x\n", received(i).Format(layout), r)
	}
	return out
}

// A Network says how datagrams are sent and captured. The zero value is IPv4 on
// Ethernet, in a little-endian pcap file.
type Network struct {
	Link                int // an index into Links
	VLANs               int // on Ethernet
	IPv6, NG, BigEndian bool
	Fragment            int        // a multiple of 8; 0 for none
	Shuffle             *rand.Rand // if set, mixes each datagram's fragments
}

// Links are Ethernet, raw IP, loopback, and both versions of Linux's cooked header.
var Links = [...]uint16{1, 101, 0, 113, 276}

// Packets returns the link's packets for one datagram.
func (n Network) Packets(id int, port uint16, payload []byte) (packets [][]byte) {
	udp := append(words(40000, int(port), 8+len(payload), 0), payload...)
	step := len(udp)
	if n.Fragment > 0 {
		step = n.Fragment
	}
	for at := 0; at < len(udp); at += step {
		part, more := udp[at:min(at+step, len(udp))], 0
		if at+step < len(udp) {
			more = 1
		}
		header := words(0x4500, 20+len(part), id, more<<13|at/8, 64<<8|17, 0, 0x0a00, 1, 0x0a00, 2)
		if n.IPv6 { // with a hop-by-hop header and a fragment header
			header = slices.Concat(words(0x6000, 0, 16+len(part), 64, 0xfd00, 0, 0, 0, 0, 0, 0, 1, 0xfd00, 0, 0, 0, 0, 0, 0, 2),
				words(44<<8, 0x0104, 0, 0), words(17<<8, at|more, 0, id))
		}
		packets = append(packets, n.frame(append(header, part...)))
	}
	if n.Shuffle != nil {
		n.Shuffle.Shuffle(len(packets), func(i, j int) { packets[i], packets[j] = packets[j], packets[i] })
	}
	return packets
}

func words(ws ...int) (b []byte) {
	for _, w := range ws {
		b = binary.BigEndian.AppendUint16(b, uint16(w))
	}
	return b
}

func (n Network) frame(ip []byte) []byte {
	kind := words(0x0800)
	if n.IPv6 {
		kind = words(0x86dd)
	}
	switch Links[n.Link] {
	case 1:
		b := slices.Concat(make([]byte, 12), bytes.Repeat(words(0x8100, 7), n.VLANs), kind, ip)
		return append(b, make([]byte, max(0, 60-len(b)))...)
	case 0:
		return append([]byte{2, 0, 0, 0}, ip...)
	case 113:
		return slices.Concat(make([]byte, 14), kind, ip)
	case 276:
		return slices.Concat(kind, make([]byte, 18), ip)
	}
	return ip
}

// File returns a capture of groups of packets. Group i has the time of record i.
func (n Network) File(groups ...[][]byte) (out []byte) {
	var order binary.AppendByteOrder = binary.LittleEndian
	if n.BigEndian {
		order = binary.BigEndian
	}
	longs := func(vs ...uint32) (b []byte) {
		for _, v := range vs {
			b = order.AppendUint32(b, v)
		}
		return b
	}
	shorts := func(a, b uint16) []byte { return order.AppendUint16(order.AppendUint16(nil, a), b) }
	block := func(kind uint32, parts ...[]byte) {
		body := slices.Concat(parts...)
		body = append(body, make([]byte, -len(body)&3)...)
		size := uint32(12 + len(body))
		out = append(out, slices.Concat(longs(kind, size), body, longs(size))...)
	}
	if n.NG { // in nanoseconds
		block(0x0a0d0d0a, longs(0x1a2b3c4d), shorts(1, 0), longs(1<<32-1, 1<<32-1))
		block(1, shorts(Links[n.Link], 0), longs(0), shorts(9, 1), []byte{9, 0, 0, 0}, longs(0))
	} else {
		out = slices.Concat(longs(0xa1b2c3d4), shorts(2, 4), longs(0, 0, 1<<18, uint32(Links[n.Link])))
	}
	for i, group := range groups {
		for _, p := range group {
			if t, size := received(i), uint32(len(p)); n.NG {
				block(6, longs(0, uint32(t.UnixNano()>>32), uint32(t.UnixNano()), size, size), p)
			} else {
				out = append(append(out, longs(uint32(t.Unix()), uint32(t.Nanosecond()/1000), size, size)...), p...)
			}
		}
	}
	return out
}

// Capture returns a capture with a datagram to port for each record.
func (n Network) Capture(port uint16, records ...[]byte) []byte {
	var groups [][][]byte
	for i, r := range records {
		groups = append(groups, n.Packets(i, port, r))
	}
	return n.File(groups...)
}
