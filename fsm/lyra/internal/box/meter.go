package box

import (
	"math"
	"time"

	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/lyrawire"
)

// A meter is how far the measurements have come.
type meter struct {
	sinceReading time.Duration
	looped       lyrawire.Channel // the last that the loop has read

	integrated time.Duration // of the block under way
	counter    uint32
	toStamp    time.Duration // until a block is flagged for a timestamp
}

const (
	stampPeriod  = 10 * time.Second // section 10.1.1
	groupInputs  = 8
	firstVoltage = 6 // the input of 0 V; 2.5 V and 5 V follow
	voltageStep  = 2.5
)

// All these figures are made up. The converters' gains leave room for the highest
// input, which is 7.35 V in 16 bits for housekeeping, and 5 V for 10 s in 24 bits.
const (
	hkZero, hkPerVolt           = 1000, 8000  // counts
	scienceZero, sciencePerVolt = 10e3, 300e3 // counts a second

	darkVolts, visibleVolts, uvVolts = 0.01, 0.2, 0.4
	noiseVolts                       = 0.002
	healthyDegrees, healthyAmperes   = 20, 0.1
)

var sunVolts = [4]float64{1.5, 2, 1, 0.5} // by channel

// Timestamp flags the next block.
func (b *Box) Timestamp() { b.toStamp = 0 }

// ResetCounter makes the next block number 0, and flags it.
func (b *Box) ResetCounter() { b.counter, b.toStamp = 0, 0 }

// Measuring reports whether science blocks are being sent.
func (b *Box) Measuring() bool {
	return b.integration.Op != 0 && b.status&(lyrawire.VFC1On|lyrawire.VFC2On) != 0
}

func (b *Box) sendBlock() {
	k := lyrawire.Block{Counter: b.counter, Sync: b.toStamp <= 0, Integration: b.integration.Integration}
	k.Mux1, k.Nominal = b.measure(1)
	k.Mux2, k.Backup = b.measure(2)
	if k.Sync {
		b.toStamp = stampPeriod
	}
	b.toStamp -= k.Integration.Duration()
	b.counter = (b.counter + 1) & lyrawire.MaxCounter
	block, err := b.Wire.AppendBlock(b.buf[:0], k)
	b.write(b.Science, block, err)
}

// measure returns the address and the counts of a multiplexer group.
func (b *Box) measure(group uint8) (m lyrawire.Mux, counts [4]uint32) {
	if !b.isOn(lyrawire.OpVFCPower, group) {
		return 0, counts
	}
	input, seconds := max(b.inputs[group-1].Input, 1), b.integration.Integration.Duration().Seconds()
	for ch := range counts {
		counts[ch] = uint32(math.Round(seconds * (scienceZero + float64(sciencePerVolt*b.volts(input, ch)))))
	}
	return lyrawire.Mux(input - 1), counts
}

// volts returns the signal of one channel of a unit, or a calibration voltage.
func (b *Box) volts(input uint8, ch int) float64 {
	switch {
	case input >= firstVoltage:
		return voltageStep * float64(input-firstVoltage)
	case !b.isOn(lyrawire.OpHeadPower, input):
		return 0
	}
	const scatter = 0x9e3779b1 // spreads neighbouring numbers over 32 bits
	n := (b.counter<<4 | uint32(input)<<2 | uint32(ch)) * scatter
	v := darkVolts + noiseVolts*float64((n^n>>15)*scatter)/(1<<32)
	if b.isOn(lyrawire.OpCoverMove, input) {
		v += sunVolts[ch]
	}
	if b.isOn(lyrawire.OpVisibleLEDs, 0) {
		v += visibleVolts
	}
	if b.isOn(lyrawire.OpUVLEDs, input) && b.lines[lyra.UVLine] {
		v += uvVolts
	}
	return v
}

// sendReading sends the selected channel, or else the next of the loop.
func (b *Box) sendReading() {
	var ch lyrawire.Channel
	if b.hk.Op == lyrawire.OpSelectHK {
		ch = lyrawire.Channel((b.hk.Unit-1)*groupInputs + b.hk.Input)
	} else {
		b.looped = b.looped%lyrawire.MaxChannel + 1
		ch = b.looped
	}
	b.SendValue(ch, healthy(ch))
}

func healthy(ch lyrawire.Channel) float64 {
	switch s := ch.Scale(); ch.Sensor() {
	case lyrawire.Amplifier:
		return (s.Min + s.Max) / 2
	case lyrawire.Hall:
		return healthyAmperes
	}
	return healthyDegrees
}

// SendValue sends a reading of ch, in its sensor's unit, as nearly as a count can
// show it. A channel without a sensor has its own voltage, whatever the value.
func (b *Box) SendValue(ch lyrawire.Channel, value float64) {
	var volts float64
	if s := ch.Scale(); ch.Sensor() != lyrawire.NoSensor {
		volts = s.VoltsAtMin + (value-s.Min)/(s.Max-s.Min)*(s.VoltsAtMax-s.VoltsAtMin)
	} else if ch >= lyrawire.Calibration1 {
		volts = voltageStep * float64(ch-lyrawire.Calibration1)
	}
	count := min(max(math.Round(hkZero+hkPerVolt*volts), 0), math.MaxUint16)
	s := lyrawire.Set{Housekeeping: true, Address: uint8(ch), Value: uint16(count)}
	if b.Wire.HKFromZero {
		s.Address--
	}
	set, err := b.Wire.AppendSet(b.buf[:0], s)
	b.write(b.Housekeeping, set, err)
}
