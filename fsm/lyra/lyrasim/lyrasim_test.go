package lyrasim

import (
	"bytes"
	"errors"
	"io"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/fsm/lyra/internal/box"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/lyrawire"
)

const allClosed = lyrawire.Cover1Closed | lyrawire.Cover2Closed | lyrawire.Cover3Closed

// A rig is a box with its output.
type rig struct {
	*Instrument
	t             testing.TB
	wire          lyrawire.Config
	sets, science bytes.Buffer
	refused       []string
}

func newRig(t testing.TB, c Config) *rig {
	r := &rig{t: t, wire: c.Wire}
	c.Layout, c.Housekeeping, c.Science = box.OwnLayout(), &r.sets, &r.science
	c.Refused = func(why error) { r.refused = append(r.refused, why.Error()) }
	r.Instrument = New(c)
	return r
}

func (r *rig) word(text string) []byte {
	c, err := lyrawire.ParseCommand(text)
	w, applyErr := box.OwnLayout().Apply(0, c)
	b, appendErr := r.wire.AppendWord(nil, w)
	if err := errors.Join(err, applyErr, appendErr); err != nil {
		r.t.Fatal(err)
	}
	return b
}

func (r *rig) send(commands ...string) {
	for _, text := range commands {
		r.Write(r.word(text))
	}
}

// read returns what the box has sent since the last read, which must have no fault.
func (r *rig) read() (sets []lyrawire.Set, blocks []lyrawire.Sample) {
	r.t.Helper()
	wire := r.wire
	wire.ConfirmSets = true
	for set, err := range lyrawire.NewSetScanner(&r.sets, wire).All {
		if sets = append(sets, set); err != nil {
			r.t.Fatalf("set %d: %v", len(sets), err)
		}
	}
	for v, err := range lyrawire.NewScanner(&r.science, wire).All {
		if blocks = append(blocks, v); err != nil || v.Missing > 0 {
			r.t.Fatalf("block %d: %+v, %v", len(blocks), v, err)
		}
	}
	return sets, blocks
}

// The bytes are worked out by hand from sections 10.1.2 and 10.2.
func TestStatusBytes(t *testing.T) {
	r := newRig(t, Config{})
	r.send("head-power unit=3 on=true", "vfc-power unit=2 on=true", "hk-power on=true")
	r.Write([]byte{1, 0, 0, 0, 0, 0, 0})
	if want := testkit.Hex(t, "00a804ac 00a904ad 00ab04af 00ab44ef"); !bytes.Equal(r.sets.Bytes(), want) {
		t.Errorf("got % x", r.sets.Bytes())
	}
}

func TestDamagedCommands(t *testing.T) {
	for k := range lyrawire.NegSum + 1 {
		r := newRig(t, Config{Wire: lyrawire.Config{Checksum: k}})
		good := r.word("head-power unit=1 on=true")
		for bit := range 8 * len(good) {
			bad := slices.Clone(good)
			bad[bit/8] ^= 1 << (bit % 8)
			r.Write(bad)
			if sets, _ := r.read(); len(sets) != 1 || lyrawire.Status(sets[0].Value) != allClosed|lyrawire.ChecksumError {
				t.Fatalf("%v, bit %d: %+v", k, bit, sets)
			}
		}
		// A word that is cut short, or too slow, is dropped with no answer.
		r.Write(good[:4])
		r.Advance(time.Millisecond)
		r.Write(good[4:5])
		r.Advance(time.Millisecond + 1)
		if r.Receiving() || r.sets.Len() > 0 {
			t.Errorf("%v: the word outlasted its window", k)
		}
		r.Write(good[:3])
		r.Advance(2 * time.Millisecond)
		if r.Write(good[3:]); r.Status() != allClosed|lyrawire.Head1On {
			t.Errorf("%v: after the resend the status is %v", k, r.Status())
		}
	}
}

func TestCovers(t *testing.T) {
	const open, unlock = "cover-move unit=2 open=true", "cover-lock unit=2 locked=false"
	r := newRig(t, Config{})
	r.send(unlock, "cover-power unit=2 on=true", open)
	if r.Status() != allClosed {
		t.Errorf("a locked cover moved: %v", r.Status())
	}
	r.send(unlock, open, "cover-lock unit=2 locked=true", "head-power unit=1 on=true")
	r.Signal(lyra.Effect{Kind: lyra.Switch, Line: lyra.MainLine})
	r.send("head-power unit=2 on=true")
	if want := allClosed ^ lyrawire.Cover2Closed ^ lyrawire.Cover2Open; r.Status() != want {
		t.Errorf("without power the status is %v", r.Status())
	}
	if want := []string{
		"cover-lock unit=2 locked=false: the cover is not powered",
		"cover-move unit=2 open=true: the cover is locked",
		"cover-lock unit=2 locked=true: the cover is not closed",
	}; !slices.Equal(r.refused, want) {
		t.Errorf("got %q", r.refused)
	}
}

func TestHousekeeping(t *testing.T) {
	for _, fromZero := range []bool{false, true} {
		r := newRig(t, Config{Start: lyra.Night, Wire: lyrawire.Config{HKFromZero: fromZero}})
		r.Advance(8 * time.Minute)
		sets, blocks := r.read()
		if len(sets) != 48 || blocks != nil {
			t.Fatalf("%d sets and %d blocks", len(sets), len(blocks))
		}
		var converter lyrawire.Converter
		for i, s := range sets {
			ch, _ := r.wire.Channel(s)
			v, ok := converter.Convert(ch, s.Value)
			if int(ch) != i%24+1 || i >= 24 && (!ok || !ch.Limit().Allows(v.Value)) {
				t.Errorf("reading %d is %v: %+v", i, ch, v)
			}
		}
		r.send("select-hk group=2 input=2")
		r.Advance(20 * time.Second)
		sets, _ = r.read()
		ch, _ := r.wire.Channel(sets[2])
		if v, _ := converter.Convert(ch, sets[2].Value); ch != lyrawire.VoltagePlus5V || math.Abs(v.Value-5) > 0.001 {
			t.Errorf("selected %v: %+v", ch, v)
		}
	}
}

func TestScience(t *testing.T) {
	last := func(r *rig, commands ...string) lyrawire.Sample {
		r.send(commands...)
		r.Advance(10 * time.Second)
		_, blocks := r.read()
		return blocks[len(blocks)-1]
	}
	r := newRig(t, Config{Start: lyra.Backup})
	r.Advance(25 * time.Second)
	_, blocks := r.read()
	for i, v := range blocks {
		if v.Counter != uint32(i) || v.Sync != (i%1000 == 0) || v.Mux1 != 0 || v.Mux2 != 1 {
			t.Fatalf("block %d is %+v", i, v)
		}
	}
	sun := last(r)
	dark := last(r, "cover-power unit=1 on=true", "cover-move unit=1 open=false", "vfc-power unit=2 on=false")
	lit := last(r, "uv-leds unit=1 on=true")
	r.Signal(lyra.Effect{Kind: lyra.Switch, Line: lyra.UVLine})
	unlit := last(r)
	if d := dark.Nominal[0]; len(blocks) != 2500 || sun.Nominal[0] < 10*d || lit.Nominal[0] < 5*d || unlit.Nominal[0] > 2*d ||
		sun.Backup[0] < 10*d || dark.Backup != [4]uint32{} {
		t.Errorf("%d blocks\nsun %v\ndark %v\nlit %v\nunlit %v", len(blocks), sun, dark, lit, unlit)
	}
	r.Signal(lyra.Effect{Kind: lyra.ResetCounter})
	full := last(r, "select-integration time=10s", "select-input group=1 input=8")
	if !full.Sync || full.Counter != 0 || !full.Mux1.Calibration() || full.Nominal[3] != 15_100_000 {
		t.Errorf("5 V for 10 s: %+v", full)
	}
	if r.Signal(lyra.Effect{Kind: lyra.Reload}); r.Measuring() {
		t.Error("a reload keeps the settings")
	}
}

func TestConfig(t *testing.T) {
	for _, c := range []Config{{Start: lyra.BakeOut}, {Start: lyra.Custom1}, {Period: -1}, {Period: 1}, {Wire: lyrawire.Config{Checksum: 9}}, {Wire: lyrawire.Config{Codes: new(lyrawire.Codes)}}} {
		if err := New(c).Advance(1); !errors.Is(err, tmtc.ErrConfig) {
			t.Errorf("%+v: %v", c, err)
		}
	}
	var zero Instrument
	if _, err := zero.Write(make([]byte, 7)); err != nil || zero.Status() != allClosed || zero.Advance(-1) == nil {
		t.Errorf("the zero Instrument: %v, %v", zero.Status(), err)
	}
	if zero.Signal(lyra.Effect{Kind: lyra.Send}).Result != fsm.Rejected || zero.Signal(lyra.Effect{Kind: lyra.Switch, Line: 7}).Result != fsm.Rejected {
		t.Error("a wrong signal was taken")
	}
	if err := New(Config{Start: lyra.Nominal}).Advance(math.MaxInt64); err != nil { // and costs nothing
		t.Error(err)
	}
	_, closed := io.Pipe()
	closed.Close()
	if err := New(Config{Start: lyra.Nominal, Science: closed}).Advance(math.MaxInt64); err != io.ErrClosedPipe {
		t.Errorf("with a closed pipe: %v", err)
	}
}

func measuring() *Instrument {
	return New(Config{Layout: box.OwnLayout(), Start: lyra.Backup, Housekeeping: io.Discard, Science: io.Discard})
}

func TestNoAlloc(t *testing.T) {
	in, r := measuring(), newRig(t, Config{})
	telling := New(Config{Layout: box.OwnLayout(), Refused: func(error) {}})
	commands := slices.Concat(r.word("loop-hk"), r.word("cover-move unit=3 open=true"), []byte{1, 2, 3, 4, 5, 6, 0}, make([]byte, 10))
	testkit.NoAlloc(t, func() {
		telling.Write(commands)
		telling.Advance(time.Second)
		in.Write(commands)
		in.Advance(10 * time.Second)
		in.Advance(-1)
		in.Signal(lyra.Effect{Kind: lyra.ResetCounter})
	})
}

// FuzzLyraBox takes pairs of bytes as commands, waits, signals and noise. The output
// must have no fault, and must not depend on how the time is cut up.
func FuzzLyraBox(f *testing.F) {
	f.Add([]byte{1, 99, 0, 5, 3, 1, 2, 7, 1, 200, 0, 52, 1, 255, 3, 0, 1, 3})
	f.Add([]byte{1, 1, 3, 1, 1, 2, 3, 1, 1, 1, 3, 1, 1, 9})
	commands := slices.Collect(lyrawire.Commands)
	signals := []lyra.Effect{{Kind: lyra.Reload}, {Kind: lyra.ResetCounter}, {Kind: lyra.Switch}, {Kind: lyra.Switch, On: true}, {Kind: lyra.Timestamp}}
	f.Fuzz(func(t *testing.T, script []byte) {
		c := Config{Start: lyra.Backup, Period: time.Second}
		whole, cut := newRig(t, c), newRig(t, c)
		for s := script[:min(len(script), 200)]; len(s) >= 2; s = s[2:] {
			for _, r := range []*rig{whole, cut} {
				switch x := int(s[1]); s[0] % 4 {
				case 0:
					r.send(commands[x%len(commands)].String())
				case 1:
					d := time.Duration(x) * 11 * time.Millisecond
					if r == cut {
						r.Advance(d / 3)
						d -= d / 3
					}
					r.Advance(d)
				case 2:
					r.Write(s[1:2])
				case 3:
					r.Signal(signals[x%len(signals)])
				}
			}
		}
		if !bytes.Equal(whole.sets.Bytes(), cut.sets.Bytes()) || !bytes.Equal(whole.science.Bytes(), cut.science.Bytes()) {
			t.Fatal("the output depends on how the time is cut")
		}
		whole.read()
	})
}

func BenchmarkScience(b *testing.B) {
	in := measuring()
	b.SetBytes(1000 * lyrawire.BlockLen)
	for b.Loop() {
		in.Advance(10 * time.Second)
	}
}

func BenchmarkCommand(b *testing.B) {
	in, word := measuring(), newRig(b, Config{}).word("head-power unit=3 on=true")
	for b.Loop() {
		in.Write(word)
	}
}
