package lampsim

import (
	"bytes"
	"testing"
	"time"

	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm/science"
)

func TestPatternFillsBothSides(t *testing.T) {
	// The side that a dump reads is B before the first frame, and A after it.
	r := newRig(t, map[lampcmd.Param]uint16{lampcmd.ParamHVLevel: 0, lampcmd.ParamExposure: 30})
	r.run(cmd{Op: lampcmd.OpStartHistogram, Mode: lampcmd.ModeConstant})
	for _, wait := range []time.Duration{25 * time.Second, 10 * time.Second} {
		r.Advance(wait)
		if m := r.Memory(lampcmd.MemoryAcquisition); !bytes.Equal(m, bytes.Repeat([]byte{0xa5, 0xc3}, len(m)/2)) {
			t.Errorf("after %v the memory starts % x", r.State().Uptime(), m[:8])
		}
	}
	r.run(cmd{Op: lampcmd.OpEnterCheckout})
	r.Advance(time.Second)
	r.run(cmd{Op: lampcmd.OpStartHistogram, Mode: lampcmd.ModeUnchanged})
	r.Advance(65 * time.Second)
	frames := 0
	for i, rec := range r.records {
		if frames++; rec.Frame.Pattern() != lampcmd.ModeConstant || int(rec.Frame.Header().Block) != i {
			t.Errorf("frame %d: %+v, %v", i, rec.Frame.Header(), rec.Frame.Pattern())
		}
	}
	if frames != 4 {
		t.Errorf("%d frames", frames)
	}
}

func TestStimulatorIsTwoPixels(t *testing.T) {
	for mode, each := range map[lampcmd.Mode]uint16{lampcmd.ModeDetector: 450, lampcmd.ModeHistogram: 1000} {
		r := newRig(t, map[lampcmd.Param]uint16{lampcmd.ParamHVLevel: 0, lampcmd.ParamExposure: 50})
		r.run(cmd{Op: lampcmd.OpStartHistogram, Mode: mode})
		r.Advance(52 * time.Second)
		var f science.Frame
		for _, rec := range r.records {
			f, _, _ = science.Parse(bytes.Clone(rec.Frame.Bytes()))
		}
		total, _ := f.Totals()
		if f.Count(1, 64) != each || f.Count(30, 960) != each || f.Pattern() != mode || mode == lampcmd.ModeDetector && total != 900 {
			t.Errorf("%v: %d and %d of %d, as %v", mode, f.Count(1, 64), f.Count(30, 960), total, f.Pattern())
		}
	}
}

// Section 4.5.2.1: the link carries 58,571 events a second, and more are lost.
func TestOverflowLosesEvents(t *testing.T) {
	for rate, want := range map[uint32]int{58000: 58000, 65000: 58571} {
		r := newRig(t, map[lampcmd.Param]uint16{lampcmd.ParamHVLevel: 0, lampcmd.ParamSafetyMask: 1, lampcmd.ParamAcquireTimeout: 10})
		r.Override(func(s *lamp.Sensors) { s.CountRate = rate })
		r.run(cmd{Op: lampcmd.OpStartPixelList})
		r.Advance(12 * time.Second)
		photons, last := 0, 0
		for _, rec := range r.records {
			n, _ := rec.Frame.Totals()
			photons, last = photons+n, rec.Frame.Len()
		}
		// The first two frames do not wait for the link, which is worth 2 % here.
		h := r.State().Housekeeping()
		if photons < 10*want || photons > 10*want*102/100 || h.ScienceOverflow != (rate > 58571) || int(h.PixelListPointer) != 1+last {
			t.Errorf("at %d a second: %d photons, overflow %v, pointer %d after %d entries", rate, photons, h.ScienceOverflow, h.PixelListPointer, last)
		}
	}
}

func TestRatesOfTable12(t *testing.T) {
	for _, tt := range []struct {
		door    lampcmd.DoorPosition
		lts     uint16
		limited uint16
		want    uint16
	}{
		{lampcmd.DoorOpen, 1000, 1, 1500}, {lampcmd.DoorOpen, 16000, 1, 18},
		{lampcmd.DoorClosed, 16000, 0, 750}, {lampcmd.DoorClosed, 16000, 1, 18}, {lampcmd.DoorClosed, 1000, 0, 18},
	} {
		r := newRig(t, map[lampcmd.Param]uint16{lampcmd.ParamHVStepSize: 16, lampcmd.ParamHVAuto: tt.limited})
		r.Override(func(s *lamp.Sensors) { s.LTS = [2]uint16{tt.lts, tt.lts} })
		r.run(cmd{Op: lampcmd.OpStartHistogram, Door: tt.door})
		if got := r.listen(7 * time.Second)[6].Housekeeping.CountRate; got != tt.want {
			t.Errorf("%+v: %d", tt, got)
		}
	}
}
