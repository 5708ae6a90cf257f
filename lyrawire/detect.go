package lyrawire

// DetectBlockChecksum tells which checksum fits a recording of the science
// stream. The recording may be damaged and may start anywhere; a few dozen
// blocks are plenty. It returns false if none clearly fits, or several do.
func DetectBlockChecksum(b []byte) (Checksum, bool) {
	return detect(b, BlockLen, func(k Checksum, b []byte) bool {
		// Without the counter, XOR would score on windows that have slipped.
		return (followed(b) || len(b) == BlockLen) && k.ofBlock((*[BlockLen]byte)(b)) == b[BlockLen-1]
	})
}

// DetectSetChecksum is [DetectBlockChecksum] for housekeeping and status sets.
func DetectSetChecksum(b []byte) (Checksum, bool) {
	return detect(b, SetLen, func(k Checksum, b []byte) bool {
		return k.usualSet(b) && (len(b) == SetLen || k.usualSet(b[SetLen:]))
	})
}

// detect picks the checksum that explains the most of b, if that is a quarter or
// more and the runner-up explains at most three quarters as much.
func detect(b []byte, size int, fits func(Checksum, []byte) bool) (Checksum, bool) {
	var best, second int
	var winner Checksum
	for k := range NegSum + 1 {
		covered := 0
		for i := 0; i+size <= len(b); i++ {
			if fits(k, b[i:]) {
				covered += size
				i += size - 1
			}
		}
		if covered > best {
			winner, best, second = k, covered, best
		} else {
			second = max(second, covered)
		}
	}
	if best == 0 || best < len(b)/4 || second > best-best/4 {
		return XOR, false
	}
	return winner, true
}
