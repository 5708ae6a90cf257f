package science

import (
	"time"

	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/itf"
)

// DefaultTick is the period of the time-hack counter. In flight the counter rises
// by 250 a second, so the 1/256 s of the manual's table 30 is only nominal.
const DefaultTick = 4 * time.Millisecond

// A Timing says how well a photon's time is known.
type Timing uint8

// The kinds of timing.
const (
	// TimingNone means that no time hack is known to come just before the photon.
	TimingNone Timing = iota
	// TimingExact means that the time is right within the acquisition.
	TimingExact
	// TimingWrapped means that the time may be short by whole turns of the
	// counter, because frames were lost earlier in the acquisition and no
	// stamps tell for how long.
	TimingWrapped
)

var timingNames = [...]string{"none", "exact", "wrapped"}

// String returns "none", "exact" or "wrapped".
func (t Timing) String() string { return enum.Name(timingNames[:], "timing", t) }

// A Photon is a detected photon with its time.
type Photon struct {
	Row, Column int
	// Ticks is the counter of the last time hack before the photon, carried on
	// past the counter's wraps since the acquisition's first hack.
	Ticks  int64
	Time   time.Duration // Ticks as a time
	Timing Timing        // Ticks and Time are 0 if this is TimingNone
}

// A Gap is a break in the block numbers. The zero Gap is none.
type Gap struct {
	Missing int  // frames missing just before this one, at most 2047
	Back    bool // the number repeats or goes back, as after a restart
}

// A Timeline follows frames in the order they were made. It finds lost frames,
// and gives photons their times across frames and across the wrap of the
// counter. The zero Timeline is ready to use.
//
// Times start afresh with each acquisition: after a frame marked last, a
// histogram, or a block number that goes back.
type Timeline struct {
	// Tick is the period of the time-hack counter; 0 means [DefaultTick].
	Tick time.Duration

	frame      Frame
	begun      bool
	header     Header   // of the last frame
	stamp      itf.Time // of the last frame that held a time hack
	start, end clock    // before and after frame
}

// A clock is the state of the unwrapped counter at some place in a pixel list.
type clock struct {
	ticks   int64
	started bool // ticks is the value of a hack
	fresh   bool // and nothing is lost since that hack
	wrapped bool
}

func (c *clock) hack(e Entry) {
	c.ticks += (int64(e.Counter()) - c.ticks) & (hackPeriod - 1)
	c.started, c.fresh = true, true
}

// Add moves on to the next frame and returns the gap before it. A record with no
// frame has no photons and changes nothing else.
//
// Lost frames hide how often the counter wrapped. The records' stamps settle
// that; without them the fewest wraps are taken, and times are [TimingWrapped].
func (t *Timeline) Add(r Record) Gap {
	if t.frame = r.Frame; r.Frame.b == nil {
		return Gap{}
	}
	h := r.Frame.Header()
	var gap Gap
	if t.begun {
		if gap.Missing = int((h.Block - t.header.Block - 1) & MaxBlock); gap.Missing > MaxBlock/2 {
			gap = Gap{Back: true}
		}
	}
	start := t.end
	if gap.Back || t.header.Last || t.header.Kind != KindPixelList {
		start = clock{}
	}
	start.fresh = start.fresh && gap.Missing == 0
	end, hacks := start, false
	for e := range r.Frame.Entries {
		if e.IsHack() {
			end.hack(e)
			hacks = true
		}
	}
	if hacks && start.started && !start.fresh {
		hidden, known := t.hiddenTicks(r.Time, end.ticks-start.ticks)
		start.ticks += hidden
		end.ticks += hidden
		start.wrapped = start.wrapped || !known
		end.wrapped = start.wrapped
	}
	if hacks {
		t.stamp = r.Time
	}
	t.begun, t.header, t.start, t.end = true, h, start, end
	return gap
}

// hiddenTicks returns the whole turns of the counter that bring the ticks seen
// nearest to the time between two stamps. A frame is stamped about half a second
// after its last hack, which is little beside the 131 s of a turn. Stamps that
// are a quarter turn from any answer do not fit the counter, and settle nothing.
func (t *Timeline) hiddenTicks(stamp itf.Time, seen int64) (ticks int64, known bool) {
	elapsed := stamp.Duration() - t.stamp.Duration()
	unseen := int64(elapsed/t.tick()) - seen
	ticks = (unseen + hackPeriod/2) &^ (hackPeriod - 1)
	if t.stamp == (itf.Time{}) || elapsed <= 0 || ticks < 0 || max(unseen-ticks, ticks-unseen) > hackPeriod/4 {
		return 0, false
	}
	return ticks, true
}

func (t *Timeline) tick() time.Duration {
	if t.Tick <= 0 {
		return DefaultTick
	}
	return t.Tick
}

// Photons yields the photons of the frame last added, whose bytes must still be
// unchanged.
func (t *Timeline) Photons(yield func(Photon) bool) {
	c, tick, timing := t.start, t.tick(), TimingExact
	if c.wrapped {
		timing = TimingWrapped
	}
	for e := range t.frame.Entries {
		switch {
		case e.IsHack():
			c.hack(e)
		case e != 0:
			var p Photon
			p.Row, p.Column = e.Pixel()
			if c.fresh {
				p.Ticks, p.Time, p.Timing = c.ticks, time.Duration(c.ticks)*tick, timing
			}
			if !yield(p) {
				return
			}
		}
	}
}
