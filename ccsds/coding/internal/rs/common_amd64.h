// What the kernels for AVX2 and for AVX-512 have in common.
//
// The registers of findSyndromes are:
//
//	AX  the tables    BX  the depth    CX  the offset of a row's last vector
//	SI  the block     DI  the syndromes
//	DX  the residues, which are on the stack
//
// Besides what transform.h needs, the file that includes this one defines:
//
//	WIDTH                    the bytes in a vector
//	FACTORS(at, lo, hi)      load the factorPair at that offset in the tables
//	SCALE(lo, hi, y, add)    y = y times that pair, plus add

#include "transform.h"

// R8 is a row's length and R9 three times that. R10 to R12 point into rows 0, 5 and 10.
#define ROW0(v) MOVE((R10), v)
#define ROW1(v) MOVE((R10)(R8*1), v)
#define ROW2(v) MOVE((R10)(R8*2), v)
#define ROW3(v) MOVE((R10)(R9*1), v)
#define ROW4(v) MOVE((R10)(R8*4), v)
#define ROW5(v) MOVE((R11), v)
#define ROW6(v) MOVE((R11)(R8*1), v)
#define ROW7(v) MOVE((R11)(R8*2), v)
#define ROW8(v) MOVE((R11)(R9*1), v)
#define ROW9(v) MOVE((R11)(R8*4), v)
#define ROW10(v) MOVE((R12), v)
#define ROW11(v) MOVE((R12)(R8*1), v)
#define ROW12(v) MOVE((R12)(R8*2), v)
#define ROW13(v) MOVE((R12)(R9*1), v)
#define ROW14(v) MOVE((R12)(R8*4), v)

#define RESIDUE(v, j) MOVE(v, AT(j)(DX)(R13*1))

// COLUMNS transforms the block. R13 is the column's offset in its row.
#define COLUMNS \
	LEAQ    63(SP), DX;        \
	ANDQ    $-64, DX;          \
	IMUL3Q  $17, BX, R8;       \
	LEAQ    (R8)(R8*2), R9;    \
	XORL    R13, R13;          \
column:                        \
	CMPQ    R13, CX;           \
	CMOVQGT CX, R13;           \
	LEAQ    (SI)(R13*1), R10;  \
	LEAQ    (R10)(R8*4), R11;  \
	ADDQ    R8, R11;           \
	LEAQ    (R11)(R8*4), R12;  \
	ADDQ    R8, R12;           \
	TRANSFORM;                 \
	CMPQ    R13, CX;           \
	LEAQ    WIDTH(R13), R13;   \
	JNE     column

// Horner's rule takes two symbols a step, which fit a 128-bit lane at any depth.
// The two lanes of a register are a pair of syndromes. R8 walks the residues.

#define SQUARE(pair) (vectorTables_pairs+128*(pair))
#define ROOT(pair) (vectorTables_pairs+128*(pair)+64)

// BOTH loads the next symbols for two syndromes that share a residue, and EACH for any two.
#define BOTH(j, y) VBROADCASTI128 AT(j)(R8), y
#define EACH(j, k, y) \
	BOTH(j, y); \
	VINSERTI128 $1, AT(k)(R8), y, y

// FINISH stores syndromes j and k. y holds the sums of the even and the odd
// symbols, and Y12 the seventeenth: the syndrome is even·x² + odd·x + Y12.
#define FINISH(pair, j, k, y, lo, hi) \
	VMOVDQA        y, Y13;                                \
	SCALE(lo, hi, Y13, Y12);                              \
	VBROADCASTI128 (vectorTables_ramp-1)(AX)(BX*1), Y12;  \
	VPSHUFB        Y12, y, y;                             \
	FACTORS(ROOT(pair), lo, hi);                          \
	SCALE(lo, hi, y, Y13);                                \
	VMOVDQA        y, Y12;                                \
	VMOVDQU        X12, (16*(j))(DI);                     \
	VEXTRACTI128   $1, y, (16*(k))(DI)

// HORNER does four pairs from the p'th on, side by side to hide their latency.
// The fourth is syndromes j and k.
#define HORNER(loop, p, j, k) \
	MOVQ DX, R8;                     \
	MOVL $7, CX;                     \
	BOTH(p, Y0);                     \
	BOTH(p+1, Y1);                   \
	BOTH(p+2, Y2);                   \
	EACH(j, k, Y3);                  \
	FACTORS(SQUARE(p), Y4, Y5);      \
	FACTORS(SQUARE(p+1), Y6, Y7);    \
	FACTORS(SQUARE(p+2), Y8, Y9);    \
	FACTORS(SQUARE(p+3), Y10, Y11);  \
loop:                                \
	LEAQ (R8)(BX*2), R8;             \
	BOTH(p, Y12);                    \
	SCALE(Y4, Y5, Y0, Y12);          \
	BOTH(p+1, Y12);                  \
	SCALE(Y6, Y7, Y1, Y12);          \
	BOTH(p+2, Y12);                  \
	SCALE(Y8, Y9, Y2, Y12);          \
	EACH(j, k, Y12);                 \
	SCALE(Y10, Y11, Y3, Y12);        \
	DECL CX;                         \
	JNZ  loop;                       \
	LEAQ (R8)(BX*2), R8;             \
	BOTH(p, Y12);                    \
	FINISH(p, p, p+15, Y0, Y4, Y5);  \
	BOTH(p+1, Y12);                  \
	FINISH(p+1, p+1, p+16, Y1, Y6, Y7); \
	BOTH(p+2, Y12);                  \
	FINISH(p+2, p+2, p+17, Y2, Y8, Y9); \
	EACH(j, k, Y12);                 \
	FINISH(p+3, j, k, Y3, Y10, Y11)

#define SYNDROMES \
	COLUMNS;                    \
	HORNER(first, 0, 3, 18);    \
	HORNER(second, 4, 7, 22);   \
	HORNER(third, 8, 11, 26);   \
	HORNER(fourth, 12, 30, 31)

// For search, the file that includes this one defines FACTOR, and EVERY(do),
// which applies one of these to each register of sums and its offset:
//
//	CLEAR            zero the sums
//	TERM             add the factor times the powers at DX
//	ODD, EVALUATOR   store the sums in the places at DI
//	ROOTS            store a bit for each sum that is zero

// TERMS adds every stride'th term of the polynomial at SI, from first up to CX.
#define TERMS(loop, first, stride) \
	MOVL    $first, BX;                              \
	LEAQ    (vectorTables_powers+512*first)(AX), DX; \
loop:                                                \
	MOVBLZX (SI)(BX*1), R8;                          \
	FACTOR(R8);                                      \
	EVERY(TERM);                                     \
	ADDQ    $(512*stride), DX;                       \
	ADDL    $stride, BX;                             \
	CMPL    BX, CX;                                  \
	JLE     loop

// SEARCH takes the locator at SI, the evaluator at R9, and the count in CX.
#define SEARCH \
	EVERY(CLEAR);      \
	TERMS(odd, 1, 2);  \
	EVERY(ODD);        \
	TERMS(even, 0, 2); \
	EVERY(ROOTS);      \
	MOVQ R9, SI;       \
	DECL CX;           \
	EVERY(CLEAR);      \
	TERMS(all, 0, 1);  \
	EVERY(EVALUATOR)
