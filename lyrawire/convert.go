package lyrawire

// A Calibration is what one voltage-to-frequency converter counts for its three
// known inputs. It serves a science channel, at one integration time, as well
// as housekeeping.
type Calibration struct {
	Zero, Half, Full uint32 // at 0 V, 2.5 V and 5 V
}

// Volts turns a count into volts along the two lines through the three points,
// which go on past the ends. It returns false unless the three counts rise.
func (c Calibration) Volts(count uint32) (float64, bool) {
	if c.Zero >= c.Half || c.Half >= c.Full {
		return 0, false
	}
	span := c.Full - c.Half
	if count < c.Half {
		span = c.Half - c.Zero
	}
	return 2.5 + 2.5*(float64(count)-float64(c.Half))/float64(span), true
}

// A Reading is a housekeeping count in physical terms.
type Reading struct {
	Volts float64 // at the converter's input
	Value float64 // in the unit of the channel's sensor; 0 if it has none

	// Rough marks a thermistor's value that was taken from a straight line. The
	// real curve is bent and its direction is not given, so the value is no
	// ground for action.
	Rough bool
}

// A Converter turns a stream of housekeeping counts into readings. It learns
// the calibration from the stream. The zero Converter is ready to use.
type Converter struct {
	// Calibration is in force until all three calibration channels have been
	// seen, and then follows their latest counts.
	Calibration Calibration

	// Thermistor, if set, turns a thermistor channel's volts into degrees
	// Celsius. The manual does not give the circuit.
	Thermistor func(ch Channel, volts float64) float64

	counts [3]uint32
	seen   uint8
}

// Convert returns the reading for a count, or false while there is no
// calibration. The lowest calibration count is taken for 0 V and the highest
// for 5 V, whichever channels they came on.
func (c *Converter) Convert(ch Channel, count uint16) (Reading, bool) {
	if ch >= Calibration1 && ch <= Calibration3 {
		c.counts[ch-Calibration1] = uint32(count)
		if c.seen |= 1 << (ch - Calibration1); c.seen == 7 {
			x, y, z := c.counts[0], c.counts[1], c.counts[2]
			low, high := min(x, y, z), max(x, y, z)
			c.Calibration = Calibration{low, x + y + z - low - high, high}
		}
	}
	volts, ok := c.Calibration.Volts(uint32(count))
	switch {
	case !ok:
		return Reading{}, false
	case ch.Sensor() == Thermistor && c.Thermistor != nil:
		return Reading{Volts: volts, Value: c.Thermistor(ch, volts)}, true
	}
	return Reading{volts, ch.Scale().Value(volts), ch.Sensor() == Thermistor}, true
}
