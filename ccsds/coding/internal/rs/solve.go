package rs

func (c *Code) correctPortable(block []byte, depth int) (corrected int, ok bool) {
	var found errata
	n := len(block) / depth
	for i := range depth {
		if r := c.residue(block[i:], n, depth); r != (register{}) && !c.solve(&found, &r, n, i, depth) {
			return 0, false
		}
	}
	return found.apply(block), true
}

// solve finds the errors in the block's word'th word, which has n symbols and
// left the residue r. It reports whether a codeword lies within reach.
func (c *Code) solve(found *errata, r *register, n, word, depth int) bool {
	var rem, syndromes [maxParity]byte
	for i := range c.parity {
		rem[c.parity-1-i] = r.symbol(i)
	}
	for i := range c.parity {
		syndromes[i] = c.eval(rem[:c.parity], uint16(c.firstRoot()+i))
	}
	locator, count := c.berlekampMassey(syndromes[:c.parity])
	if count > c.parity/2 {
		return false
	}

	// Forney's formula takes the evaluator and the locator's derivative.
	var evaluator, slope [maxErrors]byte
	for i := range count {
		for j := range i + 1 {
			evaluator[i] ^= c.mul(locator[j], syndromes[i-j])
		}
		if i%2 == 0 {
			slope[i] = locator[i+1]
		}
	}

	// An error in the term x^p makes β^-p a root of the locator. Only the n real
	// places are tried: a root in the virtual fill shows that the word is beyond
	// repair, and leaves the count short.
	var sums [order]byte
	for j, v := range locator[:count+1] {
		if v == 0 {
			continue
		}
		x := int(c.log[v])
		for p := range sums[:n] {
			sums[p] ^= c.exp[x&1023]
			if x -= j; x < 0 {
				x += order
			}
		}
	}
	want := found.n + count
	for p, sum := range sums[:n] {
		if sum != 0 {
			continue
		}
		x := (order - p) % order
		d := c.eval(slope[:count], uint16(x))
		if d == 0 {
			return false // a double root
		}
		v := c.div(c.eval(evaluator[:count], uint16(x)), d)
		found.add((n-1-p)*depth+word, c.mul(v, c.power(x*(c.firstRoot()-1))))
	}
	return found.n == want
}

// berlekampMassey returns the shortest recurrence that yields the syndromes,
// lowest term first, and its length, which is the least number of errors.
func (f *field) berlekampMassey(s []byte) (c [maxParity + 1]byte, n int) {
	c[0] = f.one()
	prev, prevN, prevD, shift := c, 0, f.one(), 1
	for i, d := range s {
		for j := 1; j <= n; j++ {
			d ^= f.mul(c[j], s[i-j])
		}
		if d != 0 {
			old, scale := c, f.log[f.div(d, prevD)]
			for j, v := range prev[:prevN+1] {
				c[j+shift] ^= f.product(scale, f.log[v])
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
