// Package rsref is a plain log-table Reed-Solomon codec, the reference
// that package coding is tested, fuzzed and timed against.
//
// It shares nothing with that package and takes another route where it can:
// logarithms to the base α, syndromes by Horner's rule, and Euclid's algorithm.
package rsref

const (
	n    = 255
	most = 32 // check symbols
	step = 11
)

type tables struct {
	exp              [2 * n]byte
	log              [256]int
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
type poly [most + 1]byte

func (p *poly) degree() int {
	d := most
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

// A Code is one of the CCSDS codes.
type Code struct {
	Roots        int // check symbols, 32 or 16
	Conventional bool
}

// Usual is the (255,223) code in the dual basis.
var Usual = Code{Roots: most}

// first returns the power of α^11 that is the generator's first root.
func (c Code) first() int { return 128 - c.Roots/2 }

// logRoots returns the logarithms of the generator's roots.
func (c Code) logRoots() []int {
	logs := make([]int, 0, most)
	for i := range c.Roots {
		logs = append(logs, step*(c.first()+i)%n)
	}
	return logs
}

func (c Code) read(v byte) byte {
	if c.Conventional {
		return v
	}
	return t.fromDual[v]
}

func (c Code) write(v byte) byte {
	if c.Conventional {
		return v
	}
	return t.toDual[v]
}

// Correct is [Code.Correct] for the usual code.
func Correct(word []byte) (corrected int, ok bool) { return Usual.Correct(word) }

// Parity returns the check symbols of one codeword's data.
func (c Code) Parity(data []byte) []byte {
	roots, check := c.Roots, make([]byte, c.Roots)
	g := poly{1}
	for _, root := range c.logRoots() {
		var next poly
		next.add(&g, 0, 1)
		next.add(&g, root, 0)
		g = next
	}
	var r poly
	for _, v := range data {
		copy(r[1:], r[:])
		r[0] = 0
		if r[roots] ^= c.read(v); r[roots] != 0 {
			r.add(&g, t.log[r[roots]], 0)
		}
	}
	for i := range check {
		check[i] = c.write(r[roots-1-i])
	}
	return check
}

// Correct repairs one codeword of up to 255 symbols in place. If it cannot, it
// leaves the word unchanged.
func (c Code) Correct(word []byte) (corrected int, ok bool) {
	roots, first, logs := c.Roots, c.first(), c.logRoots()
	var s poly
	for _, v := range word {
		v = c.read(v)
		for i, root := range logs {
			s[i] = scale(s[i], root) ^ v
		}
	}
	if s.degree() < 0 {
		return 0, true
	}

	prev, evaluator := poly{}, s
	prev[roots] = 1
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
	var steps [most/2 + 1]int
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
		fixes[len(word)-1-p] = c.write(scale(evaluator.at(x), (x*(first-1)+n-t.log[d])%n))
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
