package conv

import (
	"encoding/binary"
	"math/bits"
)

// A trellis holds what it takes to run a segment forward, in any phase.
type trellis struct {
	path     path
	spreader spreader
	branches [maxSteps]branch
}

// A pass is what a run through one segment leaves behind.
type pass struct {
	history [maxGroups]origins
	marks   marks
	// route is the best path known: the state before each group, and after the last.
	route [maxGroups + 1]uint8
	// cost is the sum of the sizes of the symbols that the best path contradicts.
	cost int
}

func (t *trellis) groups() int { return t.spreader.steps / groupSteps }

// run advances sc through a segment, and returns the best state.
func (t *trellis) run(p *pass, sc *scores, s *segment, phase int) uint8 {
	t.path.spread(&t.branches, &p.marks, s.at(phase), &t.spreader)
	gain, best := t.path.forward(sc, p.history[:t.groups()], t.branches[:])
	p.cost = (s.sizeAt(phase) - gain) / 2
	return uint8(best)
}

// trace sets the route to the path that ends in the given state. It is quicker
// to follow two halves at once, the first from a guess, and then to mend that.
func (p *pass) trace(groups int, state uint8) {
	half := groups / 2
	early, late := p.history[:half], p.history[half:][:half]
	earlyRoute, lateRoute := p.route[1:][:half], p.route[1+half:][:half]
	a, b := uint16(0), uint16(state)
	for g := half - 1; g >= 0; g-- {
		a, b = a%states, b%states
		earlyRoute[g], lateRoute[g] = uint8(a), uint8(b)
		a, b = early[g][a], late[g][b]
	}
	p.route[0] = uint8(a % states)
	p.mend(half, uint8(b%states))
}

// mend makes the route pass through a state after the given number of groups.
// Paths soon merge, and before that point the route stands.
func (p *pass) mend(groups int, state uint8) {
	for g := groups; p.route[g] != state; g-- {
		p.route[g] = state
		if g == 0 {
			break
		}
		state = uint8(p.history[g-1][state] % states)
	}
}

// The marks that contradict a group are opposedFrom[the state before it] ^
// opposedTo[the state after it], since the code is linear.
var opposedFrom, opposedTo = func() (from, to [states]uint64) {
	opposed := func(twelve uint) (mask uint64) {
		for step := range groupSteps {
			// Pair 3 is all ones and pair 0 all zeros. Their marks serve for the other two.
			sent := pair(twelve >> (groupSteps - 1 - step))
			ones := uint64(sent>>1 | sent&1<<1)
			mask |= (ones<<6 | ones ^ 3) << (8 * step)
		}
		return mask
	}
	for s := range uint(states) {
		from[s], to[s] = opposed(s<<groupSteps)^opposed(0), opposed(s)
	}
	return from, to
}()

// wrong returns how many symbols have a sign that contradicts the route.
func (p *pass) wrong(groups int) (n int) {
	route := p.route[:groups+1]
	for g := 0; g+2 < len(route); g += 2 {
		m := (*[16]uint8)(p.marks[g*groupSteps:])
		from, via, to := route[g]%states, route[g+1]%states, route[g+2]%states
		first := binary.LittleEndian.Uint64(m[:]) & (opposedFrom[from] ^ opposedTo[via])
		second := binary.LittleEndian.Uint64(m[groupSteps:]) & (opposedFrom[via] ^ opposedTo[to])
		// The middle four bits of each byte are free, so one count serves both.
		n += bits.OnesCount64(first | second<<2&0x0C0C0C0C0C0C | second>>2&0x303030303030)
	}
	return n
}

// appendBits appends the bits of the route, which fill whole bytes.
func (p *pass) appendBits(dst []byte, groups int) []byte {
	for r := p.route[1 : groups+1]; len(r) >= 4; r = r[4:] {
		dst = append(dst, r[0]<<2|r[1]>>4, r[1]<<4|r[2]>>2, r[2]<<6|r[3])
	}
	return dst
}

// undoNRZM turns levels into changes, given the level before them, and returns the last level.
func undoNRZM(b []byte, level byte) byte {
	for i, v := range b {
		b[i], level = v^(v>>1|level<<7), v&1
	}
	return level
}
