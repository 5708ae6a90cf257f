package rs

// errata are the errors of one codeword.
type errata struct {
	n     int
	index [maxErrors]uint8
	value [maxErrors]byte // as sent
}

// solve finds the errors in a word of n symbols that left the residue r, and
// reports whether a codeword lies within maxErrors of it.
func (e *errata) solve(c *Code, r *register, n int) bool {
	var rem, syndromes [maxParity]byte
	for i := range c.parity {
		rem[c.parity-1-i] = c.fromWire[r.symbol(i)]
	}
	for i := range c.parity {
		syndromes[i] = eval(rem[:], uint16(c.firstRoot+i))
	}
	locator, count := berlekampMassey(syndromes[:c.parity])
	if count > c.parity/2 {
		return false
	}

	// Forney's formula takes the evaluator and the locator's derivative.
	var evaluator, slope [maxErrors]byte
	for i := range count {
		for j := range i + 1 {
			evaluator[i] ^= mul(locator[j], syndromes[i-j])
		}
		if i%2 == 0 {
			slope[i] = locator[i+1]
		}
	}

	// An error in the term x^p makes β^-p a root of the locator. Only the n real
	// places are tried: a root in the virtual fill shows that the word is beyond
	// repair, and leaves the count short.
	var sums [order]byte
	for j, c := range locator[:count+1] {
		if c == 0 {
			continue
		}
		x := int(gf.log[c])
		for p := range sums[:n] {
			sums[p] ^= gf.exp[x&1023]
			if x -= j; x < 0 {
				x += order
			}
		}
	}
	for p, sum := range sums[:n] {
		if sum != 0 {
			continue
		}
		x := (order - p) % order
		d := eval(slope[:count], uint16(x))
		if d == 0 {
			return false // a double root
		}
		v := mul(div(eval(evaluator[:count], uint16(x)), d), gf.exp[x*(c.firstRoot-1)%order])
		e.index[e.n], e.value[e.n] = uint8(n-1-p), c.toWire[v]
		e.n++
	}
	return e.n == count
}

// berlekampMassey returns the shortest recurrence that yields the syndromes,
// lowest term first, and its length, which is the least number of errors.
func berlekampMassey(s []byte) (c [maxParity + 1]byte, n int) {
	c[0] = 1
	prev, prevN, prevD, shift := c, 0, byte(1), 1
	for i := range s {
		d := s[i]
		for j := 1; j <= n; j++ {
			d ^= mul(c[j], s[i-j])
		}
		if d != 0 {
			old, scale := c, gf.log[div(d, prevD)]
			for j, v := range prev[:prevN+1] {
				c[j+shift] ^= pow(scale, gf.log[v])
			}
			if 2*n <= i {
				prev, prevN, prevD, shift = old, n, d, 0
				n = i + 1 - n
			}
		}
		shift++
	}
	return c, n
}
