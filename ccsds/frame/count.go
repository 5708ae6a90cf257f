package frame

// A counter follows one channel's frame count, and works out how many frames
// are missing.
//
// A damaged count looks like a jump away and another jump back. So the counter
// remembers where the last unbroken run would have led, and when a count returns
// to that run, it takes back what the jumps in between had claimed.
type counter struct {
	next uint64 // the count that is due

	jumped  bool   // the last frame was a jump
	sure    bool   // two frames in a row have agreed
	resumed uint64 // the count that is due if the jumps since the last run were all damage
	claimed int64  // the frames that those jumps pass over
	counted int64  // how many of them are in the Stats
}

const (
	// longJump is the least jump that one unchecked header is not trusted to show.
	longJump = 1 << 8

	// tmReach is how many frames may be missing beside a damaged TM count. Any
	// further, and two true gaps that wrap the count are as likely.
	tmReach = 8
)

func (c *counter) start(count uint64) { *c = counter{next: count + 1} }

// forward returns how many frames lie between the count that was due and the one
// that came. A repeat, or with a count of over 8 bits any step backwards, passes over none.
func forward(due, count, mask uint64) (n int64, ok bool) {
	if step := (count - due) & mask; step < min(max(mask/2, 1<<8-1), 1<<32) {
		return int64(step), true
	}
	return 0, false
}

// follow takes the count that was due. It confirms the jumps before it.
func (c *counter) follow(s *Stats) {
	if c.jumped && c.sure {
		s.Missing += c.claimed - c.counted
	}
	c.next++
	c.jumped, c.sure = false, true
}

// jump takes any other count, and returns how many frames it passes over.
// checked says that the frame has passed a FECF.
func (c *counter) jump(s *Stats, count, mask uint64, checked bool) int64 {
	if !c.jumped {
		c.resumed, c.claimed, c.counted = c.next, 0, 0
	}
	skipped, _ := forward(c.next, count, mask)
	c.claimed += skipped

	direct, ahead := forward(c.resumed, count, mask)
	near := direct == 0 || !checked && (mask > 1<<8 || direct <= tmReach)
	if c.jumped && ahead && near && direct < c.claimed {
		s.BadCounts++
		c.claimed, skipped = direct, direct
	}
	if checked || c.claimed < longJump || c.claimed < c.counted {
		s.Missing += c.claimed - c.counted
		c.counted = c.claimed
	}
	s.Gaps++
	c.next, c.resumed, c.jumped = count+1, c.resumed+1, true
	return skipped
}
