// Package rsref is a plain log-table Reed-Solomon (255,223) codec, the reference
// that package coding is tested, fuzzed and timed against.
//
// It shares nothing with that package and takes another route where it can:
// logarithms to the base α, syndromes by Horner's rule, and Euclid's algorithm.
package rsref

const (
	n     = 255
	roots = 32
	first = 112
	step  = 11
)

type tables struct {
	exp              [2 * n]byte
	log              [256]int
	root             [roots]int // logarithms of the generator's roots
	toDual, fromDual [256]byte
}

var t = newTables()

func newTables() (t tables) {
	for i, x := 0, 1; i < n; i++ {
		t.exp[i], t.exp[i+n], t.log[x] = byte(x), byte(x), i
		if x <<= 1; x&0x100 != 0 {
			x ^= 0x187
		}
	}
	for i := range t.root {
		t.root[i] = step * (first + i) % n
	}
	// The basis is the dual of 1, λ, ..., λ^7 for λ = α^117, so that bit k of a
	// symbol z, from the top, is the trace of z·λ^k.
	for z := 1; z < 256; z++ {
		for k := range 8 {
			var trace byte
			for j := range 8 {
				trace ^= t.exp[(t.log[z]+117*k)<<j%n]
			}
			t.toDual[z] |= trace << (7 - k)
		}
		t.fromDual[t.toDual[z]] = byte(z)
	}
	return t
}

// scale returns a·α^e for e from 0 to n.
func scale(a byte, e int) byte {
	if a == 0 {
		return 0
	}
	return t.exp[t.log[a]+e]
}

// A poly has its lowest term first.
type poly [roots + 1]byte

func (p *poly) degree() int {
	d := roots
	for d >= 0 && p[d] == 0 {
		d--
	}
	return d
}

// at returns p(α^e).
func (p *poly) at(e int) (sum byte) {
	for i := p.degree(); i >= 0; i-- {
		sum = scale(sum, e) ^ p[i]
	}
	return sum
}

// add adds α^e·x^shift·q to p.
func (p *poly) add(q *poly, e, shift int) {
	for i := range q.degree() + 1 {
		p[i+shift] ^= scale(q[i], e)
	}
}

// Parity returns the check symbols of one codeword's data.
func Parity(data []byte) (check [roots]byte) {
	g := poly{1}
	for _, root := range t.root {
		var next poly
		next.add(&g, 0, 1)
		next.add(&g, root, 0)
		g = next
	}
	var r poly
	for _, v := range data {
		copy(r[1:], r[:])
		r[0] = 0
		if r[roots] ^= t.fromDual[v]; r[roots] != 0 {
			r.add(&g, t.log[r[roots]], 0)
		}
	}
	for i := range check {
		check[i] = t.toDual[r[roots-1-i]]
	}
	return check
}

// Correct repairs one codeword of 33 to 255 symbols in place. If it cannot, it
// leaves the word unchanged.
func Correct(word []byte) (corrected int, ok bool) {
	var s poly
	for _, v := range word {
		v = t.fromDual[v]
		for i, root := range &t.root {
			s[i] = scale(s[i], root) ^ v
		}
	}
	if s.degree() < 0 {
		return 0, true
	}

	prev, evaluator := poly{roots: 1}, s
	prevLocator, locator := poly{}, poly{1}
	for d := evaluator.degree(); d >= roots/2; d = evaluator.degree() {
		for k := prev.degree(); k >= d; k = prev.degree() {
			e := (t.log[prev[k]] + n - t.log[evaluator[d]]) % n
			prev.add(&evaluator, e, k-d)
			prevLocator.add(&locator, e, k-d)
		}
		prev, evaluator, prevLocator, locator = evaluator, prev, locator, prevLocator
	}
	count := locator.degree()
	if locator[0] == 0 || evaluator.degree() >= count {
		return 0, false
	}
	var slope poly
	for i := 1; i <= count; i += 2 {
		slope[i-1] = locator[i]
	}

	// Chien's search steps each term of the locator from one place to the next.
	var fixes [n]byte
	var steps [roots/2 + 1]int
	for j := range steps {
		steps[j] = n - step*j%n
	}
	for p := range word {
		var sum byte
		for j := range count + 1 {
			sum ^= locator[j]
			locator[j] = scale(locator[j], steps[j])
		}
		if sum != 0 {
			continue
		}
		x := n - step*p%n
		d := slope.at(x)
		if d == 0 {
			return 0, false
		}
		fixes[len(word)-1-p] = t.toDual[scale(evaluator.at(x), (x*(first-1)+n-t.log[d])%n)]
		corrected++
	}
	if corrected != count {
		return 0, false
	}
	for i := range word {
		word[i] ^= fixes[i]
	}
	return corrected, true
}
