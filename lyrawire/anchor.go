package lyrawire

// continues reports whether the block at the front of b is in step with the last
// one taken, and the counters on both sides of it agree with its own.
func (f *blockFramer) continues(b []byte) bool {
	return followed(b) && f.inTurn(b) && f.good(b)
}

// inTurn reports whether b starts with the counter after the last one taken.
func (f *blockFramer) inTurn(b []byte) bool { return f.known && ahead(f.counter, counterAt(b)) == 1 }

// anchor reports whether a block surely starts at b[at].
//
// A window that has slipped can look like one block with the next counter behind
// it: the zeros of an unused unit and a checksum make a small counter, and its own
// checksum passes one time in 256. So what is short of a full run does not count
// if it overlaps a block with a better claim, or if the blocks behind it show that
// the stream never slipped.
func (f *blockFramer) anchor(b []byte, at int, end bool) bool {
	run := f.claim(b, at, end)
	if run == 0 || run == runBlocks {
		return run > 0
	}
	if at < BlockLen && !f.adrift && f.good(b) && f.inTurn(b) && ahead(f.counter, counterAt(b[at:])) > runBlocks {
		return false // it overlaps the very block that is due
	}
	for rival := at + 1; rival < min(at+BlockLen, len(b)); rival++ {
		if other := f.claim(b, rival, end); other > run || other == run && f.closer(b[rival:], b[at:]) {
			return false
		}
	}
	return f.adrift || at%BlockLen == 0 || !f.stillInStep(b, at, end)
}

// stillInStep reports whether one of the next few boundaries after at, counted as
// if nothing had slipped, has a claim.
func (f *blockFramer) stillInStep(b []byte, at int, end bool) bool {
	for next := at - at%BlockLen + BlockLen; next < min(at+runBlocks*BlockLen, len(b)); next += BlockLen {
		if f.claim(b, next, end) > 0 {
			return true
		}
	}
	return false
}

// claim returns how many good blocks in sequence start at b[at], up to runBlocks,
// or 0 if that is no evidence of a boundary.
func (f *blockFramer) claim(b []byte, at int, end bool) int {
	b = b[at:]
	last, slipped := end && len(b) == BlockLen, f.adrift || at%BlockLen != 0
	switch {
	case !followed(b) && !last, !f.good(b), slipped && vague(b):
		return 0
	case last && slipped && ahead(f.counter, counterAt(b)) > runBlocks:
		return 0 // no counter follows to bear it out, and a slip multiplies a small one
	}
	near := f.near(b) && counterAt(b) != f.counter && !blank(b)
	run := 1
	for ; run < runBlocks && followed(b) && f.good(b[BlockLen:]); run++ {
		b = b[BlockLen:]
	}
	// A shorter run must do where the input ends.
	if near || run == runBlocks || end && (run >= 2 && len(b) == BlockLen || run >= 3 && len(b) < 2*BlockLen) {
		return run
	}
	return 0
}

// closer reports whether a's counter comes sooner after the last one taken than b's.
func (f *blockFramer) closer(a, b []byte) bool {
	return f.known && ahead(f.counter, counterAt(a)) < ahead(f.counter, counterAt(b))
}

// outOfTurn reports whether the block at the front of b lacks the counter that
// its neighbours leave for it, when the anchor at next shows that none is missing.
func (f *blockFramer) outOfTurn(b []byte, next int) bool {
	complete := f.known && next%BlockLen == 0 && int(ahead(f.counter, counterAt(b[next:]))) == next/BlockLen+1
	return complete && !f.inTurn(b)
}
