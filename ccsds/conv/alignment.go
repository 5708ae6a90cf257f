package conv

// An Alignment ties a decoder's bits to its input, from one change of alignment
// to the next. Both are counted from the start of the stream.
type Alignment struct {
	Bit int64 // the first bit that it covers

	symbol int64 // where that bit's period begins; below 0 if before the stream
	config Config
}

// Alignment returns the alignment of the latest bits. It changes at most once
// for every 576 symbols. After Flush it is the last of the stream that has ended.
func (d *Decoder) Alignment() Alignment { return d.alignment }

// Offset returns the byte of the input that holds the first symbol of a bit.
func (a Alignment) Offset(bit int64) int64 {
	n := bit - a.Bit
	if a.config.Variant != Uncoded {
		// The first bit of each period has a second symbol.
		period := int64(len(patterns[a.config.Rate]))
		n += (n + period - 1) / period
	}
	return max(a.symbol+n, 0) * int64(a.config.Symbols.width()) / 8
}

// align makes the next bit the first of segment n in the given phase.
func (d *Decoder) align(phase int, n int64) {
	d.phase, d.scores, d.first, d.next = phase, scores{}, n, n
	d.alignment = Alignment{Bit: d.bits, symbol: n*segmentLen - int64(phase), config: d.config}
}
