package lyrawire

import "github.com/tmtc/tmtc/internal/enum"

// A Channel is a housekeeping input. Channel n is the manual's HKn.
type Channel uint8

// The channels. That the three calibration voltages come last is an assumption;
// their order does not matter to a [Converter].
const (
	TempFilter1 Channel = iota + 1
	TempDiode1
	TempFilter2
	TempDiode2
	TempFilter3
	TempDiode3
	_ // HK7 is a reserve
	VoltagePlus9V5
	VoltageMinus9V5
	VoltagePlus5V
	TempVFC
	TempPower
	Current28V
	CurrentPlus9V5
	CurrentMinus9V5
	CurrentPlus5V
	TempHeatSink
	TempCoverPlate
	TempDigital
	TempInstrument // per section 5.2; section 10.1.2 calls it a reserve
	TempFoot
	Calibration1
	Calibration2
	Calibration3

	MaxChannel = Calibration3
)

// A Sensor is the kind of circuit behind a channel.
type Sensor uint8

// The sensors.
const (
	NoSensor   Sensor = iota // the reserve and the calibration inputs
	Thermistor               // YSI 44031, in degrees Celsius
	Ref43                    // a voltage reference's temperature output, in degrees Celsius
	Amplifier                // a supply voltage, in volts
	Hall                     // a supply current, in amperes
)

var sensorNames = [...]string{"none", "thermistor", "ref43", "amplifier", "hall"}

// String returns the sensor's name in lower case.
func (s Sensor) String() string { return enum.Name(sensorNames[:], "sensor", s) }

// Unit returns "degC", "V" or "A", or "" if there is no sensor.
func (s Sensor) Unit() string {
	switch s {
	case Thermistor, Ref43:
		return "degC"
	case Amplifier:
		return "V"
	case Hall:
		return "A"
	}
	return ""
}

// A Reaction is what the instrument manager does about a reading out of limits.
type Reaction uint8

// The reactions. Each of them logs the reading.
const (
	LogOnly     Reaction = iota
	OffButLogic          // switch off all but the proximity logic
	Off                  // switch off
	OffIfHigh            // switch off, but only above the upper limit
)

var reactionNames = [...]string{"log-only", "off-but-logic", "off", "off-if-high"}

// String returns the reaction's name, such as "off-if-high".
func (r Reaction) String() string { return enum.Name(reactionNames[:], "reaction", r) }

// A Limit is the allowed range of a channel, in its sensor's unit, ends included.
type Limit struct {
	Low, High float64
	Reaction  Reaction
}

// Allows reports whether v is within the limit.
func (l Limit) Allows(v float64) bool { return v >= l.Low && v <= l.High }

// A Scale is a channel's measuring range and the converter's input at its ends.
//
// The manual gives both ranges but not which ends belong together. They are
// paired low with low, except on the -9.5 V supply, where only the other way
// gives a constant gain.
type Scale struct {
	Min, Max               float64
	VoltsAtMin, VoltsAtMax float64
}

// Value returns the value for an input of volts, on the line through both ends.
// The zero Scale gives 0.
func (s Scale) Value(volts float64) float64 {
	if s.VoltsAtMax == s.VoltsAtMin {
		return s.Min
	}
	return s.Min + (volts-s.VoltsAtMin)/(s.VoltsAtMax-s.VoltsAtMin)*(s.Max-s.Min)
}

type channelRow struct {
	name   string
	sensor Sensor
	scale  Scale
	limit  Limit
}

func thermistor(name string, high float64, r Reaction) channelRow {
	return channelRow{name, Thermistor, Scale{-25, 60, 0.11, 2.8}, Limit{-20, high, r}}
}

func ref43(name string) channelRow {
	return channelRow{name, Ref43, Scale{-25, 60, 0.414, 0.756}, Limit{-20, 60, OffIfHigh}}
}

func hall(name string, high float64) channelRow {
	return channelRow{name, Hall, Scale{0, 0.5, 2.5, 2.9}, Limit{0, high, LogOnly}}
}

// channels is the table of section 5.2.
var channels = [MaxChannel + 1]channelRow{
	TempFilter1:     thermistor("temp-filter1", 40, LogOnly),
	TempDiode1:      thermistor("temp-diode1", 40, LogOnly),
	TempFilter2:     thermistor("temp-filter2", 40, LogOnly),
	TempDiode2:      thermistor("temp-diode2", 40, LogOnly),
	TempFilter3:     thermistor("temp-filter3", 40, LogOnly),
	TempDiode3:      thermistor("temp-diode3", 40, LogOnly),
	7:               {name: "reserve"},
	VoltagePlus9V5:  {"voltage-plus-9v5", Amplifier, Scale{9, 10, 6.62, 7.35}, Limit{8, 11, OffButLogic}},
	VoltageMinus9V5: {"voltage-minus-9v5", Amplifier, Scale{-10, -9, 6.66, 6}, Limit{-11, -8, OffButLogic}},
	VoltagePlus5V:   {"voltage-plus-5v", Amplifier, Scale{4.75, 5.25, 4.59, 5.08}, Limit{4, 6, Off}},
	TempVFC:         ref43("temp-vfc"),
	TempPower:       ref43("temp-power"),
	Current28V:      hall("current-28v", 0.5),
	CurrentPlus9V5:  hall("current-plus-9v5", 0.3),
	CurrentMinus9V5: hall("current-minus-9v5", 0.3),
	CurrentPlus5V:   hall("current-plus-5v", 0.4),
	TempHeatSink:    thermistor("temp-heat-sink", 50, OffIfHigh),
	TempCoverPlate:  thermistor("temp-cover-plate", 50, OffIfHigh),
	TempDigital:     thermistor("temp-digital", 60, OffIfHigh),
	TempInstrument:  thermistor("temp-instrument", 60, OffIfHigh),
	TempFoot:        thermistor("temp-foot", 50, OffIfHigh),
	Calibration1:    {name: "calibration1"},
	Calibration2:    {name: "calibration2"},
	Calibration3:    {name: "calibration3"},
}

func (c Channel) row() *channelRow {
	if c > MaxChannel {
		c = 0
	}
	return &channels[c]
}

// String returns the channel's name, such as "temp-heat-sink".
func (c Channel) String() string {
	if name := c.row().name; name != "" {
		return name
	}
	return enum.Name(nil, "channel", c)
}

// Sensor returns the kind of sensor on the channel.
func (c Channel) Sensor() Sensor { return c.row().sensor }

// Scale returns the channel's range. It is zero if there is no sensor.
func (c Channel) Scale() Scale { return c.row().scale }

// Limit returns the manual's first estimate of the channel's limits. It is zero
// if there is no sensor.
func (c Channel) Limit() Limit { return c.row().limit }
