package lat

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/internal/testkit"
)

func second[A any](_ A, err error) error { return err }

func packetOf(b []byte) ccsds.Packet {
	p, _, _ := ccsds.Parse(b)
	return p
}

// checkMessage checks that m is the packet want, both ways.
func checkMessage[M Message, P interface {
	*M
	UnmarshalBinary([]byte) error
}](t *testing.T, m M, want []byte) {
	t.Helper()
	got, err := testkit.Append(t, func(dst []byte) ([]byte, error) { return AppendMessage(dst, 0, m) })
	if !bytes.Equal(got, want) {
		t.Errorf("%v: %x, %v; want %x", m.Opcode(), got, err, want)
	}
	back, buf := P(new(M)), make([]byte, 0, 64)
	testkit.NoAlloc(t, func() {
		AppendMessage(buf, 0, m)
		c, _, err := Parse(want)
		if err != nil || c.Check() != nil || c.Header() != (Header{Op: m.Opcode()}) || back.UnmarshalBinary(c.Data()) != nil {
			t.Errorf("%v is refused", m.Opcode())
		}
		if back.UnmarshalBinary(c.Data()[1:]) != ErrDataLen || back.UnmarshalBinary(want) != ErrDataLen {
			t.Errorf("%v takes a payload of the wrong size", m.Opcode())
		}
	})
	if !reflect.DeepEqual(*back, m) {
		t.Errorf("read as %+v, want %+v", *back, m)
	}
}

func TestDemonstration(t *testing.T) {
	v := testkit.Vectors(t, "lat-commands.hex")
	checkMessage(t, Ancillary{Time{1, 2}, [3]float32{0.3, 0.4, 0.5}, [3]float32{0.6, 0.7, 0.8}, GNCInertialPoint, 4, GPSOutage | LATInSAA}, v[0])
	checkMessage(t, Attitude{Time{1, 2}, [4]float64{0.3, 0.4, 0.5, 0.6}, [3]float32{0.7, 0.8, 0.9}}, v[1])
	checkMessage(t, TimeTone{2, GPSSource}, v[2])

	var d Dispatcher
	var handled []Opcode
	for op := range Opcodes {
		d.Handle(op, func(c Command) error { handled = append(handled, c.Opcode()); return nil })
	}
	for _, b := range v[:3] {
		d.Dispatch(packetOf(b))
	}
	for i, c := range []struct {
		op           Opcode
		first, words uint16
		err          error
	}{
		{MakeOpcode(0x666, 1), 0, 12, ErrUnknownAPID},
		{MakeOpcode(0x701, 4), 12, 24, ErrUnknownFunction},
		{OpAncillary, 60, 24, ErrDataLen},
	} {
		var data []byte
		for w := range c.words {
			data = be.AppendUint16(data, c.first+w)
		}
		got, _ := testkit.Append(t, func(dst []byte) ([]byte, error) { return Append(dst, Header{Op: c.op}, data) })
		if !bytes.Equal(got, v[3+i]) {
			t.Errorf("%v: %x", c.op, got)
		}
		testkit.NoAlloc(t, func() {
			cmd, _, _ := Parse(got)
			if err := d.Dispatch(packetOf(got)); err != c.err || cmd.Check() != c.err {
				t.Errorf("%v: %v and %v, want %v", c.op, err, cmd.Check(), c.err)
			}
		})
		got[9]++
		if err := d.Dispatch(packetOf(got)); err != errChecksum {
			t.Errorf("%v damaged: %v", c.op, err)
		}
	}
	if !slices.Equal(handled, []Opcode{OpAncillary, OpAttitude, OpTimeTone}) {
		t.Errorf("handled %v", handled)
	}
}

// sealed returns the hex with its checksum.
func sealed(t *testing.T, hex string) []byte {
	b := testkit.Hex(t, hex)
	return be.AppendUint16(b, crc.Sum16(b))
}

func TestManagerCommands(t *testing.T) {
	checkMessage(t, ARRResponse{1, 2}, sealed(t, "1e61 c000 000b 0000 00000001 00000002"))
	checkMessage(t, ToOStart{600}, sealed(t, "1e63 c000 0007 0000 00000258"))
	checkMessage(t, MainFeedOn{2, true, 0x80000001}, sealed(t, "1e63 c000 0007 0004 80200009"))
	checkMessage(t, PowerOn{[12]byte{1, 11: 2}}, sealed(t, "1e63 c000 000f 0006 01000000 00000000 00000002"))
	checkMessage(t, PowerOff{[12]byte{1, 11: 2}}, sealed(t, "1e63 c000 000f 0007 01000000 00000000 00000002"))
	checkMessage(t, PhysicsStart{1, 2, 3, 4, 5, 6, 7}, sealed(t, "1e74 c000 001f 0001 00000001 00000002 00000003 00000004 00000005 00000006 00000007"))
	checkMessage(t, CalibrationStart{1, 2, 3, 4}, sealed(t, "1e7c c000 0013 0001 00000001 00000002 00000003 00000004"))
	for name, want := range map[string]Opcode{
		"LLIMSAFEMODE": MakeOpcode(0x662, 1), "too_abort": MakeOpcode(0x663, 1), "llimholdexit": MakeOpcode(0x663, 3),
		"LLIMLOADSHED": MakeOpcode(0x663, 5), "LLIMSAAENTER": MakeOpcode(0x663, 8), "LLIMSAAEXIT": MakeOpcode(0x663, 9),
		"LIMNOOP": MakeOpcode(0x663, 18), "LPASTOP": MakeOpcode(0x674, 3), "LCIABORT": MakeOpcode(0x67c, 2), "": 0, "x": 0,
	} {
		if op, ok := LookupOpcode(name); op != want || ok != (want != 0) {
			t.Errorf("%q is %v, want %v", name, op, want)
		}
	}
}

type blob []byte

func (blob) Opcode() Opcode                            { return 0 }
func (b blob) AppendBinary(dst []byte) ([]byte, error) { return append(dst, b...), nil }

func TestErrors(t *testing.T) {
	for hex, want := range map[string]error{
		"0e63 c000 0003 0012": errNotCommand, "1663 c000 0003 0012": errNotCommand, "1e63 c000 0002 00": errTooShort,
		"3e63 c000 0003 0012": errNotWhole, "1e63 4000 0003 0012": errNotWhole, "1e63 c000 0003 8012": errFunction,
	} {
		b := sealed(t, hex)
		testkit.NoAlloc(t, func() {
			if _, n, err := Parse(b); err != want || n != len(b) {
				t.Errorf("%s: %d, %v; want %v", hex, n, err, want)
			}
		})
	}
	buf, big := make([]byte, 0, 2<<16), make(blob, 1<<16-3)
	testkit.NoAlloc(t, func() {
		for i, err := range [...]error{
			second(Append(buf, Header{Op: 0x8000}, nil)),
			second(Append(buf, Header{Op: 0x800_0000}, nil)),
			second(Append(buf, Header{}, big)),
			second(AppendMessage(buf, 0, big)),
			second(AppendMessage(buf, 1<<14, ToOStart{})),
			second(AppendMessage(buf, 0, MainFeedOn{SIU: 4})),
			second(AppendMessage(buf, 0, MainFeedOn{Other: 8})),
			new(Dispatcher).Dispatch(ccsds.Packet{}),
			Command{}.Check(),
		} {
			if testkit.Classed(t, err); err == nil {
				t.Errorf("case %d is accepted", i)
			}
		}
	})
	if got, want := (Command{}).Checksum(); got != want || (Command{}).Data() != nil {
		t.Error("the zero Command is not empty")
	}
}

func TestDispatcherOwnCodes(t *testing.T) {
	var d Dispatcher
	mine := errors.New("mine")
	d.Handle(1, func(Command) error { return mine })
	d.HandleLen(2, 3, nil)
	for _, c := range []struct {
		op   Opcode
		size int
		want error
	}{{1, 5, mine}, {2, 3, nil}, {2, 4, ErrDataLen}, {3, 0, ErrUnknownFunction}, {OpNoOp, 0, ErrUnknownAPID}} {
		b, _ := Append(nil, Header{Op: c.op}, make([]byte, c.size))
		if err := d.Dispatch(packetOf(b)); err != c.want {
			t.Errorf("%v with %d bytes: %v, want %v", c.op, c.size, err, c.want)
		}
	}
}

// describe checks that the fields tile b, and lists their meanings.
func describe(t *testing.T, b []byte) string {
	t.Helper()
	var all []string
	at := 0
	for f := range Fields(packetOf(b)) {
		if 8*f.Offset+f.Bit != at || f.Bit+f.Width > 8*f.Len {
			t.Errorf("%x: %+v is not at bit %d", b, f, at)
		}
		at += f.Width
		all = append(all, f.Name+"="+f.Meaning)
	}
	if at != 8*len(b) {
		t.Errorf("%x: the fields have %d bits", b, at)
	}
	return strings.Join(all, " ")
}

func TestFields(t *testing.T) {
	for op := range Opcodes {
		n, _ := op.DataLen()
		b, _ := Append(nil, Header{Op: op}, make([]byte, n))
		describe(t, b)
	}
	v := testkit.Vectors(t, "lat-commands.hex")
	for _, c := range []struct {
		b    []byte
		want string
	}{
		{v[0], "version=0 type=telecommand secondary=true apid=1793 segment=whole count=0 length=46 bytes in all spare=should be zero function=ancillary"},
		{v[0], "x=0.3 m y=0.4 m z=0.5 m vx=0.6 m/s vy=0.7 m/s vz=0.8 m/s spare=should be zero gnc_mode=inertial-point fill=4 %"},
		{v[0], "arr_enabled=false gbm_in_saa=false x_band_on=false s_band_on=false gps_outage=true in_sun=false lat_in_saa=true checksum=correct"},
		{v[1], "qx=0.3 qy=0.4 qz=0.5 qw=0.6 rate_x=0.7 rad/s"},
		{v[3], "function=0x666:1 data= "},
		{v[5], "function=ancillary data= "},
		{sealed(t, "1e63 c000 0007 0004 00200008"), "siu=2 data= pdu0=true"},
		{testkit.Hex(t, "1e63 c000 0003 0012 0000"), "checksum=wrong: should be 0x156"},
		{testkit.Hex(t, "0801 c000 0008 00000001 00000002 ff"), "seconds=1 s since 2001 micros=2 us data="},
		{testkit.Hex(t, "0001 c000 0000 ff"), "7 bytes in all data="},
		{nil, ""},
	} {
		if got := describe(t, c.b); !strings.Contains(got, c.want) {
			t.Errorf("got %s\nwant %s", got, c.want)
		}
	}
}

func BenchmarkAttitude(b *testing.B) {
	var a Attitude
	var buf []byte
	for b.Loop() {
		buf, _ = AppendMessage(buf[:0], 0, a)
		c, _, _ := Parse(buf)
		a.UnmarshalBinary(c.Data())
	}
}
