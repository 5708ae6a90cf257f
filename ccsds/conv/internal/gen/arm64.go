package main

import (
	"fmt"
	"slices"
	"strconv"
)

// neon holds the scores in eight registers.
type neon struct{ *layout }

// The vector registers that a step leaves alone.
const (
	neonBranches  = "V14"
	neonLow       = "V15" // 63 in each word
	neonBase      = "V16" // what the group subtracts
	neonPositions = "V17" // 0 to 7
	neonEight     = "V18"
	neonPicks     = 19
)

func arm64() {
	m := neon{newLayout(8)}
	data("positions", "The position of each word in the first register.", counting(0, m.words))
	data("picks", "The shuffles that give each word its branch score.", slices.Concat(m.picks...))
	m.forward()
}

func (neon) register(n int) string { return fmt.Sprint("V", n) }
func (neon) add(a, b, dst string)  { op("VADD %s.H8, %s.H8, %s.H8", b, a, dst) }
func (neon) sub(a, b, dst string)  { op("VSUB %s.H8, %s.H8, %s.H8", b, a, dst) }
func (neon) fillLow(x string)      { op("VORR %s.B16, %s.B16, %[2]s.B16", neonLow, x) }
func (neon) loadBranches(int)      { op("VLD1.P %d(R2), [%s.B16]", 2*branchSize, neonBranches) }

// max is spelled as a number, since Go's assembler lacks it.
func (neon) max(a, b, dst string) {
	op("WORD $%#08x // SMAX %s.8H, %s.8H, %s.8H", 0x4E606400|number(b)<<16|number(a)<<5|number(dst), dst, a, b)
}

func number(register string) int {
	n, _ := strconv.Atoi(register[1:])
	return n
}

func (neon) pick(i int, dst string) {
	op("VTBL V%d.B16, [%s.B16], %s.B16", neonPicks+i, neonBranches, dst)
}

func (neon) swap(bit int, src, dst string) {
	op([...]string{
		"VREV32 %s.H8, %s.H8",
		"VREV64 %s.S4, %s.S4",
		"VEXT $8, %s.B16, %[1]s.B16, %s.B16",
	}[bit], src, dst)
}

func (m neon) forward() {
	const (
		lower, upper  = "[V0.H8, V1.H8, V2.H8, V3.H8]", "[V4.H8, V5.H8, V6.H8, V7.H8]"
		scratch, best = "V8", "V9"
	)
	text("forwardNEON")
	op("MOVD scores+0(FP), R0")
	op("MOVD history+8(FP), R1")
	op("MOVD branches+16(FP), R2")
	op("MOVD groups+24(FP), R3")
	op("MOVD ZR, R4 // all that has been subtracted")
	for _, c := range []struct {
		value    int
		register string
	}{{63, neonLow}, {8, neonEight}, {0, neonBase}} {
		op("MOVD $%d, R5", c.value)
		op("VDUP R5, %s.H8", c.register)
	}
	op("MOVD $positions<>(SB), R5")
	op("VLD1 (R5), [%s.H8]", neonPositions)
	op("MOVD $picks<>(SB), R5")
	for i := range m.picks {
		op("VLD1.P 16(R5), [V%d.B16]", neonPicks+i)
	}
	op("ADD $64, R0, R7")
	op("VLD1 (R0), %s", lower)
	op("VLD1 (R7), %s", upper)

	fmt.Print("\ngroup:")
	comment("R5 is 32 if the group's branch scores add up to an odd multiple of that.")
	op("MOVHU (R2), R5")
	for step := 1; step < groupSteps; step++ {
		op("MOVHU %d(R2), R6", step*branchSize)
		op("EOR R6, R5")
	}
	op("AND $32, R5")
	op("SUB R5, R4")
	comment("Take the base from each score, and add R5 and the position.")
	op("VDUP R5, %s.H8", scratch)
	m.add(scratch, neonPositions, scratch)
	m.sub(scratch, neonBase, scratch)
	for r := range m.registers() {
		if r > 0 {
			m.add(scratch, neonEight, scratch)
		}
		m.add(m.register(r), scratch, m.register(r))
	}
	for step := range groupSteps {
		if step == groupSteps-1 {
			comment("The next base, with its low bits filled as the scores' will be.")
			op("VDUP V0.H[0], %s.H8", neonBase)
			m.fillLow(neonBase)
			op("VMOV %s.H[0], R5", neonBase)
			op("ADD R5.SXTH, R4, R4")
			op("SUB $63, R4")
		}
		m.step(m, step)
	}
	comment("Record the origins, and blot them out.")
	op("VST1.P %s, 64(R1)", lower)
	op("VST1.P %s, 64(R1)", upper)
	for r := range m.registers() {
		m.fillLow(m.register(r))
	}
	op("SUBS $1, R3")
	op("BNE group")

	comment("Find the best score, with its state in the low bits.")
	for r := range m.registers() {
		x := m.register(r)
		m.sub(x, neonBase, x)
		if r == 0 {
			m.add(x, neonPositions, best)
			continue
		}
		m.add(neonPositions, neonEight, neonPositions)
		m.add(x, neonPositions, scratch)
		m.max(best, scratch, best)
	}
	for bit := 0; 1<<bit < m.words; bit++ {
		m.swap(bit, best, scratch)
		m.max(best, scratch, best)
	}
	op("VMOV %s.H[0], R5", best)
	op("AND $63, R5, R6")
	op("SUB R6, R5")
	comment("Save the scores, less the best.")
	op("VDUP R5, %s.H8", best)
	for r := range m.registers() {
		m.sub(m.register(r), best, m.register(r))
	}
	op("VST1 %s, (R0)", lower)
	op("VST1 %s, (R7)", upper)
	op("ADD R5.SXTH, R4, R4")
	op("ASR $5, R4")
	op("MOVD R4, gain+32(FP)")
	op("MOVD R6, best+40(FP)")
	op("RET")
}
