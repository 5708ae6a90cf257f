package conv

// A state is the last six bits, with the newest lowest. The trellis advances by
// a group of six steps at a time, so that the state after a group is its bits.
const (
	states     = 64
	groupSteps = 6

	maxSteps  = segmentLen * 7 / 8
	maxGroups = maxSteps / groupSteps
)

type (
	// scores tells how well the best path into each state fits the symbols, in
	// units that are a path's own affair. All zeros favours no state.
	scores [states]int16
	// origins gives, in its low six bits, the state in which the best path into
	// each state began the group.
	origins [states]uint16
	// A branch holds the scores of one step for each pair that may have been
	// sent: branchUnit times the sum of the symbols, each negated if it is to be 0.
	branch [4]int16
)

const branchUnit = 32

// A lane is four steps, which is as many as a vector path turns into branches
// at once. It has a byte for each step, pair and symbol, in that order.
const (
	laneSteps = 4
	laneLen   = laneSteps * 4 * 2
)

// A spreader undoes the variant and the puncturing. The assembly knows its layout.
type spreader struct {
	signs [laneLen]int8 // what each symbol is multiplied by
	lanes [7]lane       // they repeat
	cycle int           // how many lanes are in use
	steps int           // in a segment
}

type lane struct {
	from [laneLen]uint8 // the index of each symbol, or hole
	used int            // how many symbols it takes
}

// hole stands for a symbol that is not sent. A byte shuffle gives zero for it.
const hole = 0x80

func newSpreader(k code) spreader {
	s := spreader{cycle: len(k.pattern), steps: int(k.bits(segmentLen))}
	for step := range s.cycle * laneSteps {
		l := &s.lanes[step/laneSteps]
		for _, g := range k.order {
			from := uint8(hole)
			if k.pattern[step%len(k.pattern)]&g != 0 {
				from = uint8(l.used)
				l.used++
			}
			for sent := range uint8(4) {
				i := uint8(step%laneSteps)*8 + sent*2 + g1 - g
				l.from[i], s.signs[i] = from, -1
				if (sent^k.inverted)&g != 0 {
					s.signs[i] = 1
				}
			}
		}
	}
	return s
}

// marks has a byte for each step, in which bits 2p and 2p+1 tell whether G1 and
// G2 were received as the opposite of pair p. It is read eight bytes at a time.
type marks [maxSteps + 8]uint8

// spreadPortable makes the branches and marks of a segment.
func spreadPortable(branches *[maxSteps]branch, m *marks, symbols []int8, s *spreader) {
	for step := 0; step < s.steps; {
		for i := 0; i < s.cycle && step < s.steps; i++ {
			l := &s.lanes[i]
			// The last pair of a step, with both symbols 1, gives the others.
			for j := 6; j < laneLen; j += 8 {
				var a, b int16
				if from := l.from[j]; from != hole {
					a = int16(symbols[from] * s.signs[j])
				}
				if from := l.from[j+1]; from != hole {
					b = int16(symbols[from] * s.signs[j+1])
				}
				sum, difference := (a+b)*branchUnit, (a-b)*branchUnit
				branches[step] = branch{-sum, -difference, difference, sum}
				m[step] = uint8(-a>>15&0x05 | a>>15&0x50 | -b>>15&0x22 | b>>15&0x88)
				step++
			}
			symbols = symbols[l.used:]
		}
	}
}

// forwardPortable advances the scores by a group for each element of history.
// It returns the best state, and how much the best score has grown, counted as
// the symbols are. Of equal paths the one from the highest origin wins, and of
// equal states the highest.
func forwardPortable(sc *scores, history []origins, branches []branch) (gain, best int) {
	var x, y [states]int32 // a score, and an origin in the low six bits
	for s := range x {
		x[s] = int32(sc[s]) * states
	}
	for g := range history {
		for s := range x {
			x[s] = x[s]&^(states-1) | int32(s)
		}
		for i := g * groupSteps; i < (g+1)*groupSteps; i += 2 {
			step(&y, &x, &branches[i])
			step(&x, &y, &branches[i+1])
		}
		for s, v := range &x {
			history[g][s] = uint16(v)
		}
	}
	for s := range x {
		if x[s] >>= groupSteps; x[s] >= x[best] {
			best = s
		}
	}
	for s := range x {
		sc[s] = int16(x[s] - x[best])
	}
	return int(x[best]), best
}

// step advances by one bit. States s and s+32 both lead to 2s and 2s+1.
func step(next, now *[states]int32, b *branch) {
	const scale = states / branchUnit
	m := [4]int32{int32(b[0]) * scale, int32(b[1]) * scale, int32(b[2]) * scale, int32(b[3]) * scale}
	// Bit 3 of s is not tapped, and bits 1 and 2 each invert both symbols.
	for _, s := range [...]uint{0, 1, 8, 9, 16, 17, 24, 25} {
		s &= 25
		v := m[(s&1*g1^s>>4*g2)&3]
		butterfly(next, now, s, v)
		butterfly(next, now, s+2, -v)
		butterfly(next, now, s+4, -v)
		butterfly(next, now, s+6, v)
	}
}

func butterfly(next, now *[states]int32, s uint, m int32) {
	low, high := now[s], now[s+states/2]
	next[2*s], next[2*s+1] = max(low+m, high-m), max(low-m, high+m)
}
