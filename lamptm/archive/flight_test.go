package archive_test

import (
	"encoding/binary"
	"math"
	"testing"
	"time"

	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lamptm"
	"github.com/tmtc/tmtc/lamptm/archive"
	"github.com/tmtc/tmtc/lamptm/science"
)

// A row is read column by column, in the order of the flight file's header.
type row []byte

func (r *row) next(n int) (b []byte) {
	b, *r = (*r)[:n], (*r)[n:]
	return b
}

func (r *row) value(form byte) float64 {
	switch be := binary.BigEndian; form {
	case 'B':
		return float64(r.next(1)[0])
	case 'I':
		return float64(be.Uint16(r.next(2)))
	case 'J':
		return float64(be.Uint32(r.next(4)))
	case 'E':
		return float64(math.Float32frombits(be.Uint32(r.next(4))))
	default:
		return math.Float64frombits(be.Uint64(r.next(8)))
	}
}

// Every column that the archive worked out from a packet agrees with our reading of it.
func TestFlightColumns(t *testing.T) {
	file := testkit.Shared(t, "recordings/LAMP_ENG_0268577238_02.fit")
	sides := func(p lamptm.Pair) float64 { return float64(p>>1 | p&1<<1) } // the archive has A as 1
	truth := map[bool]float64{true: 1}
	temp, volts := lamptm.Temperature.Value, lamptm.MCPVoltage.Value
	var previous lamptm.Housekeeping
	count, s := 0, archive.NewPacketScanner(nil)
	s.ResetBytes(file)
	for p, err := range s.All {
		var h lamptm.Housekeeping
		if err != nil || h.UnmarshalBinary(p.Bytes()) != nil {
			t.Fatalf("packet %d: %v, or it does not decode", count, err)
		}
		if again, _ := h.AppendBinary(nil); string(again) != string(p.Bytes()) {
			t.Errorf("packet %d encodes as % x", count, again)
		}
		r := row(file[s.Offset():][:229])
		seconds, hacks, number := r.value('D'), r.value('J'), r.value('I')
		r.next(lamptm.HousekeepingLen)
		if uint16(int(hacks)) != h.HackCounter || number != float64(h.Count) || h.Count >= 3 && math.Abs(seconds-h.Time.Duration().Seconds()) > 1e-4 {
			t.Errorf("packet %d: time %v, hacks %v and count %v against %+v", count, seconds, hacks, number, h)
		}
		if h.Count > 0 && time.Duration(h.HackCounter-previous.HackCounter)*science.DefaultTick != time.Second {
			t.Errorf("packet %d: a second is %d ticks", count, h.HackCounter-previous.HackCounter)
		}
		a, b := h.Supplies[0], h.Supplies[1]
		const forms = "BBBB" + "EEBB" + "EEEEEE" + "BBBE" + "EEEEEE" + "EEE" + "JIIBBI"
		for i, got := range [len(forms)]float64{
			float64(h.State), float64(h.LastSafety), sides(h.Power), sides(h.HVOn),
			temp(h.MirrorSet), temp(h.GratingSet), sides(h.MirrorHeater), sides(h.GratingHeater),
			temp(h.MirrorTemp[0]), temp(h.MirrorTemp[1]), temp(h.GratingTemp[0]), temp(h.GratingTemp[1]), temp(h.ElectronicsTemp), temp(h.DetectorTemp),
			float64(h.ApertureDoor), truth[h.Dark], truth[h.Stim], lamptm.HVSetPoint.Value(h.HVSet),
			volts(a.MCP), lamptm.AnodeVoltage.Value(a.Anode), lamptm.StripCurrent.Value(a.Strip),
			volts(b.MCP), lamptm.AnodeVoltage.Value(b.Anode), lamptm.StripCurrent.Value(b.Strip),
			volts(h.MaxMCP), lamptm.SummedStripCurrent.Value(h.MaxStrip), lamptm.DiscriminatorVoltage.Value(h.Discriminator),
			float64(h.CountRate), float64(h.LTS[0].Raw), float64(h.LTS[1].Raw), float64(h.LTSCycles), float64(h.Unsafe), float64(h.SafetyTimeout),
		} {
			if want := r.value(forms[i]); math.Abs(got-want) > 1e-3 {
				t.Errorf("packet %d, column %d: %v, and the archive has %v", count, i+5, got, want)
			}
		}
		if len(r) != 0 {
			t.Fatalf("%d bytes of the row are not compared", len(r))
		}
		previous, count = h, count+1
	}
	if count != 57 || s.Instrument() != "LAMP" {
		t.Errorf("%d packets of %q", count, s.Instrument())
	}
}

// The file's table of frames is empty, so made-up rows are put under its real header.
func TestFlightFrameHeader(t *testing.T) {
	file := testkit.Shared(t, "recordings/LAMP_ENG_0268577238_02.fit")
	const rowsAt = 288000
	frame, _ := science.AppendPixelList(nil, science.Header{Block: 9}, []science.Entry{science.HackEntry(1), 5000})
	filled := append(withCard(file[:rowsAt], "NAXIS2", "NAXIS2  = 1"), testkit.LAMPFrameTable(1, frame)[block:]...)
	bytesOf := func(r science.Record) []byte { return r.Frame.Bytes() }
	if got := scanAll(t, archive.NewFrameScanner(nil), append(filled, file[rowsAt:]...), bytesOf); len(got) != 1 || got[0].bytes != string(frame) {
		t.Errorf("%d items, or another frame", len(got))
	}
}
