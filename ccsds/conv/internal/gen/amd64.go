package main

import (
	"fmt"
	"slices"
)

// x86 is AVX2 or AVX-512, which differ in little but the width.
type x86 struct {
	*layout
	name   string
	prefix string // of a register's name
}

// The vector registers that a step leaves alone.
const (
	x86Branches = 10
	x86Low      = 11 // 63 in each word
	x86Base     = 12 // what the group subtracts
	x86Swap     = 13 // AVX2: the shuffle that swaps neighbouring words
	x86Picks    = 16 // AVX-512 has room to keep them
)

func amd64() {
	data("positions", "The position of each word. From the 33rd on, it is the position plus 32.", counting(0, states+32))
	data("swapWords", "The shuffle that swaps neighbouring words.", []byte{2, 3, 0, 1, 6, 7, 4, 5, 10, 11, 8, 9, 14, 15, 12, 13})
	x86{newLayout(16), "AVX2", "Y"}.forward()
	x86{newLayout(32), "AVX512", "Z"}.forward()
}

func (m x86) wide() bool            { return m.prefix == "Z" }
func (m x86) size() int             { return 2 * m.words }
func (m x86) register(n int) string { return fmt.Sprint(m.prefix, n) }
func (m x86) add(a, b, dst string)  { op("VPADDW %s, %s, %s", b, a, dst) }
func (m x86) sub(a, b, dst string)  { op("VPSUBW %s, %s, %s", b, a, dst) }
func (m x86) max(a, b, dst string)  { op("VPMAXSW %s, %s, %s", b, a, dst) }

// either returns the spelling for AVX2 or the one for AVX-512.
func (m x86) either(narrow, wide string) string {
	if m.wide() {
		return wide
	}
	return narrow
}

func (m x86) move(src, dst string) { op("%s %s, %s", m.either("VMOVDQU", "VMOVDQU64"), src, dst) }

func (m x86) fillLow(src, dst string) {
	op("%s %s, %s, %s", m.either("VPOR", "VPORQ"), m.register(x86Low), src, dst)
}

func (m x86) loadBranches(step int) {
	op("%s %d(SI), %s", m.either("VBROADCASTI128", "VBROADCASTI32X4"), step*branchSize, m.register(x86Branches))
}

func (m x86) pickAddress(i int) string { return fmt.Sprintf("picks%s<>+%d(SB)", m.name, i*m.size()) }

func (m x86) pick(i int, dst string) {
	op("VPSHUFB %s, %s, %s", m.either(m.pickAddress(i), m.register(x86Picks+i)), m.register(x86Branches), dst)
}

func (m x86) swap(bit int, src, dst string) {
	op("%s, %s, %s", [...]string{
		m.either("VPSHUFB "+m.register(x86Swap), "VPROLD $16"),
		"VPSHUFD $0xB1",
		"VPSHUFD $0x4E",
		m.either("VPERM2I128 $1, ", "VSHUFI64X2 $0xB1, ") + src,
		"VSHUFI64X2 $0x4E, " + src,
	}[bit], src, dst)
}

// each calls f for each register of scores, with its offset in memory.
func (m x86) each(f func(x string, offset int)) {
	for r := range m.registers() {
		f(m.register(r), r*m.size())
	}
}

func (m x86) forward() {
	data("picks"+m.name, "The shuffles that give each word its branch score.", slices.Concat(m.picks...))
	text("forward" + m.name)
	low, base, scratch := m.register(x86Low), m.register(x86Base), m.register(m.registers())
	op("MOVQ scores+0(FP), BX")
	op("MOVQ history+8(FP), DI")
	op("MOVQ branches+16(FP), SI")
	op("MOVQ groups+24(FP), CX")
	op("LEAQ positions<>(SB), R8")
	op("XORL DX, DX // all that has been subtracted")
	op("MOVL $63, AX")
	op("VMOVD AX, X%d", x86Low)
	op("VPBROADCASTW X%d, %s", x86Low, low)
	if m.wide() {
		for i := range m.picks {
			m.move(m.pickAddress(i), m.register(x86Picks+i))
		}
	} else {
		op("VBROADCASTI128 swapWords<>(SB), %s", m.register(x86Swap))
	}
	m.each(func(x string, at int) { m.move(fmt.Sprintf("%d(BX)", at), x) })
	op("VPXOR X%[1]d, X%[1]d, X%[1]d", x86Base)
	op("PCALIGN $32")

	fmt.Print("\ngroup:")
	comment("AX is 32 if the group's branch scores add up to an odd multiple of that.")
	op("MOVL (SI), AX")
	for step := 1; step < groupSteps; step++ {
		op("XORL %d(SI), AX", step*branchSize)
	}
	op("ANDL $32, AX")
	op("SUBQ AX, DX")
	comment("Take the base from each score, and add AX and the position.")
	m.each(func(x string, at int) {
		m.sub(base, fmt.Sprintf("%d(R8)(AX*2)", at), scratch)
		m.sub(x, scratch, x)
	})
	for step := range groupSteps {
		if step == groupSteps-1 {
			comment("The next base, with its low bits filled as the scores' will be.")
			op("VPBROADCASTW X0, %s", base)
			m.fillLow(base, base)
			op("VMOVD X%d, AX", x86Base)
			op("MOVWQSX AX, AX")
			op("LEAQ -63(DX)(AX*1), DX")
		}
		m.step(m, step)
	}
	comment("Record the origins, and blot them out.")
	m.each(func(x string, at int) {
		m.move(x, fmt.Sprintf("%d(DI)", at))
		m.fillLow(x, x)
	})
	op("ADDQ $%d, SI", groupSteps*branchSize)
	op("ADDQ $%d, DI", 2*states)
	op("DECQ CX")
	op("JNZ group")

	comment("Find the best score, with its state in the low bits.")
	best := m.register(m.registers() + 1)
	m.each(func(x string, at int) {
		m.sub(x, base, x)
		if at == 0 {
			m.add(x, "(R8)", best)
			return
		}
		m.add(x, fmt.Sprintf("%d(R8)", at), scratch)
		m.max(best, scratch, best)
	})
	for bit := 0; 1<<bit < m.words; bit++ {
		m.swap(bit, best, scratch)
		m.max(best, scratch, best)
	}
	op("VMOVD X%s, AX", best[1:])
	comment("Save the scores, less the best.")
	op("%s %s, %s, %[2]s", m.either("VPANDN", "VPANDNQ"), best, low)
	m.each(func(x string, at int) {
		m.sub(x, best, x)
		m.move(x, fmt.Sprintf("%d(BX)", at))
	})
	op("MOVWQSX AX, AX")
	op("MOVQ AX, CX")
	op("ANDQ $63, CX")
	op("SUBQ CX, AX")
	op("ADDQ AX, DX")
	op("SARQ $5, DX")
	op("MOVQ DX, gain+32(FP)")
	op("MOVQ CX, best+40(FP)")
	op("VZEROUPPER")
	op("RET")
}
