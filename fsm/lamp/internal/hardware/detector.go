package hardware

import (
	"math/rand/v2"
	"time"

	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm/science"
)

const (
	tick           = science.DefaultTick
	ticksPerSecond = int(time.Second / tick)
	maxRate        = 0xffff // photons a second, however high a forced reading is
	spareEntries   = 1024   // for those that come between a full list and the swap
)

// Where on the detector the made-up sky falls. Rows run along the slit, and
// columns along the spectrum.
const (
	firstLitRow, litRows       = 3, 26
	firstLitColumn, litColumns = 150, 751
	lymanAlpha                 = 466 // the column of hydrogen's bright line, at 121.6 nm
	lineHalfWidth              = 15
)

const stimHeight = 32 // made up

// A detector collects photons, one tick of the time-hack counter at a time. A time
// hack is a mark of the time that stands between the photons of a pixel list.
type detector struct {
	rng      rand.PCG
	nextTick time.Duration
	ticks    int64 // the counter at nextTick
	owed     int   // photons not yet made, times ticksPerSecond
	stimOwed int   // likewise, the stimulator's pulses
	stims    int   // how many it has made

	histogram    science.Histogram
	entries      []science.Entry // in buffer, which has room for those that come before the swap
	buffer       [science.MaxEntries + spareEntries]science.Entry
	fullReported bool // BufferFull has been given for these entries
	lastLen      int  // the entries in the last list of an acquisition that has ended

	outgoing     [science.FrameLen]byte
	sendingUntil time.Duration // the science link is busy
	blindUntil   time.Duration // both sides are full, so all that comes is lost
}

func (h *Hardware) collecting() bool {
	return h.out.Acquisition.On && h.out.Acquisition.Mode == lampcmd.ModeDetector
}

func (h *Hardware) listing() bool {
	return h.collecting() && h.out.Acquisition.Kind == science.KindPixelList
}

func (h *Hardware) rate() int { return int(min(h.sensed.CountRate, maxRate)) }

// hackDue reports whether this tick gets a time hack. Each step of the rate doubles their distance.
func (h *Hardware) hackDue() bool { return h.ticks%(1<<h.out.Detector.HackRate) == 0 }

// startExposure empties the detector, and lines its ticks up with the counter,
// which has run for uptime.
func (h *Hardware) startExposure(now, uptime time.Duration) {
	h.ticks = int64((uptime + tick - 1) / tick) // rounded up
	h.nextTick = now + time.Duration(h.ticks)*tick - uptime
	h.histogram, h.entries, h.fullReported, h.blindUntil = science.Histogram{}, h.entries[:0], false, 0
	if h.out.Acquisition.On {
		h.lastLen = 0
	}
	if h.collecting() {
		clear(h.sides[:]) // table 2
	}
}

// pointer returns the address of the pixel list's next word; the header has the
// first. After an acquisition it shows how full the last frame was (section 4.5.3).
func (h *Hardware) pointer() uint16 {
	return uint16(1 + min(h.lastLen+len(h.entries), science.MaxEntries))
}

// collect makes the photons and time hacks of every tick before now.
func (h *Hardware) collect(now time.Duration) {
	if !h.collecting() {
		return
	}
	stim := 0
	if h.out.Detector.Stim {
		stim = min(stimRate, h.rate())
	}
	for ; h.nextTick < now; h.nextTick, h.ticks = h.nextTick+tick, h.ticks+1 {
		if h.nextTick < h.blindUntil {
			continue
		}
		if h.listing() && h.hackDue() {
			h.list(science.HackEntry(h.ticks))
		}
		for h.owed += h.rate() - stim; h.owed >= ticksPerSecond; h.owed -= ticksPerSecond {
			h.photon()
		}
		if h.stimOwed += stim; h.stimOwed >= ticksPerSecond {
			p := h.config.StimPixels[h.stims%len(h.config.StimPixels)]
			h.detect(int(p.Row), int(p.Column), stimHeight)
			h.stimOwed, h.stims = h.stimOwed-ticksPerSecond, h.stims+1
		}
	}
}

// dice cuts one random number into several small ones.
type dice uint64

// roll returns a number from 0 to n-1.
func (d *dice) roll(n dice) int {
	v := *d % n
	*d /= n
	return int(v)
}

// photon draws from a made-up sky: one bright line on a flat spectrum. Sums of
// rolls give the pulse heights and the line their peaks.
func (h *Hardware) photon() {
	d := dice(h.rng.Uint64())
	row := firstLitRow + d.roll(litRows)
	column := firstLitColumn + d.roll(litColumns)
	height := d.roll(16) + d.roll(16) + d.roll(17)
	if inLine := d.roll(3) > 0; inLine { // two photons in three
		column = lymanAlpha - lineHalfWidth + d.roll(lineHalfWidth+1) + d.roll(lineHalfWidth+1)
	}
	h.detect(row, column, height)
}

func (h *Hardware) detect(row, column, height int) {
	switch {
	case !h.out.Detector.Mask.Passes(row, column):
	case h.listing():
		e, _ := science.PhotonEntry(row, column) // the mask has passed the pixel
		h.list(e)
	default:
		h.histogram.Add(row, column, height)
	}
}

func (h *Hardware) list(e science.Entry) {
	if len(h.entries) < len(h.buffer) {
		h.entries = append(h.entries, e)
	}
}

// filled reports, once, that the pixel list is full.
func (h *Hardware) filled() bool {
	if len(h.entries) < science.MaxEntries || h.fullReported {
		return false
	}
	h.fullReported = true
	return true
}

// fillDue returns the earliest time at which the pixel list can be full, or 0.
func (h *Hardware) fillDue() time.Duration {
	if !h.listing() || h.fullReported {
		return 0
	}
	mostPerTick := h.rate()/ticksPerSecond + 3 // one for the rounding, one for the stimulator, and one for a time hack
	due := h.nextTick + time.Duration((science.MaxEntries-len(h.entries))/mostPerTick)*tick
	return due.Truncate(time.Millisecond) + time.Millisecond
}
