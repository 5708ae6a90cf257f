package hardware

import (
	"math/rand/v2"
	"time"

	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm/science"
)

const (
	tick           = science.DefaultTick
	ticksPerSecond = int(time.Second / tick)
	maxRate        = 0xffff
	lymanAlpha     = 466 // the column of 121.6 nm
)

// A detector collects photons, one tick of the time-hack counter at a time.
type detector struct {
	rng      rand.PCG
	nextTick time.Duration
	ticks    int64 // the counter at nextTick
	owed     int   // photons not yet made, times ticksPerSecond

	histogram science.Histogram
	entries   []science.Entry // in buffer, which has room for those that come before the swap
	buffer    [science.MaxEntries + 1024]science.Entry
	told      bool // BufferFull has been given for these entries
}

func (h *Hardware) collecting() bool {
	return h.out.Acquisition.On && h.out.Acquisition.Mode == lampcmd.ModeDetector
}

func (h *Hardware) listing() bool {
	return h.collecting() && h.out.Acquisition.Kind == science.KindPixelList
}

func (h *Hardware) rate() int { return int(min(h.sensed.CountRate, maxRate)) }

func (h *Hardware) startExposure(now, uptime time.Duration) {
	h.ticks = int64((uptime + tick - 1) / tick)
	h.nextTick = now + time.Duration(h.ticks)*tick - uptime
	h.histogram, h.entries, h.told = science.Histogram{}, h.entries[:0], false
}

func (h *Hardware) collect(now time.Duration) {
	if !h.collecting() {
		return
	}
	for ; h.nextTick < now; h.nextTick, h.ticks = h.nextTick+tick, h.ticks+1 {
		if h.listing() && h.ticks%(1<<h.out.Detector.HackRate) == 0 {
			h.list(science.HackEntry(h.ticks))
		}
		for h.owed += h.rate(); h.owed >= ticksPerSecond; h.owed -= ticksPerSecond {
			h.photon()
		}
	}
}

// photon draws from a made-up sky: one bright line on a flat spectrum.
func (h *Hardware) photon() {
	r := h.rng.Uint64()
	draw := func(n uint64) int {
		v := r % n
		r /= n
		return int(v)
	}
	row, column, height := 3+draw(26), 150+draw(751), draw(16)+draw(16)+draw(17)
	if draw(3) > 0 {
		column = lymanAlpha - 15 + draw(16) + draw(16)
	}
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
	if len(h.entries) < science.MaxEntries || h.told {
		return false
	}
	h.told = true
	return true
}

// fillDue returns the earliest time at which the pixel list can be full, or 0.
func (h *Hardware) fillDue() time.Duration {
	if !h.listing() || h.told {
		return 0
	}
	mostPerTick := h.rate()/ticksPerSecond + 2
	due := h.nextTick + time.Duration((science.MaxEntries-len(h.entries))/mostPerTick)*tick
	return due.Truncate(time.Millisecond) + time.Millisecond
}

// sendFrame builds the frame in its side of the acquisition memory, where it stays.
// None of the encoders can fail on a header and a mode that the machine gives.
func (h *Hardware) sendFrame(f lamp.Frame) {
	side := h.sides[f.Header.Side][:]
	switch {
	case f.Mode == lampcmd.ModeUnchanged:
		f.Header.AppendBinary(side[:0])
	case f.Mode != lampcmd.ModeDetector:
		science.AppendPattern(side[:0], f.Header, f.Mode, h.out.Detector.HackRate)
	case f.Header.Kind == science.KindHistogram:
		science.AppendHistogram(side[:0], f.Header, &h.histogram)
		h.histogram = science.Histogram{}
	default:
		n := min(len(h.entries), science.MaxEntries)
		science.AppendPixelList(side[:0], f.Header, h.entries[:n])
		h.entries, h.told = h.entries[:copy(h.entries, h.entries[n:])], false
	}
	h.active = f.Header.Side ^ 1
	frame, _, _ := science.Parse(side)
	h.recorder.record(science.Record{Time: f.Time, Frame: frame})
}
