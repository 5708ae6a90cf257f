package hifisim_test

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/hifi/hifiplan"
	"github.com/tmtc/tmtc/fsm/hifi/hifisim"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/hifitest"
	"github.com/tmtc/tmtc/internal/testkit"
)

// A bench is an instrument whose every packet must pass our decoder, with no gap in its counts.
type bench struct {
	*hifisim.Instrument
	t       testing.TB
	c       hifitc.Config
	reports []hifitc.Report
	counts  map[ccsds.APID]ccsds.Count
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func newBench(t testing.TB, c hifisim.Config) *bench {
	if c.Commands.Table == nil {
		c.Commands.Table = hifitest.MadeUp(t).Table
	}
	b := &bench{t: t, c: c.Commands, counts: map[ccsds.APID]ccsds.Count{}}
	c.Telemetry = writerFunc(func(p []byte) (int, error) {
		r, n, err := b.c.ParseReport(slices.Clone(p))
		if r.Kind == hifitc.EventInformation { // the ICU has been switched on
			clear(b.counts)
		}
		if err != nil || n != len(p) || r.Count != b.counts[r.APID] {
			t.Fatalf("% x: count %d, %v", p, r.Count, err)
		}
		b.counts[r.APID], b.reports = (r.Count+1)%(1<<14), append(b.reports, r)
		return n, nil
	})
	b.Instrument = hifisim.New(c)
	if err := b.Advance(0); err != nil {
		t.Fatal(err)
	}
	return b
}

func (b *bench) encode(line string) []byte {
	words := strings.Fields(line)
	packet, err := hifiplan.Encode(b.c, hifitc.Header{Ack: hifiplan.DefaultAck}, words[0], words[1:]...)
	if err != nil {
		b.t.Fatal(err)
	}
	return packet
}

// give writes bytes, and returns the reports that answer them.
func (b *bench) give(p []byte) []hifitc.Report {
	b.reports = nil
	if _, err := b.Write(p); err != nil {
		b.t.Fatal(err)
	}
	return b.reports
}

func (b *bench) wait(d time.Duration) []hifitc.Report {
	b.reports = nil
	if err := b.Advance(d); err != nil {
		b.t.Fatal(err)
	}
	return b.reports
}

func kinds(reports []hifitc.Report) string {
	var words []string
	for _, r := range reports {
		word := r.Kind.String()
		if v, _ := r.Verification(); v.Failed {
			word += "/" + r.Code.String()
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

// The answers are those of sections 8.1.1, 9.4 and 11.1.1.
func TestAnswers(t *testing.T) {
	b := newBench(t, hifisim.Config{Start: hifi.Rescue})
	if got := kinds(b.reports); got != "event-information" {
		t.Errorf("at the start: %s", got)
	}
	const units = "notify-pdu-status fcu=1 lcu=1 wbs_h=1 wbs_v=1 hrs_h=1 hrs_v=1"
	for _, v := range [][2]string{
		{"connection-test", ""},
		{"check-memory memory=boot-dram start=0 words=1", "memory-check"},
		{"force-boot partition=1", "housekeeping housekeeping"},
		{"connection-test", "accepted connection-report completed"},
		{"tune-hrs", "acceptance-failed/code(16)"},
		{"function function=99 activity=0", "acceptance-failed/bad-data"},
		{units, "accepted completed"},
		{"configure-fcu bbid=7 band=2 bias=9", "accepted function-status completed"},
		{"non-periodic-hk-fcu", "accepted housekeeping completed"},
		{"tune-hrs", "accepted tune-report tune-report science-1 science-1 completed"},
		{"dump-memory memory=pram start=0 words=167", "accepted memory-dump memory-dump completed"},
		{"dump-memory memory=pram start=0x7fffe words=2", "accepted completion-failed/bad-data"},
		{"dump-memory memory=lcu start=0 words=1", "accepted completion-failed/bad-data"},
		{"copy-memory direction=3 destination=0x3ffff length=1", "accepted completion-failed/bad-data"},
		{"copy-mem-to-high destination=0x20063 length=0x20000", "accepted completion-failed/bad-data"},
		{"copy-mem-to-high destination=0xffffffff length=0xffffffff", "accepted completion-failed/bad-data"},
		{"check-pm-memory start=5 end=4 crc=0xffff", "accepted completion-failed/bad-data"},
		{"reset", "accepted completed housekeeping housekeeping"},
	} {
		packet := b.encode(v[0])
		reports := b.give(packet)
		if got := kinds(reports); got != v[1] {
			t.Errorf("%s: %q, want %q", v[0], got, v[1])
		}
		for _, r := range reports {
			_, verifies := r.Verification()
			echoes := r.Kind == hifitc.FunctionStatus || v[0] == "non-periodic-hk-fcu" && !verifies
			if verifies && uint32(r.Request) != binary.BigEndian.Uint32(packet) || echoes && !bytes.Equal(r.Data, []byte{0, 0, 0, 7, 2, 9}) {
				t.Errorf("%s: %+v", v[0], r)
			}
		}
	}
	if b.State().Mode() != hifi.Standby1 {
		t.Errorf("the spacecraft has not followed the notice: %v", b.State().Mode())
	}
	late := newBench(t, hifisim.Config{Start: hifi.Intermediate, ManualPower: true, Machine: hifi.Config{LateRefusal: true}})
	if got := kinds(late.give(append(b.encode(units), b.encode("tune-hrs")...))); got != "accepted completed accepted completion-failed/code(16)" {
		t.Errorf("with manual power and late refusals: %s", got)
	}
}

func TestHousekeeping(t *testing.T) {
	b := newBench(t, hifisim.Config{Start: hifi.Primary})
	b.give(testkit.Hex(t, "1C00 C005 0011 09 08 04 00 01 00 0000 00000001 12345678 EA2C")) // the public HIFI_Set_OBS_ID
	if !b.Unreported() || len(b.wait(5*time.Second-1)) != 0 {
		t.Error("housekeeping comes early")
	}
	var got string
	for _, r := range b.wait(1) {
		got += fmt.Sprintf("%d %#x %#x %x\n", r.APID, r.SID, r.Time.Seconds, r.Data)
	}
	if want := "1024 0x1 0x80000005 0501fefcfc30c00000010000\n1026 0x404 0x80000005 0501fefcfc30c000000100000000000112345678\n"; got != want || b.Unreported() {
		t.Errorf("got\n%s", got)
	}
	b.give(b.encode("housekeeping-off"))
	quiet := len(b.wait(time.Minute))
	b.give(b.encode("housekeeping-on"))
	if all := len(b.wait(time.Minute)); quiet != 12 || all != 24 {
		t.Errorf("%d and %d reports in a minute", quiet, all)
	}
	b.reports = nil
	if b.Send(hifi.Event{Kind: hifi.LaserTemperature, Unit: hifi.WBSH}); kinds(b.reports) != "event-exception" {
		t.Errorf("a hot laser: %s", kinds(b.reports))
	}
	if out, _ := b.Send(hifi.Event{Kind: hifi.LOOff}); out.Result != fsm.Rejected {
		t.Errorf("a telecommand as an event: %v", out)
	}
	b.Memory(hifitc.DRAM)[0] = 1
	b.Send(hifi.Event{Kind: hifi.PowerOff, Unit: hifi.ICU})
	if n := len(b.give(b.encode("connection-test"))) + len(b.wait(time.Hour)); n != 0 || b.Memory(hifitc.DRAM)[0] != 0 {
		t.Errorf("%d reports while off, or the memory has kept its contents", n)
	}
}

// resealed returns a packet with one byte changed, under a good CRC.
func resealed(p []byte, at int, v byte) []byte {
	p = slices.Clone(p[:len(p)-2])
	p[at] = v
	return binary.BigEndian.AppendUint16(p, crc.CCITT(p))
}

func TestDamage(t *testing.T) {
	b := newBench(t, hifisim.Config{Start: hifi.Primary, Period: 1000 * time.Hour})
	safe, test, load := b.encode("goto-safe"), b.encode("connection-test"), b.encode("load-pram start=0 data=010203040506")
	const answer = "accepted connection-report completed"
	for _, v := range []struct {
		bytes []byte
		want  string
	}{
		{resealed(safe, 1, 1), "acceptance-failed/bad-apid"},
		{[]byte{0xaa, 0x1c}, "acceptance-failed/bad-apid"},
		{resealed(safe, 4, 1), "acceptance-failed/bad-length"},
		{resealed(safe, 5, 8), "acceptance-failed/bad-length"},
		{resealed(safe, 5, 7), "acceptance-failed/bad-checksum"},
		{resealed(safe, 7, 99), "acceptance-failed/bad-type"},
		{resealed(safe, 8, 99), "acceptance-failed/bad-subtype"},
		{resealed(safe, 6, 0x19), "acceptance-failed/bad-data"},
		{resealed(load, 15, 2), "acceptance-failed/bad-data"},
		{resealed(load, 16, 0), "accepted completion-failed/bad-data"},
	} {
		if got := kinds(b.give(slices.Concat(v.bytes, test))); got != v.want+" "+answer {
			t.Errorf("% x: %s", v.bytes, got)
		}
	}
	// Each flipped bit and each cut gets one failure, changes nothing, and spares the next command.
	before := b.State()
	try := func(bad []byte, want string) {
		got := kinds(slices.Concat(b.give(bad), b.wait(time.Second)))
		if !strings.HasPrefix(got, "acceptance-failed/"+want) || strings.Contains(got, " ") || b.State() != before || kinds(b.give(test)) != answer {
			t.Errorf("% x: %s", bad, got)
		}
	}
	for i := range safe {
		for bit := range 8 {
			bad := slices.Clone(safe)
			bad[i] ^= 1 << bit
			try(bad, map[int]string{0: "bad-apid", 1: "bad-apid", 4: "bad-length"}[i])
		}
		try(safe[:max(i, 1)], "bad-length")
	}
	if !bytes.Equal(b.Memory(hifitc.PRAM)[:6], make([]byte, 6)) {
		t.Error("a damaged load was written")
	}
	var reasons []string
	rescue := newBench(t, hifisim.Config{Start: hifi.Rescue, Refused: func(why error) { reasons = append(reasons, why.Error()) }})
	if got := rescue.give(resealed(safe, 1, 1)); len(got) != 0 || len(reasons) != 1 {
		t.Errorf("the boot software answers %s, for %q", kinds(got), reasons)
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []hifisim.Config{
		{Start: hifi.Primary + 1}, {Period: -1}, {Image: make([]byte, 1<<20+1)}, {Commands: hifitc.Config{WordLen: 3}},
		{Start: hifi.Intermediate, Image: []byte("no image")},
	} {
		in := hifisim.New(c)
		if _, err := in.Write([]byte{0}); !errors.Is(err, tmtc.ErrConfig) || in.Advance(1) != err {
			t.Errorf("start %v, period %v: %v", c.Start, c.Period, err)
		}
	}
	var zero hifisim.Instrument
	if _, err := zero.Send(hifi.Event{Kind: hifi.PowerOn, Unit: hifi.ICU}); err != nil || zero.State().Mode() != hifi.Rescue || !errors.Is(zero.Advance(-1), tmtc.ErrValue) {
		t.Errorf("the zero instrument: %v", err)
	}
	for _, want := range []error{io.ErrClosedPipe, nil} {
		broken := hifisim.New(hifisim.Config{Start: hifi.Standby1, Telemetry: writerFunc(func([]byte) (int, error) { return 0, want })})
		if err := broken.Advance(time.Hour); err != cmp.Or(want, io.ErrShortWrite) {
			t.Errorf("a failed write: %v", err)
		}
	}
}

// everything returns each command with all its parameters 1, and damaged ones.
func everything(b *bench) (packets [][]byte) {
	for op := range hifitc.Opcodes {
		var args []hifitc.Arg
		_, params, _ := b.c.Table.Lookup(op, nil)
		for _, p := range params {
			if !p.Fixed {
				args = append(args, hifitc.Arg{Name: p.Name, Value: 1})
			}
		}
		if p, err := b.c.Append(nil, hifitc.Header{Ack: 15}, op, args...); err == nil {
			packets = append(packets, p)
		}
	}
	load := b.encode("load-pram start=0x40000 data=010203040506")
	return append(packets, load, b.encode("dump-memory memory=dram start=0 words=300"), b.encode("check-memory memory=pram start=0x40000 words=1"),
		b.encode("copy-mem-to-low destination=0x3ffff length=9"), resealed(load, 16, 0), resealed(load, 15, 9), resealed(load, 7, 0), resealed(load, 5, 9), load[:9])
}

func TestNoAllocation(t *testing.T) {
	b := newBench(t, hifisim.Config{})
	script := slices.Concat(everything(b)...)
	for _, start := range []hifi.Mode{hifi.Rescue, hifi.Primary} {
		in := hifisim.New(hifisim.Config{Start: start, Commands: b.c, Image: image(t, program(1, 700)), Telemetry: io.Discard, Refused: func(error) {}})
		testkit.NoAlloc(t, func() {
			in.Write(script)
			in.Advance(time.Minute)
			in.Send(hifi.Event{Kind: hifi.LaserTemperature, Unit: hifi.WBSH})
			if start == hifi.Rescue {
				in.Send(hifi.Event{Kind: hifi.PowerOff, Unit: hifi.ICU})
				in.Send(hifi.Event{Kind: hifi.PowerOn, Unit: hifi.ICU})
			}
		})
	}
}

// FuzzHIFISimulator gives records of a length byte and bytes. An even length has
// them sealed as a packet, so that the search gets past the CRC.
func FuzzHIFISimulator(f *testing.F) {
	seeds := newBench(f, hifisim.Config{})
	for i, p := range everything(seeds) {
		if body := p[6 : len(p)-2]; i%3 == 0 || p[7] != 8 {
			f.Add(append([]byte{byte(len(body))}, body...), byte(i))
		}
	}
	f.Fuzz(func(t *testing.T, script []byte, mode byte) {
		b := newBench(t, hifisim.Config{Start: hifi.Mode(mode%5 + 1), Commands: hifitc.Config{Table: seeds.c.Table, WordLen: mode >> 7}})
		for script = script[:min(len(script), 400)]; len(script) > 0; {
			n := min(int(script[0]), len(script)-1)
			p := script[1 : 1+n]
			if script = script[1+n:]; n%2 == 0 {
				p = slices.Concat([]byte{0x1c, 0, 0xc0, 0, 0, byte(n + 1)}, p)
				p = binary.BigEndian.AppendUint16(p, crc.CCITT(p))
			}
			b.give(p)
			b.wait(time.Duration(n) * 10 * time.Millisecond)
		}
		b.wait(2 * time.Second)
		running := b.State().Mode() > hifi.Rescue
		if got := kinds(b.give(b.encode("connection-test"))); running != (got == "accepted connection-report completed") {
			t.Fatalf("in %v, the connection test brings %q", b.State().Mode(), got)
		}
	})
}

func BenchmarkCommand(b *testing.B) {
	rig := newBench(b, hifisim.Config{})
	for _, line := range []string{"configure-fcu bbid=1 band=1 bias=0", "load-pram start=0x3ffff data=" + strings.Repeat("5a", 228)} {
		b.Run(strings.Fields(line)[0], func(b *testing.B) {
			in, packet := hifisim.New(hifisim.Config{Start: hifi.Primary, Commands: rig.c, Telemetry: io.Discard}), rig.encode(line)
			b.SetBytes(int64(len(packet)))
			for b.Loop() {
				in.Write(packet)
			}
		})
	}
}
