package science_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lamptm/science"
)

func TestTimeline(t *testing.T) {
	const photon = science.Entry(5<<10 | 700)
	hack := science.HackEntry
	record := func(block uint16, stamp uint32, entries ...science.Entry) science.Record {
		return science.Record{Time: itf.Time{Seconds: stamp}, Frame: list(science.Header{Block: block}, entries...)}
	}
	type step struct {
		science.Record
		want string
	}
	for name, steps := range map[string][]step{
		"wraps": {
			{record(4095, 0, photon, hack(32767), photon, 0, hack(32768), photon), "{0 false} none:0 exact:32767 exact:32768"},
			{science.Record{}, "{0 false}"},
			{record(0, 0, photon, hack(60000), hack(65540), photon), "{0 false} exact:32768 exact:65540"},
		},
		"loss without stamps": {
			{record(1, 0, hack(100)), "{0 false}"},
			{record(4, 0, photon, hack(70000), photon), "{2 false} none:0 wrapped:4464"},
			{record(5, 0, photon), "{0 false} wrapped:4464"},
		},
		"loss with stamps": {
			{record(1, 1000, hack(100)), "{0 false}"},
			{record(4, 1274, photon, hack(70000), photon), "{2 false} none:0 exact:70000"},
			{record(6, 1275, photon), "{1 false} none:0"},
			{record(7, 1500, hack(128000), photon), "{0 false} exact:128000"},
		},
		"stamps that do not fit": {
			{record(1, 1000, hack(100)), "{0 false}"},
			{record(3, 1180, hack(200), photon), "{1 false} wrapped:200"},
		},
		"stamps that go back": {
			{record(1, 1000, hack(100)), "{0 false}"},
			{record(3, 900, hack(200), photon), "{1 false} wrapped:200"},
		},
		"new acquisitions": {
			{science.Record{Frame: list(science.Header{Block: 1, Last: true}, hack(30000))}, "{0 false}"},
			{record(2, 0, photon, hack(7), photon), "{0 false} none:0 exact:7"},
			{record(2, 0, photon, hack(3), photon), "{0 true} none:0 exact:3"},
			{science.Record{Frame: frame(science.Append(nil, science.Header{Block: 3, Kind: science.KindHistogram}, []byte{1, 1}))}, "{0 false}"},
			{record(4, 0, photon, hack(1), photon), "{0 false} none:0 exact:1"},
		},
	} {
		var line science.Timeline
		for i, s := range steps {
			got := fmt.Sprint(line.Add(s.Record))
			for range line.Photons {
				break // leaving the loop loses nothing
			}
			for p := range line.Photons {
				got += fmt.Sprintf(" %v:%d", p.Timing, p.Ticks)
				if p.Row != 5 || p.Column != 700 || p.Time != time.Duration(p.Ticks)*4*time.Millisecond {
					t.Errorf("%s: photon %+v", name, p)
				}
			}
			if got != s.want {
				t.Errorf("%s, frame %d: got %s, want %s", name, i, got, s.want)
			}
		}
	}

	line := science.Timeline{Tick: time.Second / 256}
	line.Add(record(0, 0, hack(256), photon))
	var last science.Photon
	for last = range line.Photons {
	}
	if last.Time != time.Second {
		t.Errorf("256 ticks of 1/256 s are %v", last.Time)
	}
}
