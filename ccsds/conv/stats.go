package conv

// Stats counts a decoder's work.
type Stats struct {
	Symbols int64 // symbols taken
	Bits    int64 // bits delivered, without those that fill the last byte

	// Compared counts the symbols in stretches that held a signal, apart from
	// the unknown ones. Wrong counts those among them whose sign differs from
	// what the decoded bits give when they are encoded again.
	Compared, Wrong int64

	// Realignments counts the changes of alignment after the start of a stream.
	Realignments int64
}

// ErrorRate returns the share of the symbols that arrived wrong. It is not
// known for uncoded symbols, or until some thousand symbols have fitted the code.
func (s Stats) ErrorRate() (rate float64, known bool) {
	if s.Compared == 0 {
		return 0, false
	}
	return float64(s.Wrong) / float64(s.Compared), true
}
