package ccsds

import "math/bits"

const (
	window    = 1024 // how many counts back a late or repeated packet is known
	smallJump = 64   // a longer one is not believed until the next packet agrees
)

// An order tells loss from disorder in the counts of one APID. It sees only the
// packets that are out of the ordinary, and works out how many ran on between.
type order struct {
	front   Count // the count after the highest so far
	span    int   // how many counts before front belong to this run, up to window
	packets int64 // the tally's, when last seen
	replay  int   // how many more counts, if they run on, are known to be repeats

	// A jump on trial has been counted, but front has not yet moved.
	onTrial bool
	jump    Count // where it went
	lost    int   // what it added to Missing; 0 if it was a reset

	// The last jump that was taken back may have been a packet that came early.
	early, place lookout // its count, and the count that it stood in place of

	holes [window / 64]uint64
}

// A lookout is a count that is awaited. The zero lookout is none.
type lookout uint16

func lookFor(c Count) lookout { return lookout(c) + 1 }

// take reports whether m is among the n counts from c on, and if so clears it.
func (m *lookout) take(c Count, n int) bool {
	if *m == 0 || int((Count(*m-1)-c)&MaxCount) >= n {
		return false
	}
	*m = 0
	return true
}

// mark says whether the n counts from c on are missing.
func (o *order) mark(c Count, n int, missing bool) {
	at := int(c)
	if n > window {
		at, n = at+n-window, window
	}
	for n > 0 {
		word, shift := &o.holes[at%window/64], at%64
		take := min(n, 64-shift)
		mask := ^uint64(0) >> (64 - take) << shift
		if *word &^= mask; missing {
			*word |= mask
		}
		at, n = at+take, n-take
	}
}

// filled returns how many counts from c on are not missing, up to most.
func (o *order) filled(c Count, most int) (n int) {
	for n < most {
		at := (int(c) + n) % window
		if word := o.holes[at/64] >> (at % 64); word != 0 {
			return min(n+bits.TrailingZeros64(word), most)
		}
		n += 64 - at%64
	}
	return most
}

func (o *order) isHole(c Count) bool { return o.holes[c%window/64]>>(c%64)&1 != 0 }

// advance moves the front over n counts.
func (o *order) advance(n int64, missing bool) {
	if n == 0 {
		return
	}
	steps := int(min(n, window))
	if !missing {
		o.early.take(o.front, int(min(n, int64(MaxCount)))) // it came in its turn, so the other was damaged
	}
	o.front = (o.front + Count(n&int64(MaxCount))) & MaxCount
	o.mark((o.front-Count(steps))&MaxCount, steps, missing)
	o.span = min(o.span+steps, window)
}

// step moves the front over one count that has come.
func (o *order) step() {
	o.holes[o.front%window/64] &^= 1 << (o.front % 64)
	o.front, o.span = o.front.Next(), min(o.span+1, window)
}

func (o *order) restart(c Count) {
	o.front, o.span, o.early, o.place = c, 0, 0, 0
	o.step()
}

// skip is add for the commonest case, a few counts lost soon after the last
// ones. It reports whether it has dealt with the packet.
func (o *order) skip(t *Tally, lost Count) bool {
	ran, shift := uint64(t.Packets-o.packets), o.front%64
	n := ran + uint64(lost) + 1
	if n > 63 || o.early != 0 {
		return false
	}
	passed, holes := uint64(1)<<n-1, (uint64(1)<<(lost%64)-1)<<(ran%64)
	word := &o.holes[o.front/64%(window/64)]
	*word = *word&^(passed<<shift) | holes<<shift
	if uint64(shift)+n > 64 {
		word, shift = &o.holes[(o.front/64+1)%(window/64)], -shift%64
		*word = *word&^(passed>>shift) | holes>>shift
	}
	o.front, o.span, o.packets = (o.front+Count(n))&MaxCount, min(o.span+int(n), window), t.Packets+1
	t.Missing += int64(lost)
	return true
}

// add judges a packet that t has yet to count, whose count should have been
// want. It reports whether the next packet must be judged whatever its count.
func (o *order) add(t *Tally, got, want Count) (watch bool) {
	if o.replay = 0; t.Packets == 0 {
		o.restart(got)
	} else {
		o.advance(t.Packets-o.packets, false)
		if o.onTrial {
			o.settle(t, got)
		}
		o.judge(t, got, want)
	}
	o.packets = t.Packets + 1
	return o.onTrial || o.front != got.Next()
}

// settle ends a trial. If the counts go on as before the jump, one packet was astray.
func (o *order) settle(t *Tally, got Count) {
	o.onTrial = false
	resumed := (got - o.front) & MaxCount
	switch {
	case resumed > 1 || got == o.jump.Next():
		if o.lost == 0 {
			o.restart(o.jump)
		} else {
			o.pass(t, o.lost)
		}
		return
	case o.lost > 0:
		t.Missing -= int64(o.lost)
	default:
		t.Resets--
	}
	switch back := int((o.front - o.jump) & MaxCount); {
	case resumed == 1: // it stood in another's place, perhaps with a damaged count
		o.place = lookFor(o.front)
		o.step()
	case back <= o.span:
		t.Repeated++
	default:
		t.Reordered++
	}
	if o.lost > 0 {
		o.early = lookFor(o.jump)
	}
}

// pass moves the front over n counts that t has as missing, and one that has come.
func (o *order) pass(t *Tally, n int) {
	early, came := Count(o.early-1), o.early.take(o.front, n)
	o.advance(int64(n), true)
	if came {
		t.Missing--
		if int((o.front-early)&MaxCount) <= window {
			o.mark(early, 1, false)
		}
	}
	o.step()
}

func (o *order) judge(t *Tally, got, want Count) {
	ahead, back := int((got-o.front)&MaxCount), int((o.front-got)&MaxCount)
	restarted := got <= 1 && got != want && got.Next() != want
	switch {
	case ahead <= smallJump:
		t.Missing += int64(ahead)
		o.pass(t, ahead)
	case back <= o.span && o.isHole(got):
		t.Missing--
		t.Reordered++
		o.mark(got, 1, false)
	case o.early == lookFor(o.front) && o.place.take(got, 1): // the two have changed places
		t.Reordered++
	case back <= o.span && !restarted:
		t.Repeated++
		o.replay = o.filled(got.Next(), max(back-2, 0))
	case back > o.span && back <= smallJump: // it belongs before the first packet
		t.Reordered++
	case ahead > int(MaxCount)/2, restarted, got < smallJump && ahead >= window:
		t.Resets++
		o.onTrial, o.jump, o.lost = true, got, 0
	default:
		t.Missing += int64(ahead)
		o.onTrial, o.jump, o.lost = true, got, ahead
	}
}
