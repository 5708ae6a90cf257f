//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The kernels for AVX2; vector.go explains them. A product is two shuffles, which
// look up the low and the high nibbles in the halves of a factor. AX points at
// the tables, Y15 holds 15 in each byte, and Y14 is scratch.

#define NIBBLEMASK \
	MOVL         $15, R8; \
	VMOVD        R8, X15; \
	VPBROADCASTB X15, Y15

// SPLIT puts the nibbles of y in lo and hi. Only lo may be y.
#define SPLIT(y, lo, hi) \
	VPSRLW $4, y, hi;  \
	VPAND  Y15, y, lo; \
	VPAND  Y15, hi, hi

// FACTOR loads the factor for the symbol in r, which it spoils, into Y12 and Y13.
#define FACTOR(r) \
	SHLL           $5, r;                            \
	VBROADCASTI128 vectorTables_times(AX)(r*1), Y12; \
	VBROADCASTI128 (vectorTables_times+16)(AX)(r*1), Y13

// ADDPRODUCT sets sum to y plus that factor times the nibbles lo and hi.
#define ADDPRODUCT(lo, hi, y, sum) \
	VPSHUFB lo, Y12, Y14; \
	VPXOR   Y14, y, sum;  \
	VPSHUFB hi, Y13, Y14; \
	VPXOR   Y14, sum, sum

#define WIDTH 32
#define MOVE(a, v) VMOVDQU a, v
#define XOR(a, b, v) VPXOR a, b, v
#define XOR3(a, b, v) \
	VPXOR a, v, v; \
	VPXOR b, v, v

#define TIMES(factor, a, v) \
	SPLIT(a, v, Y14);                     \
	VBROADCASTI128 factor(AX), Y12;       \
	VBROADCASTI128 (factor+16)(AX), Y13;  \
	VPSHUFB        v, Y12, v;             \
	VPSHUFB        Y14, Y13, Y14;         \
	VPXOR          Y14, v, v

#define FACTORS(at, lo, hi) \
	VMOVDQU at(AX), lo; \
	VMOVDQU (at+32)(AX), hi

#define SCALE(lo, hi, y, add) \
	SPLIT(y, y, Y14);     \
	VPSHUFB y, lo, y;     \
	VPSHUFB Y14, hi, Y14; \
	VPXOR   add, y, y;    \
	VPXOR   Y14, y, y

#define A0 Y0
#define A1 Y1
#define A2 Y2
#define A3 Y3
#define A4 Y4
#define A5 Y5
#define A6 Y6
#define A7 Y7

// What the registers cannot keep lies behind the residues.
#define KEPT(n) (15*RESIDUES+32*n)(DX)
#define B0 KEPT(0)
#define B1 KEPT(1)
#define B2 KEPT(2)
#define B3 KEPT(3)
#define B4 KEPT(4)
#define B5 KEPT(5)
#define B6 KEPT(6)
#define B7 KEPT(7)
#define B8 KEPT(8)
#define B9 KEPT(9)
#define B10 KEPT(10)
#define B11 Y8
#define B12 Y9
#define B13 Y10
#define B14 Y11

#include "common_amd64.h"

// The frame holds 15 residues, 11 vectors, and 64 bytes by which to align them.
//
// func findSyndromesAVX2(t *vectorTables, s *syndromes, block *byte, depth, last int)
TEXT ·findSyndromesAVX2(SB), 0, $3296-40
	MOVQ t+0(FP), AX
	MOVQ s+8(FP), DI
	MOVQ block+16(FP), SI
	MOVQ depth+24(FP), BX
	MOVQ last+32(FP), CX
	NIBBLEMASK
	SYNDROMES
	VZEROUPPER
	RET

// func interpolateAVX2(t *vectorTables, check *[32]byte, syndrome *byte, n int)
TEXT ·interpolateAVX2(SB), NOSPLIT, $0-32
	MOVQ  t+0(FP), AX
	MOVQ  check+8(FP), DI
	MOVQ  syndrome+16(FP), SI
	MOVQ  n+24(FP), CX
	LEAQ  vectorTables_lagrange(AX), DX
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1

two:
	MOVBLZX (SI), R8
	FACTOR(R8)
	ADDPRODUCT((DX), 32(DX), Y0, Y0)
	MOVBLZX 16(SI), R8
	FACTOR(R8)
	ADDPRODUCT(64(DX), 96(DX), Y1, Y1)
	ADDQ    $32, SI
	ADDQ    $128, DX
	SUBQ    $2, CX
	JNZ     two

	VPXOR   Y1, Y0, Y0
	VMOVDQU Y0, (DI)
	VZEROUPPER
	RET

// DROP puts the product, without its lowest term, in Y6 and Y7.
#define DROP \
	VPERM2I128   $0x21, Y1, Y0, Y6; \
	VEXTRACTI128 $1, Y1, X7;        \
	VPALIGNR     $1, Y0, Y6, Y6;    \
	VPALIGNR     $1, Y1, Y7, Y7

// DIVIDED sets lo and hi to the nibbles of y times the factor.
#define DIVIDED(y, lo, hi) \
	SPLIT(y, lo, hi);    \
	VPSHUFB lo, Y12, lo; \
	VPSHUFB hi, Y13, hi; \
	VPXOR   hi, lo, lo;  \
	SPLIT(lo, lo, hi)

// Y0 and Y1 hold the product. Y2 to Y5 hold the nibbles of the product as it was
// when the count last grew, divided by the discrepancy of that step. BX is the
// count, CX the steps left, and DX the steps begun.
//
// func findLocatorAVX2(t *vectorTables, product *[64]byte, steps int) (count, left int)
TEXT ·findLocatorAVX2(SB), NOSPLIT, $0-40
	MOVQ    t+0(FP), AX
	MOVQ    product+8(FP), DI
	MOVQ    steps+16(FP), CX
	NIBBLEMASK
	VMOVDQU (DI), Y0
	VMOVDQU 32(DI), Y1
	SPLIT(Y0, Y2, Y3)
	SPLIT(Y1, Y4, Y5)
	XORL    BX, BX
	XORL    DX, DX

step:
	INCL    DX
	VMOVD   X0, R8
	DROP
	ANDL    $255, R8
	JZ      agrees
	MOVBLZX vectorTables_inverse(AX)(R8*1), R9
	FACTOR(R8)
	ADDPRODUCT(Y2, Y3, Y6, Y0)
	ADDPRODUCT(Y4, Y5, Y7, Y1)

	// The count becomes DX-BX, if that is more.
	MOVL DX, R8
	SUBL BX, R8
	CMPL R8, BX
	JLE  next
	MOVL R8, BX
	FACTOR(R9)
	DIVIDED(Y6, Y2, Y3)
	DIVIDED(Y7, Y4, Y5)

next:
	DECL CX
	JNZ  step

done:
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)
	MOVQ    BX, count+24(FP)
	MOVQ    CX, left+32(FP)
	VZEROUPPER
	RET

agrees:
	// This discrepancy is zero. Are all CX of them?
	LEAQ    (vectorTables_window+32)(AX), R8
	SUBQ    CX, R8
	VPTEST  (R8), Y0
	JZ      done
	VMOVDQA Y6, Y0
	VMOVDQA Y7, Y1
	JMP     next

// Y0 to Y7 hold a sum for each place.
#define EVERY(do) do(0, Y0); do(32, Y1); do(64, Y2); do(96, Y3); do(128, Y4); do(160, Y5); do(192, Y6); do(224, Y7)
#define CLEAR(at, y) VPXOR y, y, y
#define TERM(at, y) ADDPRODUCT(at(DX), (256+at)(DX), y, y)
#define ODD(at, y) VMOVDQU y, (places_odd+at)(DI)
#define EVALUATOR(at, y) VMOVDQU y, (places_evaluator+at)(DI)
#define ROOTS(at, y) \
	VPCMPEQB  Y8, y, y; \
	VPMOVMSKB y, R8;    \
	MOVL      R8, (places_roots+at/8)(DI)

// func searchAVX2(t *vectorTables, at *places, locator, evaluator *byte, count int)
TEXT ·searchAVX2(SB), NOSPLIT, $0-40
	MOVQ  t+0(FP), AX
	MOVQ  at+8(FP), DI
	MOVQ  locator+16(FP), SI
	MOVQ  evaluator+24(FP), R9
	MOVQ  count+32(FP), CX
	VPXOR Y8, Y8, Y8
	SEARCH
	VZEROUPPER
	RET
