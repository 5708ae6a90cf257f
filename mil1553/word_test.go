package mil1553

import (
	"fmt"
	"testing"

	"github.com/tmtc/tmtc/internal/testkit"
)

func second[A any](_ A, err error) error { return err }

// wantErrs checks pairs of the error got and the error wanted.
func wantErrs(t *testing.T, pairs ...[2]error) {
	t.Helper()
	for i, p := range pairs {
		if testkit.Classed(t, p[0]); p[0] != p[1] {
			t.Errorf("case %d: error %v, want %v", i, p[0], p[1])
		}
	}
}

func TestEveryWord(t *testing.T) {
	legal := 0
	for i := range 1 << 16 {
		v := uint16(i)
		c := ParseCommand(v)
		if w, err := c.Word(); w != v || err != nil {
			t.Fatalf("command %#x came back as %#x, %v", v, w, err)
		}
		if c.Check() == nil {
			legal++
		}
		if w, err := ParseStatus(v).Word(); w != v || err != nil {
			t.Fatalf("status %#x came back as %#x, %v", v, w, err)
		}
		w, m := Word{Sync(i % 3 & 1), v}, Manchester{RisingOne: i%5 == 0}
		if got, err := m.Decode(m.Encode(w)); got != w || err != nil || m.Encode(w) != plainManchester(w, m.RisingOne) {
			t.Fatalf("%v is %#x, and came back as %v, %v", w, m.Encode(w), got, err)
		}
	}
	// Worked out from the mode code table: a terminal has 22 codes with one
	// direction and 10 with either; 17 and 10 of those may be broadcast.
	if want := 31*(30*2*32+2*(22+20)) + 30*32 + 2*(17+10); legal != want {
		t.Errorf("%d legal commands, want %d", legal, want)
	}
}

func plainManchester(w Word, rising bool) uint64 {
	halves, parity := [...]uint64{SyncData: 0b000111, SyncCommand: 0b111000}[w.Sync], true
	put := func(one bool) {
		if halves = halves<<2 | 0b01; one != rising {
			halves ^= 0b11
		}
		parity = parity != one
	}
	for i := 15; i >= 0; i-- {
		put(w.Value>>i&1 != 0)
	}
	put(parity)
	return halves
}

func TestWordVectors(t *testing.T) {
	if got := (Word{SyncCommand, 0x0c21}).Bits(); got != 0b110_0000110000100001_1 {
		t.Errorf("%020b", got)
	}
	if got := (Word{SyncData, 0x8000}).Bits(); got != 0b001_1000000000000000_0 {
		t.Errorf("%020b", got)
	}
	good := Manchester{}.Encode(Word{SyncData, 0x1234})
	for bit := range 64 {
		if _, err := (Manchester{}).Decode(good ^ 1<<bit); err == nil {
			t.Errorf("half-bit %d can flip unseen", bit)
		}
	}
	if w, err := (Manchester{}).Decode(good ^ 3); w.Value != 0x1234 || err != errParity {
		t.Errorf("bad parity gives %v, %v", w, err)
	}
	got := fmt.Sprint(ParseCommand(0x2d60), ParseCommand(0xfbf1), ParseCommand(0x0409), ParseStatus(0x2fff), ParseStatus(0), SyncData, FlowPending)
	if want := "5-T-11-32 31-R-31-synchronize-with-data 0-T-0-mode-code(9) 5:terminal-flag,bus-control-accepted,subsystem-flag,busy," +
		"broadcast-received,service-request,instrumentation,message-error,0xe0 0:none data pending"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestModeCodes(t *testing.T) {
	const ( // one column for each code
		transmit  = "1111111111111111101100----------"
		broadcast = "0101111111111111010011----------"
		reserved  = "00000000011111110000001111111111"
	)
	for m := range ModeCode(32) {
		c := m.Command(1)
		if c.Check() != nil || c.DataWords() != int(m/16) || m.Reserved() != (reserved[m] == '1') {
			t.Errorf("%v: %v, %v", m, c, c.Check())
		}
		if transmit[m] != '-' && (c.Transmit != (transmit[m] == '1') || (m.Command(Broadcast).Check() == nil) != (broadcast[m] == '1')) {
			t.Errorf("%v has the wrong rules", m)
		}
	}
}

func TestWordErrors(t *testing.T) {
	testkit.NoAlloc(t, func() {
		wantErrs(t, [][2]error{
			{second(ParseWord(1 << 20)), errWordWidth},
			{second(ParseWord(0)), errSync},
			{second(Manchester{}.Decode(dataHalves << halvesLen)), errBiphase},
			{Command{Address: 32}.Check(), errAddress},
			{Command{Subaddress: 32}.Check(), errSubaddress},
			{Command{Mode: 32}.Check(), errModeCode},
			{Command{Count: 1}.Check(), errModeCount},
			{Command{Subaddress: 1, Count: 1, Mode: 1}.Check(), errDataMode},
			{Command{Subaddress: 1}.Check(), errCount},
			{Command{Subaddress: 1, Count: 33}.Check(), errCount},
			{Command{Mode: Synchronize}.Check(), errModeDirection},
			{TransmitStatus.Command(Broadcast).Check(), errModeBroadcast},
			{Command{Broadcast, true, 1, 1, 0}.Check(), errBroadcastTransmit},
			{second(Status{Address: 32}.Word()), errAddress},
			{second(Status{Flags: 1 << 11}.Word()), errFlags},
		}...)
	})
}

func BenchmarkManchester(b *testing.B) {
	for w := (Word{}); b.Loop(); w.Value++ {
		Manchester{}.Decode(Manchester{}.Encode(w))
	}
}
