//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The kernels for NEON; vector.go explains them. A product is two table lookups,
// of the low and the high nibbles in the halves of a factor. R0 points at the tables.

#define LO V28.B16 // a factor's halves, also known as F28 and F29
#define HI V29.B16
#define SCRATCH V30.B16
#define FIFTEEN V31.B16

// SPLIT puts the nibbles of v in lo and hi. Only lo may be v.
#define SPLIT(v, lo, hi) \
	VUSHR $4, v, hi; \
	VAND  FIFTEEN, v, lo

// MULTIPLY sets v to a times the factor with the halves lo and hi.
#define MULTIPLY(lo, hi, a, v) \
	SPLIT(a, v, SCRATCH);        \
	VTBL v, [lo], v;             \
	VTBL SCRATCH, [hi], SCRATCH; \
	VEOR SCRATCH, v, v

// FACTOR loads the factor for the symbol in r.
#define FACTOR(r) \
	ADD   r<<5, R0, R15; \
	FLDPQ vectorTables_times(R15), (F28, F29)

// ADDPRODUCT sets sum to v plus that factor times the nibbles lo and hi.
#define ADDPRODUCT(lo, hi, v, sum) \
	VTBL lo, [LO], SCRATCH; \
	VEOR SCRATCH, v, sum;   \
	VTBL hi, [HI], SCRATCH; \
	VEOR SCRATCH, sum, sum

#define MOVE(a, v) VMOV a, v
#define XOR(a, b, v) VEOR a, b, v
#define XOR3(a, b, v) \
	VEOR a, v, v; \
	VEOR b, v, v

// R9 points at the transform's constants.
#define TIMES(factor, a, v) \
	FLDPQ (factor-vectorTables_omega)(R9), (F28, F29); \
	MULTIPLY(LO, HI, a, v)

#define A0 V0.B16
#define A1 V1.B16
#define A2 V2.B16
#define A3 V3.B16
#define A4 V4.B16
#define A5 V5.B16
#define A6 V6.B16
#define A7 V7.B16

#define B0 V8.B16
#define B1 V9.B16
#define B2 V10.B16
#define B3 V11.B16
#define B4 V12.B16
#define B5 V13.B16
#define B6 V14.B16
#define B7 V15.B16
#define B8 V16.B16
#define B9 V17.B16
#define B10 V18.B16
#define B11 V19.B16
#define B12 V20.B16
#define B13 V21.B16
#define B14 V22.B16

// R6 is a row's length and R7 three times that. R10 to R12 point into rows 0, 5
// and 10, and R14 into the first residue.
#define ROW(base, offset, v) \
	ADD  offset, base, R15; \
	VLD1 (R15), [v]
#define ROW0(v) ROW(R10, ZR, v)
#define ROW1(v) ROW(R10, R6, v)
#define ROW2(v) ROW(R10, R6<<1, v)
#define ROW3(v) ROW(R10, R7, v)
#define ROW4(v) ROW(R10, R6<<2, v)
#define ROW5(v) ROW(R11, ZR, v)
#define ROW6(v) ROW(R11, R6, v)
#define ROW7(v) ROW(R11, R6<<1, v)
#define ROW8(v) ROW(R11, R7, v)
#define ROW9(v) ROW(R11, R6<<2, v)
#define ROW10(v) ROW(R12, ZR, v)
#define ROW11(v) ROW(R12, R6, v)
#define ROW12(v) ROW(R12, R6<<1, v)
#define ROW13(v) ROW(R12, R7, v)
#define ROW14(v) ROW(R12, R6<<2, v)

#define RESIDUE(v, j) \
	ADD  $AT(j), R14, R15; \
	VST1 [v], (R15)

#include "transform.h"

// Horner's rule takes two symbols a step, which fit a register at any depth. R14
// walks the residues, R9 the table of pairs, and V27 moves the second symbol down.
// A pair of syndromes j and k has sums a and b, and a factorPair in c to f.

#define NEXT(j, k) \
	FMOVQ AT(j)(R14), F24; \
	FMOVQ AT(k)(R14), F25

#define START(j, k, a, b, c, d, e, f) \
	NEXT(j, k);      \
	VMOV V24.B16, a; \
	VMOV V25.B16, b; \
	VLD1 (R9), [c, d, e, f]; \
	ADD  $128, R9

#define STEP(j, k, a, b, c, d, e, f) \
	NEXT(j, k);           \
	MULTIPLY(c, e, a, a); \
	MULTIPLY(d, f, b, b); \
	VEOR V24.B16, a, a;   \
	VEOR V25.B16, b, b

// a and b hold the sums of the even and the odd symbols. The syndrome is
// even·x² + odd·x plus the seventeenth symbol.
#define FINISH(j, k, a, b, c, d, e, f) \
	VTBL  V27.B16, [a], LO;     \
	VTBL  V27.B16, [b], HI;     \
	STEP(j, k, a, b, c, d, e, f); \
	VLD1  (R8), [c, d, e, f];   \
	ADD   $128, R8;             \
	MULTIPLY(c, e, LO, LO);     \
	MULTIPLY(d, f, HI, HI);     \
	VEOR  a, LO, LO;            \
	VEOR  b, HI, HI;            \
	FMOVQ F28, (16*(j))(R1);    \
	FMOVQ F29, (16*(k))(R1)

#define FOURPAIRS(do, p, j, k) \
	do(p, p+15, V0.B16, V1.B16, V2.B16, V3.B16, V4.B16, V5.B16);         \
	do(p+1, p+16, V6.B16, V7.B16, V8.B16, V9.B16, V10.B16, V11.B16);     \
	do(p+2, p+17, V12.B16, V13.B16, V14.B16, V15.B16, V16.B16, V17.B16); \
	do(j, k, V18.B16, V19.B16, V20.B16, V21.B16, V22.B16, V23.B16)

// HORNER does four pairs from the p'th on, side by side to hide their latency.
// The fourth is syndromes j and k.
#define HORNER(loop, p, j, k) \
	MOVD R5, R14;              \
	MOVD $7, R4;               \
	FOURPAIRS(START, p, j, k); \
loop:                          \
	ADD  R3<<1, R14;           \
	FOURPAIRS(STEP, p, j, k);  \
	SUB  $1, R4;               \
	CBNZ R4, loop;             \
	ADD  R3<<1, R14;           \
	FOURPAIRS(FINISH, p, j, k)

// R5 points at the 15 residues in the frame. R13 is a column's offset in its row.
//
// func findSyndromesNEON(t *vectorTables, s *syndromes, block *byte, depth, last int)
TEXT ·findSyndromesNEON(SB), 0, $2896-40
	MOVD  t+0(FP), R0
	MOVD  s+8(FP), R1
	MOVD  block+16(FP), R2
	MOVD  depth+24(FP), R3
	MOVD  last+32(FP), R4
	VMOVI $15, FIFTEEN
	ADD   $16, RSP, R5
	ADD   R3<<4, R3, R6
	ADD   R6<<1, R6, R7
	ADD   R6<<2, R6, R8
	ADD   $vectorTables_omega, R0, R9
	MOVD  ZR, R13

column:
	CMP  R4, R13
	CSEL GT, R4, R13, R13
	ADD  R13, R2, R10
	ADD  R8, R10, R11
	ADD  R8, R11, R12
	ADD  R13, R5, R14
	TRANSFORM
	CMP  R4, R13
	ADD  $16, R13
	BNE  column

	ADD  $(vectorTables_ramp-1), R0, R15
	ADD  R3, R15
	VLD1 (R15), [V27.B16]
	ADD  $vectorTables_pairs, R0, R9
	ADD  $64, R9, R8
	HORNER(first, 0, 3, 18)
	HORNER(second, 4, 7, 22)
	HORNER(third, 8, 11, 26)
	HORNER(fourth, 12, 30, 31)
	RET

#define CLEAR(v) VEOR v, v, v

// func interpolateNEON(t *vectorTables, check *[32]byte, syndrome *byte, n int)
TEXT ·interpolateNEON(SB), NOSPLIT, $0-32
	MOVD t+0(FP), R0
	MOVD check+8(FP), R1
	MOVD syndrome+16(FP), R2
	MOVD n+24(FP), R3
	ADD  $vectorTables_lagrange, R0, R4
	CLEAR(A0)
	CLEAR(A1)

term:
	MOVBU.P 16(R2), R5
	FACTOR(R5)
	VLD1.P  64(R4), [A2, A3, A4, A5]
	ADDPRODUCT(A2, A4, A0, A0)
	ADDPRODUCT(A3, A5, A1, A1)
	SUB     $1, R3
	CBNZ    R3, term

	VST1 [A0, A1], (R1)
	RET

// A0 to A3 hold the product, and A4 to A7 the same without its lowest term. B0 to
// B7 hold the nibbles of the product as it was when the count last grew, divided
// by the discrepancy of that step.
#define QUARTERS(do) do(A0, A4, B0, B1); do(A1, A5, B2, B3); do(A2, A6, B4, B5); do(A3, A7, B6, B7)
#define BEGIN(v, dropped, lo, hi) SPLIT(v, lo, hi)
#define MEND(v, dropped, lo, hi) ADDPRODUCT(lo, hi, dropped, v)
#define KEEP(v, dropped, lo, hi) VMOV dropped, v
#define DIVIDE(v, dropped, lo, hi) \
	MULTIPLY(LO, HI, dropped, lo); \
	SPLIT(lo, lo, hi)

// R3 is the count, R2 the steps left, and R4 the steps begun.
//
// func findLocatorNEON(t *vectorTables, product *[64]byte, steps int) (count, left int)
TEXT ·findLocatorNEON(SB), NOSPLIT, $0-40
	MOVD  t+0(FP), R0
	MOVD  product+8(FP), R1
	MOVD  steps+16(FP), R2
	VMOVI $15, FIFTEEN
	VLD1  (R1), [A0, A1, A2, A3]
	QUARTERS(BEGIN)
	CLEAR(B8)
	MOVD  ZR, R3
	MOVD  ZR, R4
	ADD   $vectorTables_inverse, R0, R8
	ADD   $(vectorTables_window+32), R0, R9

step:
	ADD   $1, R4
	VMOV  V0.B[0], R5
	VEXT  $1, A1, A0, A4
	VEXT  $1, A2, A1, A5
	VEXT  $1, A3, A2, A6
	VEXT  $1, B8, A3, A7
	CBZ   R5, agrees
	MOVBU (R8)(R5), R6
	FACTOR(R5)
	QUARTERS(MEND)

	// The count becomes R4-R3, if that is more.
	SUB  R3, R4, R5
	CMP  R3, R5
	BLE  next
	MOVD R5, R3
	FACTOR(R6)
	QUARTERS(DIVIDE)

next:
	SUB  $1, R2
	CBNZ R2, step

done:
	VST1 [A0, A1, A2, A3], (R1)
	MOVD R3, count+24(FP)
	MOVD R2, left+32(FP)
	RET

agrees:
	// This discrepancy is zero. Are all R2 of them?
	SUB  R2, R9, R15
	VLD1 (R15), [LO, HI]
	VAND A0, LO, LO
	VAND A1, HI, HI
	VORR HI, LO, LO
	VMOV V28.D[0], R5
	VMOV V28.D[1], R6
	ORR  R6, R5
	CBZ  R5, done
	QUARTERS(KEEP)
	B    next

// V0 to V15 hold a sum for each place. R5 walks what is loaded or stored.
#define EVERY(do) do(A0, A1, A2, A3); do(A4, A5, A6, A7); do(B0, B1, B2, B3); do(B4, B5, B6, B7)
#define ZERO(a, b, c, d) CLEAR(a); CLEAR(b); CLEAR(c); CLEAR(d)
#define STORE(a, b, c, d) VST1.P [a, b, c, d], 64(R5)
#define TERM(a, b, c, d) \
	VLD1.P 64(R5), [V16.B16, V17.B16, V18.B16, V19.B16]; \
	VLD1.P 64(R6), [V20.B16, V21.B16, V22.B16, V23.B16]; \
	ADDPRODUCT(V16.B16, V20.B16, a, a);                  \
	ADDPRODUCT(V17.B16, V21.B16, b, b);                  \
	ADDPRODUCT(V18.B16, V22.B16, c, c);                  \
	ADDPRODUCT(V19.B16, V23.B16, d, d)

// BIT leaves, in each byte of v that was zero, that byte's bit from V25. ROOTS
// adds neighbours until each byte holds eight places. V24 is zero.
#define BIT(v) \
	VCMEQ V24.B16, v, v; \
	VAND  V25.B16, v, v
#define ROOTS(a, b, c, d) \
	BIT(a); BIT(b); BIT(c); BIT(d); \
	VADDP   b, a, a;                \
	VADDP   d, c, c;                \
	VADDP   c, a, a;                \
	VADDP   a, a, SCRATCH;          \
	FMOVD.P F30, 8(R5)

// TERMS adds every stride'th term of the polynomial at R2, from first up to R3.
#define TERMS(loop, first, stride) \
	MOVD  $first, R4;    \
loop:                    \
	MOVBU (R2)(R4), R5;  \
	FACTOR(R5);          \
	ADD   R4<<9, R7, R5; \
	ADD   $256, R5, R6;  \
	EVERY(TERM);         \
	ADD   $stride, R4;   \
	CMP   R3, R4;        \
	BLE   loop

// func searchNEON(t *vectorTables, at *places, locator, evaluator *byte, count int)
TEXT ·searchNEON(SB), NOSPLIT, $0-40
	MOVD t+0(FP), R0
	MOVD at+8(FP), R1
	MOVD locator+16(FP), R2
	MOVD count+32(FP), R3
	ADD  $vectorTables_powers, R0, R7
	MOVD $0x8040201008040201, R5
	VDUP R5, V25.D2
	CLEAR(V24.B16)
	EVERY(ZERO)
	TERMS(odd, 1, 2)
	ADD  $places_odd, R1, R5
	EVERY(STORE)
	TERMS(even, 0, 2)
	ADD  $places_roots, R1, R5
	EVERY(ROOTS)

	MOVD evaluator+24(FP), R2
	SUB  $1, R3
	EVERY(ZERO)
	TERMS(all, 0, 1)
	ADD  $places_evaluator, R1, R5
	EVERY(STORE)
	RET
