//go:build !purego && (amd64 || arm64)

package rs

// A factor multiplies a vector by one symbol. For byte shuffles it holds the
// products with each low nibble and then with each high one. For the affine
// transform it starts with the product's matrix of bits, twice.
type factor [2][16]byte

// A factorPair is two factors, one for each 128-bit lane, as [half][lane].
type factorPair [2][2][16]byte

// vectorTables is read by the assembly, through go_asm.h. Constant vectors are
// stored ready to be multiplied: their low nibbles and then their high ones, or
// for the affine transform whole in the first half.
type vectorTables struct {
	times    [256]factor
	powers   [maxErrors + 1][2][256]byte // of β^(i+1), for each place i
	lagrange [maxParity][2][32]byte      // the polynomial that is 1 at one root and 0 at the others

	// Syndromes j and j+15 come from the same residue, and so make pair j. The
	// last pair is syndromes 30 and 31.
	pairs [rows + 1]struct{ square, root factorPair }

	ramp    [64]byte // the shuffle that moves bytes down by one; from n-1 on, by n
	window  [64]byte // from 32-n on, the mask of a vector's first n bytes
	inverse [256]byte

	// The transform's constants. ω and ζ are third and fifth roots of one.
	omega, zeta2, zeta12, zeta24, zeta14 factor // ω, ζ², ζ+ζ², ζ²+ζ⁴, ζ+ζ⁴
}

func (t *vectorTables) build(c *Code) {
	for v := range 256 {
		t.times[v] = c.factor(byte(v))
	}
	for n := range order {
		t.inverse[c.power(n)] = c.power(order - n)
	}
	for k := range t.powers {
		for i := range 256 {
			t.powers[k][0][i], t.powers[k][1][i] = c.halves(c.power(k * (i + 1)))
		}
	}
	for j := range c.parity {
		for i, v := range c.lagrange(j) {
			t.lagrange[j][0][i], t.lagrange[j][1][i] = c.halves(v)
		}
	}
	for j := range maxParity {
		pair, lane := &t.pairs[j%rows], j/rows
		if j >= 2*rows {
			pair, lane = &t.pairs[rows], j%rows
		}
		for half := range 2 {
			pair.root[half][lane] = t.times[c.power(lowestRoot+j)][half]
			pair.square[half][lane] = t.times[c.power(2*(lowestRoot+j))][half]
		}
	}
	for i := range t.ramp {
		t.ramp[i] = byte(min(i+1, len(t.ramp)-1))
		t.window[i/2] = 0xFF
	}
	zeta := func(n int) byte { return c.power(n * order / 5) }
	t.omega, t.zeta2 = t.times[c.power(order/3)], t.times[zeta(2)]
	t.zeta12, t.zeta24, t.zeta14 = t.times[zeta(1)^zeta(2)], t.times[zeta(2)^zeta(4)], t.times[zeta(1)^zeta(4)]
}

func (c *Code) factor(v byte) (f factor) {
	if !c.path.affine() {
		for n := range byte(16) {
			f[0][n], f[1][n] = c.mul(v, n), c.mul(v, n<<4)
		}
		return f
	}
	// Byte 7-i of the matrix selects the bits that add up to the product's bit i.
	for bit := range 8 {
		image := c.mul(v, 1<<bit)
		for i := range 8 {
			f[0][7-i] |= image >> i & 1 << bit
		}
	}
	copy(f[0][8:], f[0][:8])
	return f
}

func (c *Code) halves(v byte) (first, second byte) {
	if c.path.affine() {
		return v, 0
	}
	return v & 15, v >> 4
}

// lagrange returns the polynomial, highest term first, that is 1 at the
// generator's j'th root and 0 at its others.
func (c *Code) lagrange(j int) (p [maxParity]byte) {
	g, root := c.withRoots(c.firstRoot(), c.parity), c.power(c.firstRoot()+j)
	var term, atRoot byte
	for i := range c.parity {
		term = c.mul(term, root) ^ g[i] // of g / (x+root)
		p[i], atRoot = term, c.mul(atRoot, root)^term
	}
	for i, v := range p {
		p[i] = c.div(v, atRoot)
	}
	return p
}
