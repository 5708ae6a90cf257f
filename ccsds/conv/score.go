package conv

// Score tells how well a sample of symbols fits a Config, as the share of it,
// from 0 to 1, that holds a signal in that code. Noise, constant symbols and
// other codes give 0 or very little. It needs 576 symbols or more, and takes
// about as long as decoding the sample once in each alignment.
//
// The symbols do not show their polarity or NRZ-M, so [Config.NRZM] makes no
// difference. The score is 0 for [Uncoded] and for an impossible Config.
func Score(c Config, sample []byte) float64 {
	if c.Check() != nil || c.Variant == Uncoded {
		return 0
	}
	var d Decoder
	d.init(c)
	size, signals := c.Symbols.size(segmentLen), 0
	for ; len(sample) >= size; sample = sample[size:] {
		if d.holdsSignal(d.load(sample[:size])) {
			signals++
		}
	}
	return float64(signals) / float64(max(d.filled, 1))
}

// holdsSignal reports whether one phase fits a segment, and clearly better than
// any other. Constant symbols fit them all.
func (d *Decoder) holdsSignal(s *segment) bool {
	phase, margin := d.bestPhase(s)
	if margin < 3*deviation {
		return false
	}
	p, groups := &d.trial, d.trellis.groups()
	p.trace(groups, d.trellis.run(p, new(scores), s, phase))
	return rateLimits[d.config.Rate].fits(s, p.cost, p.wrong(groups))
}
