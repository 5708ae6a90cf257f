package input

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"net/netip"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errHeaders     = errs.New(tmtc.ErrValue, "pcap: a packet's network headers are damaged or cut short")
	errDatagramCut = errs.New(tmtc.ErrLength, "pcap: the capture holds only the start of this datagram")
	errNoDatagrams = errs.New(tmtc.ErrUnknown, "pcap: the capture holds no UDP datagram, and other traffic is not read")
)

// A udpFlow leaves out the source port, which some senders change for each datagram.
type udpFlow struct {
	from netip.Addr
	to   netip.AddrPort
}

func (f udpFlow) port() uint16 { return f.to.Port() }
func (f udpFlow) String() string {
	return fmt.Sprintf("from %v to %v port %d", f.from, f.to.Addr(), f.port())
}

// An ipPacket is what an IP header says of its payload.
type ipPacket struct {
	from, to netip.Addr
	protocol layers.IPProtocol
	payload  []byte

	id     uint32 // these three describe a fragment
	offset int
	more   bool
}

// A capture reads the UDP datagrams of a file. The offsets of its faults count
// the file's bytes.
type capture struct {
	s         *Stream
	file      captureFile
	flows     flows[udpFlow]
	fragments fragments
	others    int64 // packets that are not UDP
	cut       bool  // the current packet is shorter than its headers say

	ethernet layers.Ethernet
	vlan     layers.Dot1Q
	ip4      layers.IPv4
	udp      layers.UDP
}

func newCapture(r io.Reader, s *Stream) *capture {
	c := &capture{s: s, flows: newFlows[udpFlow](s)}
	c.file = captureFile{in: bufio.NewReaderSize(r, 64<<10), report: s.options.Fault}
	c.fragments.lost = func(d *partial) {
		if port, known := d.port(); !known || s.options.Port.selects(port) {
			s.options.Fault(tmtc.Fault{Err: errFragments, Offset: d.start})
		}
	}
	return c
}

// SetTruncated implements gopacket.DecodeFeedback.
func (c *capture) SetTruncated() { c.cut = true }

func (c *capture) next() (data []byte, received Stamp, err error) {
	p, ok, err := c.file.next()
	if err != nil {
		c.finish(err)
	}
	if !ok {
		return nil, Stamp{}, err
	}
	data, bad := c.datagram(p)
	if inner := c.s.options.Datagram; inner != nil && len(data) > 0 {
		data, bad = inner(data)
	}
	if bad != nil {
		c.file.fault(bad)
	}
	return data, p.received, nil
}

func (c *capture) finish(err error) {
	if err != io.EOF {
		return
	}
	c.fragments.flush()
	c.flows.finish("UDP datagrams", err)
	switch o := c.s.options; {
	case c.others > 0 && len(c.flows.taken)+len(c.flows.refused) == 0:
		o.Fault(tmtc.Fault{Err: errNoDatagrams, Len: c.file.offset})
	case c.others > 0 && !o.Port.set:
		o.Note(fmt.Sprintf("captured packets that are not UDP were left out: %d", c.others))
	}
}

// datagram returns the payload of the wanted datagram that p is or completes.
func (c *capture) datagram(p captured) ([]byte, error) {
	c.cut = false
	ip, err := c.network(c.link(p))
	switch {
	case err != nil:
		return nil, err
	case ip.protocol != layers.IPProtocolUDP:
		c.others++
		c.s.LeftOut++
		return nil, nil
	case ip.more || ip.offset > 0:
		if ip.payload = c.fragments.add(ip, c.cut, c.file.start); ip.payload == nil {
			return nil, nil
		}
	}
	switch {
	case c.udp.DecodeFromBytes(ip.payload, c) != nil:
		return nil, errHeaders
	case !c.flows.take(udpFlow{ip.from, netip.AddrPortFrom(ip.to, uint16(c.udp.DstPort))}):
		return nil, nil
	case c.cut:
		return nil, errDatagramCut
	}
	return c.udp.Payload, nil
}

// Link types by their numbers in a file.
const (
	linkRawBSD, linkRawOpenBSD = 12, 14
	linkCooked2                = 276
)

// link takes off the link's headers. A packet too short for them has type 0.
func (c *capture) link(p captured) (kind layers.EthernetType, b []byte) {
	b = p.data
	switch p.link {
	case uint16(layers.LinkTypeEthernet):
		if c.ethernet.DecodeFromBytes(b, gopacket.NilDecodeFeedback) == nil {
			kind, b = c.ethernet.EthernetType, c.ethernet.Payload
		}
	case uint16(layers.LinkTypeLinuxSLL):
		if len(b) >= 16 {
			kind, b = layers.EthernetType(binary.BigEndian.Uint16(b[14:])), b[16:]
		}
	case linkCooked2:
		if len(b) >= 20 {
			kind, b = layers.EthernetType(binary.BigEndian.Uint16(b)), b[20:]
		}
	case uint16(layers.LinkTypeNull), uint16(layers.LinkTypeLoop):
		return byVersion(b[min(4, len(b)):])
	case uint16(layers.LinkTypeRaw), uint16(layers.LinkTypeIPv4), uint16(layers.LinkTypeIPv6), linkRawBSD, linkRawOpenBSD:
		return byVersion(b)
	}
	const oldQinQ = 0x9100
	for kind == layers.EthernetTypeDot1Q || kind == layers.EthernetTypeQinQ || kind == oldQinQ {
		if c.vlan.DecodeFromBytes(b, c) != nil {
			return 0, nil
		}
		kind, b = c.vlan.Type, c.vlan.Payload
	}
	return kind, b
}

func byVersion(b []byte) (layers.EthernetType, []byte) {
	switch {
	case len(b) > 0 && b[0]>>4 == 4:
		return layers.EthernetTypeIPv4, b
	case len(b) > 0 && b[0]>>4 == 6:
		return layers.EthernetTypeIPv6, b
	}
	return 0, nil
}

// network takes off the IP headers. What is not IP has no protocol.
func (c *capture) network(kind layers.EthernetType, b []byte) (ip ipPacket, err error) {
	switch kind {
	case layers.EthernetTypeIPv4:
		h := &c.ip4
		if h.DecodeFromBytes(b, c) != nil {
			return ip, errHeaders
		}
		return ipPacket{
			netip.AddrFrom4([4]byte(h.SrcIP)), netip.AddrFrom4([4]byte(h.DstIP)), h.Protocol, h.Payload,
			uint32(h.Id), 8 * int(h.FragOffset), h.Flags&layers.IPv4MoreFragments != 0,
		}, nil
	case layers.EthernetTypeIPv6:
		const headerLen = 40
		if len(b) < headerLen {
			return ip, errHeaders
		}
		end := headerLen + int(binary.BigEndian.Uint16(b[4:]))
		c.cut = end > len(b)
		ip = ipPacket{from: netip.AddrFrom16([16]byte(b[8:])), to: netip.AddrFrom16([16]byte(b[24:]))}
		ip.protocol, ip.payload = layers.IPProtocol(b[6]), b[headerLen:min(end, len(b))]
		err = ip.passExtensions()
	}
	return ip, err
}

// passExtensions takes off the extension headers of IPv6 (RFC 8200, section 4).
func (ip *ipPacket) passExtensions() error {
	for {
		b, size := ip.payload, 8
		switch ip.protocol {
		case layers.IPProtocolIPv6HopByHop, layers.IPProtocolIPv6Routing, layers.IPProtocolIPv6Destination:
			if len(b) >= size {
				size += 8 * int(b[1])
			}
		case layers.IPProtocolIPv6Fragment:
			if len(b) >= size {
				word := binary.BigEndian.Uint16(b[2:])
				ip.id, ip.offset, ip.more = binary.BigEndian.Uint32(b[4:]), int(word&^7), word&1 != 0
			}
		default:
			return nil
		}
		if len(b) < size {
			return errHeaders
		}
		if ip.protocol, ip.payload = layers.IPProtocol(b[0]), b[size:]; ip.offset > 0 {
			return nil
		}
	}
}
