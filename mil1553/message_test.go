package mil1553

import (
	"slices"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
)

var (
	receive2  = Command{Address: 1, Subaddress: 2, Count: 2}                 // 0x0842
	transmit2 = Command{Address: 3, Transmit: true, Subaddress: 4, Count: 2} // 0x1c82
	everyone2 = Command{Address: Broadcast, Subaddress: 2, Count: 2}         // 0xf842
)

func TestFormats(t *testing.T) {
	for _, c := range []struct {
		name  string
		h     Header
		words []uint16
		syncs string
	}{
		{"bc-to-rt", Header{Command: receive2, Status: TerminalFlag}, []uint16{0x0842, 7, 8, 0x0801}, "CDDC"},
		{"rt-to-bc", Header{Command: transmit2, Status: ServiceRequest}, []uint16{0x1c82, 0x1900, 7, 8}, "CCDD"},
		{"rt-to-rt", Header{receive2, TerminalFlag, transmit2, SubsystemFlag, false}, []uint16{0x0842, 0x1c82, 0x1804, 7, 8, 0x0801}, "CCCDDC"},
		{"mode", Header{Command: DynamicBusControl.Command(1), Status: BusControlAccepted}, []uint16{0x0c00, 0x0802}, "CC"},
		{"mode-transmit", Header{Command: TransmitVector.Command(1)}, []uint16{0x0c10, 0x0800, 7}, "CCD"},
		{"mode-receive", Header{Command: SynchronizeWithData.Command(1)}, []uint16{0x0811, 7, 0x0800}, "CDC"},
		{"broadcast-data", Header{Command: everyone2}, []uint16{0xf842, 7, 8}, "CDD"},
		{"broadcast-rt-to-rt", Header{Command: everyone2, Source: transmit2}, []uint16{0xf842, 0x1c82, 0x1800, 7, 8}, "CCCDD"},
		{"broadcast-mode", Header{Command: Synchronize.Command(Broadcast)}, []uint16{0xfc01}, "C"},
		{"broadcast-mode-receive", Header{Command: SynchronizeWithData.Command(Broadcast)}, []uint16{0xf811, 7}, "CD"},
	} {
		data := []uint16{7, 8}[:c.h.Command.DataWords()]
		if got, err := Append([]uint16{9}, c.h, data); err != nil || got[0] != 9 || !slices.Equal(got[1:], c.words) {
			t.Errorf("%s: Append = %04x, %v", c.name, got, err)
		}
		m, err := Parse(c.words)
		if err != nil || m.Format().String() != c.name || m.Header() != c.h || !slices.Equal(m.Data(), data) || m.Missing() != (Missing{}) {
			t.Errorf("%s: Parse = %v %+v %v, %v", c.name, m.Format(), m.Header(), m.Data(), err)
		}
		wire, syncs := slices.Collect(m.Wire), ""
		for i, w := range wire {
			syncs += "DC"[w.Sync:][:1]
			wrong := slices.Clone(wire)
			wrong[i].Sync ^= 1
			if _, err := ParseWire(nil, wrong); err == nil {
				t.Errorf("%s: word %d may have either sync", c.name, i)
			}
		}
		if again, err := ParseWire(nil, wire); syncs != c.syncs || err != nil || again.Header() != c.h {
			t.Errorf("%s: syncs %s; ParseWire = %+v, %v", c.name, syncs, again.Header(), err)
		}
		for range m.Wire {
			break
		}
	}
}

func TestDamagedMessages(t *testing.T) {
	for i, c := range []struct {
		hints       Hints
		words       []uint16
		err         error
		missing     string
		data, extra int
	}{
		{Hints{}, nil, errEmpty, "nothing", 0, 0},
		{Hints{}, []uint16{0x0842, 7, 8}, ErrNoResponse, "status", 2, 0},
		{Hints{}, []uint16{0x0842, 7}, errFewWords, "status, 1 data word", 1, 0},
		{Hints{}, []uint16{0x0842, 7, 8, 0x1000}, errStatusAddress, "nothing", 2, 0},
		{Hints{}, []uint16{0x0842, 7, 8, 0x0800, 9, 9}, errManyWords, "nothing", 2, 2},
		{Hints{TimedOut: true}, []uint16{0x0842, 7, 8, 0x0800}, errManyWords, "status", 2, 1},
		{Hints{}, []uint16{0x1c82}, ErrNoResponse, "status, 2 data words", 0, 0},
		{Hints{}, []uint16{0x1c82, 0x1800}, errFewWords, "2 data words", 0, 0},
		{Hints{}, []uint16{0x1c82, 0x1808}, nil, "2 data words", 0, 0}, // busy
		{Hints{}, []uint16{0x1c82, 0x1808, 7}, errFewWords, "1 data word", 1, 0},
		{Hints{}, []uint16{0xfc82, 1, 2}, errBroadcastTransmit, "nothing", 0, 2},
		{Hints{RTToRT: true}, []uint16{0x0842}, errNoSource, "source command, source status, status, 2 data words", 0, 0},
		{Hints{RTToRT: true}, []uint16{0x0842, 0x1c82}, ErrNoResponse, "source status, status, 2 data words", 0, 0},
		{Hints{RTToRT: true}, []uint16{0x0842, 0x1c82, 0x1800, 7, 8}, ErrNoResponse, "status", 2, 0},
		{Hints{RTToRT: true}, []uint16{0x0842, 0x1c83, 0x1800, 7, 8, 0x0800}, errPair, "nothing", 2, 0},
		{Hints{RTToRT: true}, []uint16{0x1c82, 0x1800, 7, 8}, errPair, "nothing", 2, 0},
	} {
		var m Message
		var err error
		testkit.NoAlloc(t, func() { m, err = c.hints.Parse(c.words) })
		if err != c.err || m.Missing().String() != c.missing || len(m.Data()) != c.data || len(m.Extra()) != c.extra || len(m.Words()) != len(c.words) {
			t.Errorf("case %d: %v; lacks %v; data %v; extra %v", i, err, m.Missing(), m.Data(), m.Extra())
		}
	}
	if h := (Message{}).Header(); h != (Header{}) {
		t.Errorf("the zero Message has %+v", h)
	}
}

func TestAppendPartial(t *testing.T) {
	for _, c := range []struct {
		h           Header
		data, words []uint16
	}{
		{Header{Command: receive2, Unanswered: true}, []uint16{7, 8}, []uint16{0x0842, 7, 8}},
		{Header{Command: transmit2, Unanswered: true}, nil, []uint16{0x1c82}},
		{Header{Command: transmit2, Status: Busy}, nil, []uint16{0x1c82, 0x1808}},
		{Header{Command: receive2, Source: transmit2, Unanswered: true}, nil, []uint16{0x0842, 0x1c82}},
		{Header{Command: receive2, Source: transmit2, SourceStatus: MessageError}, nil, []uint16{0x0842, 0x1c82, 0x1c00}},
	} {
		got, err := Append(nil, c.h, c.data)
		m, _ := Hints{RTToRT: c.h.Source.Transmit}.Parse(got)
		if err != nil || !slices.Equal(got, c.words) || m.Header() != c.h {
			t.Errorf("%+v: %04x, %v; read back as %+v", c.h, got, err, m.Header())
		}
	}
}

func TestAppendErrors(t *testing.T) {
	buf, two, wire := make([]uint16, 0, 40), []uint16{7, 8}, []Word{{SyncCommand, 0xfc01}}
	testkit.NoAlloc(t, func() {
		wantErrs(t, [][2]error{
			{second(Append(buf, Header{}, nil)), errModeDirection},
			{second(Append(buf, Header{Command: receive2}, two)), nil},
			{second(Append(buf, Header{Command: receive2}, nil)), errDataLen},
			{second(Append(buf, Header{Command: transmit2, Unanswered: true}, two)), errDataLen},
			{second(Append(buf, Header{Command: receive2, Source: Command{Address: 40}}, two)), errAddress},
			{second(Append(buf, Header{Command: receive2, Source: receive2}, two)), errPair},
			{second(Append(buf, Header{Command: receive2, Status: 1 << 11}, two)), errFlags},
			{second(Append(buf, Header{Command: everyone2, Status: Busy}, two)), errSpareStatus},
			{second(Append(buf, Header{Command: receive2, SourceStatus: Busy}, two)), errSpareStatus},
			{second(ParseWire(buf, nil)), errEmpty},
			{second(ParseWire(buf, wire)), nil},
		}...)
	})
}

func BenchmarkParse(b *testing.B) {
	words, _ := Append(nil, Header{Command: Command{Address: 1, Subaddress: 1, Count: 32}}, make([]uint16, 32))
	for b.Loop() {
		Parse(words)
	}
}
