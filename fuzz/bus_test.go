package fuzz

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/fsm/lim"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/mil1553"
	"github.com/tmtc/tmtc/mil1553/ch10"
	"github.com/tmtc/tmtc/mil1553/lat"
)

func busWords(b []byte) (words []uint16) {
	for ; len(b) >= 2; b = b[2:] {
		words = append(words, binary.BigEndian.Uint16(b))
	}
	return words
}

// FuzzBusMessage reads its input as a message, a line signal and Herschel's transfer words.
func FuzzBusMessage(f *testing.F) {
	for _, hex := range []string{
		"0842 0007 0008 0801", "1c82 1900 0007 0008", "0842 1c82 1804 0007 0008 0801", "0c00 0802", "0c10 0800 0007", "0811 0007 0800",
		"f842 0007 0008", "f842 1c82 1800 0007 0008", "fc01", "f811 0007", "1c82 1808", "fc82 0001", "0106 0101", "1000 3801", "000000e16655595a",
	} {
		for hints := range uint8(4) {
			f.Add(testkit.Hex(f, hex), hints)
		}
	}
	f.Fuzz(func(t *testing.T, b []byte, bits uint8) {
		words := busWords(b)
		m, err := mil1553.Hints{RTToRT: bits&1 != 0, TimedOut: bits&2 != 0}.Parse(words)
		busCheckMessage(t, m, err, len(words))

		wire := slices.Collect(m.Wire)
		if again, wireErr := mil1553.ParseWire(nil, wire); err == nil && (wireErr != nil || again.Header() != m.Header()) {
			t.Fatalf("with syncs, %+v is %+v, %v", m.Header(), again.Header(), wireErr)
		}
		if at := int(bits >> 2); at < len(wire) {
			wire[at].Sync ^= 1
			m, err := mil1553.ParseWire(nil, wire)
			if busCheckMessage(t, m, err, len(words)); err == nil && !slices.Equal(slices.Collect(m.Wire), wire) {
				t.Fatalf("%v is accepted with other syncs", wire)
			}
		}

		b = append(slices.Clone(b), make([]byte, 8)...)
		line, halves := mil1553.Manchester{RisingOne: bits&1 != 0}, binary.BigEndian.Uint64(b)
		if w, err := line.Decode(halves); err == nil && line.Encode(w) != halves {
			t.Fatalf("%#x is %v, which is %#x", halves, w, line.Encode(w))
		}
		two := [2]uint16(busWords(b))
		if d, err := mil1553.ParseTCDescriptor(two); err == nil && two != [2]uint16{} {
			if got, err := d.Words(); got != two {
				t.Fatalf("%04x is %+v, which is %04x, %v", two, d, got, err)
			}
		}
		if r, err := mil1553.ParseTMRequest(two); err == nil {
			if got, err := r.Words(); got != two {
				t.Fatalf("%04x is %+v, which is %04x, %v", two, r, got, err)
			}
		}
	})
}

// busCheckMessage checks that each of n words has one part, and that a good message is built again.
func busCheckMessage(t *testing.T, m mil1553.Message, err error, n int) {
	testkit.Classed(t, err)
	_, source := m.Source()
	_, sourceStatus := m.SourceStatus()
	_, status := m.Status()
	parts := len(m.Data()) + len(m.Extra())
	for _, there := range []bool{n > 0, source, sourceStatus, status} {
		if there {
			parts++
		}
	}
	if parts != n || len(m.Words()) != n || m.Missing().Data < 0 || errors.Is(err, mil1553.ErrNoResponse) && m.Missing() == (mil1553.Missing{}) {
		t.Fatalf("%04x has %d parts and lacks %v: %v", m.Words(), parts, m.Missing(), err)
	}
	if got, appendErr := mil1553.Append(nil, m.Header(), m.Data()); err == nil && !slices.Equal(got, m.Words()) {
		t.Fatalf("%04x is built as %04x, %v", m.Words(), got, appendErr)
	}
}

// FuzzBusRoute sends packets over a route that loses one message or none.
func FuzzBusRoute(f *testing.F) {
	p, _ := ccsds.Append(nil, ccsds.Header{APID: 1}, make([]byte, 131))
	for lose := range uint8(8) {
		f.Add(slices.Concat(p, p, p[:70]), uint8(11), 11+lose/2, lose&1 != 0, lose)
	}
	f.Fuzz(func(t *testing.T, b []byte, first, last uint8, wrap bool, lose uint8) {
		a := mil1553.Reassembler{Route: mil1553.Route{Address: 1, First: mil1553.Subaddress(first), Last: mil1553.Subaddress(last), Wrap: wrap}}
		var blocks []mil1553.Block
		var sent, got [][]byte
		for len(b) > 0 {
			p, n, err := ccsds.Parse(b)
			n = min(n, len(b))
			more, cutErr := a.Route.Append(blocks, b[:n])
			if testkit.Classed(t, cutErr); (cutErr == nil) != (n <= a.Route.MaxLen()) {
				t.Fatalf("%d bytes on %+v: %v", n, a.Route, cutErr)
			}
			if err == nil && cutErr == nil {
				sent = append(sent, p.Bytes())
			}
			blocks, b = more, b[n:]
		}

		pending, lost := 0, int(lose) < len(blocks)
		deliver := func(p []byte, err error) {
			testkit.Classed(t, err)
			if _, n, short := ccsds.Parse(p); err == nil && (short != nil || n != len(p)) {
				t.Fatalf("delivered %x as a packet", p)
			}
			if err == nil {
				got = append(got, slices.Clone(p))
			}
			if pending -= len(p); pending < 0 {
				t.Fatalf("%d bytes are unaccounted for", pending)
			}
			if err == nil {
				pending = 0 // the rest was fill
			}
		}
		for i := range blocks {
			if i != int(lose) {
				pending += 2 * len(blocks[i].Data())
				a.Add(blocks[i].Command, blocks[i].Data(), deliver)
			}
		}
		if a.Flush(deliver); pending != 0 {
			t.Fatalf("%d bytes vanished", pending)
		}
		// A cut tail that lacks one byte is completed by the fill.
		if !lost && !slices.EqualFunc(got[:min(len(got), len(sent))], sent, bytes.Equal) {
			t.Fatalf("sent %x, got %x", sent, got)
		}
	})
}

// FuzzBusCh10 scans a recording whose checksums are mended as repair's bits say.
func FuzzBusCh10(f *testing.F) {
	messages, _ := ch10.AppendMessage(nil, ch10.MessageHeader{}, []uint16{0x0842, 7, 8, 0x0800})
	messages, _ = ch10.AppendMessage(messages, ch10.MessageHeader{Status: ch10.RTToRT | ch10.Timeout | ch10.BusB}, []uint16{0x0842, 0x1c82})
	for sum := range ch10.Sum32 + 1 {
		p, _ := ch10.Append1553(nil, ch10.Header{Checksum: sum, Flags: ch10.Secondary * ch10.Flags(sum&1)}, ch10.TagStart, messages)
		nested, _ := ch10.Append(nil, ch10.Header{Checksum: sum}, p)
		f.Add(slices.Concat(p, []byte{0x25, 0xeb}, nested, p[:40], p, p[:30]), uint8(sum), uint8(0))
		f.Add(append(bytes.Repeat(nested[:ch10.HeaderLen], 30), nested...), uint8(1), uint8(len(nested)))
	}
	f.Fuzz(func(t *testing.T, b []byte, repair, limit uint8) {
		b = busRepairCh10(slices.Clone(b), repair)
		config := ch10.Config{MaxLen: int(limit)} // a low limit reaches the defence against floods
		var stats ch10.Stats
		items := testkit.Scan(t, ch10.NewScanner(nil, config), b, func(p ch10.Packet) (int, string) { return len(p.Bytes()), string(p.Bytes()) })
		for _, it := range items {
			p, n, err := config.Parse(b[it.Offset:])
			if it.Fault.Err == nil && (err != nil || int64(n) != it.Len || !busCh10Sums(p)) {
				t.Fatalf("the packet at %d is not good: %v", it.Offset, err)
			}
			size := 4
			for record := range p.Messages() {
				m, err := record.Decode(nil)
				busCheckMessage(t, m, err, len(record.Data())/2)
				stats.Add(p.Header().Channel, record)
				size += len(record.Bytes())
			}
			if err != nil {
				continue
			}
			if p.Type() == ch10.Type1553 && size != len(p.Data()) {
				t.Fatalf("the messages fill %d of %d bytes", size, len(p.Data()))
			}
			out, _ := testkit.Append(t, func(dst []byte) ([]byte, error) { return config.Append(dst, p.Header(), p.Data()) })
			if again, _, err := config.Parse(out); err != nil || again.Header() != p.Header() || !bytes.Equal(again.Data(), p.Data()) {
				t.Fatalf("%x is written as %x, %v", p.Bytes(), out, err)
			}
		}
		var words int64
		for _, c := range stats.All {
			words += c.Words
		}
		if words != stats.Total.Words {
			t.Fatalf("the paths have %d of %d words", words, stats.Total.Words)
		}
	})
}

// busSum is the plain reference for Chapter 10's sums: of b in words of size bytes.
func busSum(b []byte, size int) []byte {
	var sum uint32
	for i, c := range b {
		sum += uint32(c) << (i % max(size, 1) * 8)
	}
	return binary.LittleEndian.AppendUint32(nil, sum)[:size]
}

// busCh10Body returns where a header says that the data starts, and its checksum's size.
func busCh10Body(h []byte) (start, size int) {
	return ch10.HeaderLen + int(h[14]>>7)*12, 1 << (h[14] & 3) >> 1
}

func busCh10Sums(p ch10.Packet) bool {
	b := p.Bytes()
	start, size := busCh10Body(b)
	return bytes.Equal(b[22:24], busSum(b[:22], 2)) && bytes.HasSuffix(b, busSum(b[start:len(b)-size], size))
}

// busRepairCh10 goes backwards, so that a packet inside another is mended first.
func busRepairCh10(b []byte, repair uint8) []byte {
	for at := len(b) - ch10.HeaderLen; at >= 0 && repair&1 != 0; at-- {
		h := b[at:]
		if h[0] != 0x25 || h[1] != 0xeb {
			continue
		}
		copy(h[22:], busSum(h[:22], 2))
		start, size := busCh10Body(h)
		if n := int64(binary.LittleEndian.Uint32(h[4:])); repair&2 != 0 && n <= int64(len(h)) && n >= int64(start+size) {
			if start > ch10.HeaderLen {
				copy(h[34:], busSum(h[24:34], 2))
			}
			copy(h[int(n)-size:], busSum(h[start:int(n)-size], size))
		}
	}
	return b
}

// FuzzBusLAT reads a packet as a command, an event for LIM and a state packet.
func FuzzBusLAT(f *testing.F) {
	var dispatcher lat.Dispatcher
	for op := range lat.Opcodes {
		n, _ := op.DataLen()
		b, _ := lat.Append(nil, lat.Header{Op: op}, bytes.Repeat([]byte{1}, n))
		f.Add(b, true)
		dispatcher.Handle(op, nil)
	}
	for _, b := range testkit.Vectors(f, "lat-commands.hex") {
		f.Add(b, false)
	}
	for _, long := range []bool{false, true} {
		b, _ := lat.State{Long: long, SAA: true}.AppendBinary(nil)
		f.Add(b, false)
	}
	link := lim.Link{ARRAccepted: func(w uint32) bool { return w != 0 }, ARRDuration: time.Hour, Virtual: [3]uint8{0, 1, 2}, Long: true}
	f.Fuzz(func(t *testing.T, b []byte, repair bool) {
		if b = slices.Clone(b); repair && len(b) >= lat.MinLen {
			binary.BigEndian.PutUint16(b[4:], uint16(len(b)-ccsds.MinLen))
			binary.BigEndian.PutUint16(b[len(b)-2:], crc.Sum16(b[:len(b)-2]))
		}
		p, _, _ := ccsds.Parse(b)
		rebuilt, at := make([]byte, len(p.Bytes())), 0
		for field := range lat.Fields(p) {
			if err := (ccsds.Field{Offset: at, Width: field.Width}).PutUint(rebuilt, field.Raw); err != nil || at != 8*field.Offset+field.Bit {
				t.Fatalf("%+v at bit %d: %v", field, at, err)
			}
			at += field.Width
		}
		if !bytes.Equal(rebuilt, p.Bytes()) {
			t.Fatalf("the fields of %x make %x", p.Bytes(), rebuilt)
		}

		var s, again lat.State
		if s.UnmarshalBinary(b) == nil {
			if out, _ := testkit.Append(t, s.AppendBinary); again.UnmarshalBinary(out) != nil || again != s || !bytes.Equal(out[:lat.ShortStateLen], b[:lat.ShortStateLen]) {
				t.Fatalf("%x is written as %x", b, out)
			}
			if d, err := s.Time.Date(nil); err == nil {
				if back, err := lat.TimeOf(d, nil); back != s.Time {
					t.Fatalf("%v is %v, which is %v, %v", s.Time, d, back, err)
				}
			}
		}

		c, _, err := lat.Parse(b)
		if err == nil {
			if out, _ := testkit.Append(t, func(dst []byte) ([]byte, error) { return lat.Append(dst, c.Header(), c.Data()) }); !bytes.Equal(out, c.Bytes()) {
				t.Fatalf("%x is written as %x", c.Bytes(), out)
			}
			err = c.Check()
			for _, check := range busLATMessages {
				check(t, c)
			}
		}
		if testkit.Classed(t, err); p.Bytes() != nil && dispatcher.Dispatch(p) != err {
			t.Fatalf("Check says %v, and Dispatch %v", err, dispatcher.Dispatch(p))
		}

		ev, evErr := link.Event(p, 1)
		if evErr == nil && err != nil && ev.Kind != lim.LPACommand && ev.Kind != lim.LCICommand {
			t.Fatalf("a command with %v became %+v", err, ev)
		}
		state, _, _ := lim.Step(lim.State{}, lim.Event{Kind: lim.MainFeedOn}, nil)
		state, _, _ = lim.Step(state, ev, nil)
		if _, err := link.Packet(state.Status()); err != nil {
			t.Fatalf("after %+v: %v", ev, err)
		}
	})
}

var busLATMessages = []func(*testing.T, lat.Command){
	busLATMessage[lat.Attitude], busLATMessage[lat.Ancillary], busLATMessage[lat.TimeTone], busLATMessage[lat.ARRResponse],
	busLATMessage[lat.ToOStart], busLATMessage[lat.MainFeedOn], busLATMessage[lat.PowerOn], busLATMessage[lat.PowerOff],
	busLATMessage[lat.PhysicsStart], busLATMessage[lat.CalibrationStart],
}

// busLATMessage checks that c survives being an M, if it has M's opcode.
func busLATMessage[M lat.Message, P interface {
	*M
	UnmarshalBinary([]byte) error
}](t *testing.T, c lat.Command) {
	var m M
	if m.Opcode() != c.Opcode() {
		return
	}
	err := P(&m).UnmarshalBinary(c.Data())
	out, _ := testkit.Append(t, func(dst []byte) ([]byte, error) { return lat.AppendMessage(dst, c.Header().Count, m) })
	if err != c.Check() || err == nil && !bytes.Equal(out, c.Bytes()) {
		t.Fatalf("%x is %+v, %v, which is %x", c.Bytes(), m, err, out)
	}
}
