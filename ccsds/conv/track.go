package conv

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// A trellis holds what it takes to run a segment forward, in any phase.
type trellis struct {
	branches [maxSteps]branch
	spreader spreader
	path     path
}

// A pass is what a run through one segment leaves behind.
type pass struct {
	history [maxGroups]origins
	marks   marks
	// route is the best path known: the state before each group, and after the last.
	route [120]uint8 // more than maxGroups+1, so that a pass fills whole cache lines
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

// opposed finds the marks that contradict a group: they are from[the state
// before it] ^ to[the state after it], since the code is linear. Each symbol is
// marked twice, so there are two such tables with no bit in common, and one
// count of bits serves two groups.
var opposed = [2]opposition{newOpposition(0), newOpposition(1)}

type opposition struct{ from, to [states]uint64 }

// newOpposition uses the marks of a pair and of its inverse.
func newOpposition(pair uint) (o opposition) {
	mask := func(twelve uint) (mask uint64) {
		first, second := convolve(twelve)
		for age := range groupSteps {
			// A symbol is marked with whichever of the two pairs agrees with what was sent.
			withG1 := pair ^ 3*((first>>age^pair>>1)&1)
			withG2 := pair ^ 3*((second>>age^pair)&1)
			mask |= (1<<(2*withG1) | 2<<(2*withG2)) << (8 * (groupSteps - 1 - age))
		}
		return mask
	}
	for s := range uint(states) {
		o.from[s], o.to[s] = mask(s<<groupSteps)^mask(0), mask(s)
	}
	return o
}

// wrong returns how many symbols have a sign that contradicts the route.
func (p *pass) wrong(groups int) (n int) {
	even, odd := &opposed[0], &opposed[1]
	from := uint(p.route[0]) % states
	for g := 0; g < min(groups, maxGroups-1); g += 2 {
		m := (*[16]uint8)(p.marks[g*groupSteps:])
		via, to := uint(p.route[g+1])%states, uint(p.route[g+2])%states
		n += bits.OnesCount64(binary.LittleEndian.Uint64(m[:])&(even.from[from]^even.to[via]) |
			binary.LittleEndian.Uint64(m[groupSteps:])&(odd.from[via]^odd.to[to]))
		from = to
	}
	return n
}

// dull reports whether a fifth or more of the route is runs of one bit. Those
// fit in every phase, so few errors are then no proof of the right one.
func (p *pass) dull(groups int) bool {
	route := p.route[:groups]
	return 5*(bytes.Count(route, []byte{0})+bytes.Count(route, []byte{states - 1})) >= groups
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
