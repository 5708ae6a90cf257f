//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The kernels for AVX-512 with GFNI; vector.go explains them. A product is one
// affine transform by a factor's matrix of bits, so the field and the basis need
// not be those of GFNI's own multiplication. AX points at the tables.

// FACTOR loads the factor for the symbol in r, which it spoils, into Z12.
#define FACTOR(r) \
	SHLL         $5, r; \
	VPBROADCASTQ vectorTables_times(AX)(r*1), Z12

#define WIDTH 64
#define MOVE(a, v) VMOVDQU64 a, v
#define XOR(a, b, v) VPXORQ a, b, v
#define XOR3(a, b, v) VPTERNLOGQ $0x96, a, b, v
#define TIMES(factor, a, v) VGF2P8AFFINEQB.BCST $0, factor(AX), a, v
#define FACTORS(at, matrices, unused) VMOVDQU at(AX), matrices
#define SCALE(matrices, unused, y, add) \
	VGF2P8AFFINEQB $0, matrices, y, y; \
	VPXOR          add, y, y

#define A0 Z0
#define A1 Z1
#define A2 Z2
#define A3 Z3
#define A4 Z4
#define A5 Z5
#define A6 Z6
#define A7 Z7

#define B0 Z16
#define B1 Z17
#define B2 Z18
#define B3 Z19
#define B4 Z20
#define B5 Z21
#define B6 Z22
#define B7 Z23
#define B8 Z24
#define B9 Z25
#define B10 Z26
#define B11 Z27
#define B12 Z28
#define B13 Z29
#define B14 Z30

#include "common_amd64.h"

// The frame holds 15 residues, and 64 bytes by which to align them.
//
// func findSyndromesGFNI(t *vectorTables, s *syndromes, block *byte, depth, last int)
TEXT ·findSyndromesGFNI(SB), 0, $2944-40
	MOVQ t+0(FP), AX
	MOVQ s+8(FP), DI
	MOVQ block+16(FP), SI
	MOVQ depth+24(FP), BX
	MOVQ last+32(FP), CX
	SYNDROMES
	VZEROUPPER
	RET

// LAGRANGE sets y to the n'th next syndrome times its polynomial.
#define LAGRANGE(n, y) \
	MOVBLZX             (16*n)(SI), R8; \
	SHLL                $5, R8;         \
	VMOVDQU             (64*n)(DX), y;  \
	VGF2P8AFFINEQB.BCST $0, vectorTables_times(AX)(R8*1), y, y

// func interpolateGFNI(t *vectorTables, check *[32]byte, syndrome *byte, n int)
TEXT ·interpolateGFNI(SB), NOSPLIT, $0-32
	MOVQ  t+0(FP), AX
	MOVQ  check+8(FP), DI
	MOVQ  syndrome+16(FP), SI
	MOVQ  n+24(FP), CX
	LEAQ  vectorTables_lagrange(AX), DX
	VPXOR Y0, Y0, Y0

two:
	LAGRANGE(0, Y1)
	LAGRANGE(1, Y2)
	XOR3(Y1, Y2, Y0)
	ADDQ $32, SI
	ADDQ $128, DX
	SUBQ $2, CX
	JNZ  two

	VMOVDQU Y0, (DI)
	VZEROUPPER
	RET

// Z0 holds the product, and Z2 the same without its lowest term. Z1 holds the
// product as it was when the count last grew, divided by the discrepancy of that
// step. BX is the count, CX the steps left, and DX the steps begun.
//
// func findLocatorGFNI(t *vectorTables, product *[64]byte, steps int) (count, left int)
TEXT ·findLocatorGFNI(SB), NOSPLIT, $0-40
	MOVQ      t+0(FP), AX
	MOVQ      product+8(FP), DI
	MOVQ      steps+16(FP), CX
	VMOVDQU64 (DI), Z0
	VMOVDQA64 Z0, Z1
	VMOVDQU64 vectorTables_ramp(AX), Z3
	XORL      BX, BX
	XORL      DX, DX

step:
	INCL           DX
	VMOVD          X0, R8
	VPERMB         Z0, Z3, Z2
	ANDL           $255, R8
	JZ             agrees
	MOVBLZX        vectorTables_inverse(AX)(R8*1), R9
	FACTOR(R8)
	VGF2P8AFFINEQB $0, Z12, Z1, Z0
	VPXORQ         Z2, Z0, Z0

	// The count becomes DX-BX, if that is more.
	MOVL           DX, R8
	SUBL           BX, R8
	CMPL           R8, BX
	JLE            next
	MOVL           R8, BX
	FACTOR(R9)
	VGF2P8AFFINEQB $0, Z12, Z2, Z1

next:
	DECL CX
	JNZ  step

done:
	VMOVDQU64 Z0, (DI)
	MOVQ      BX, count+24(FP)
	MOVQ      CX, left+32(FP)
	VZEROUPPER
	RET

agrees:
	// This discrepancy is zero. Are all CX of them?
	LEAQ      (vectorTables_window+32)(AX), R8
	SUBQ      CX, R8
	VPTEST    (R8), Y0
	JZ        done
	VMOVDQA64 Z2, Z0
	JMP       next

// Z0 to Z3 hold a sum for each place.
#define EVERY(do) do(0, Z0); do(64, Z1); do(128, Z2); do(192, Z3)
#define CLEAR(at, z) VPXORQ z, z, z
#define ODD(at, z) VMOVDQU64 z, (places_odd+at)(DI)
#define EVALUATOR(at, z) VMOVDQU64 z, (places_evaluator+at)(DI)
#define TERM(at, z) \
	VMOVDQU64      at(DX), Z4;      \
	VGF2P8AFFINEQB $0, Z12, Z4, Z4; \
	VPXORQ         Z4, z, z
#define ROOTS(at, z) \
	VPTESTNMB z, z, K1; \
	KMOVQ     K1, (places_roots+at/8)(DI)

// func searchGFNI(t *vectorTables, at *places, locator, evaluator *byte, count int)
TEXT ·searchGFNI(SB), NOSPLIT, $0-40
	MOVQ t+0(FP), AX
	MOVQ at+8(FP), DI
	MOVQ locator+16(FP), SI
	MOVQ evaluator+24(FP), R9
	MOVQ count+32(FP), CX
	SEARCH
	VZEROUPPER
	RET
