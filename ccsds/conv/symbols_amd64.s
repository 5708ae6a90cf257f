//go:build !purego

// The AVX2 forms of the portable routines that prepare symbols for the trellis.

#include "go_asm.h"
#include "textflag.h"

// SPLAT fills Y with AX, by the given broadcast. X is the low half of Y.
#define SPLAT(BROADCAST, X, Y) \
	VMOVD     AX, X \
	BROADCAST X, Y

// TOTAL leaves in AX the sum of the 32-bit words of Y0. It overwrites X15.
#define TOTAL \
	VEXTRACTI128 $1, Y0, X15     \
	VPADDD       X15, X0, X0     \
	VPSHUFD      $0x4E, X0, X15  \
	VPADDD       X15, X0, X0     \
	VPSHUFD      $0xB1, X0, X15  \
	VPADDD       X15, X0, X0     \
	VMOVD        X0, AX

// func measureVector(src *raw, zero byte) (sum, known int)
TEXT ·measureVector(SB), NOSPLIT, $0-32
	MOVQ    src+0(FP), SI
	MOVBLZX zero+8(FP), AX
	SPLAT(VPBROADCASTB, X2, Y2)
	MOVL    $1, AX
	SPLAT(VPBROADCASTB, X3, Y3)
	VPXOR   Y0, Y0, Y0          // the sum
	VPXOR   Y1, Y1, Y1          // the count, in bytes
	VPXOR   Y4, Y4, Y4
	XORL    CX, CX

loop:
	VPXOR   (SI)(CX*1), Y2, Y5
	VPABSB  Y5, Y5              // -128 gives 128, read without a sign
	VPMINUB Y3, Y5, Y6
	VPSADBW Y4, Y5, Y5
	VPADDD  Y5, Y0, Y0
	VPADDB  Y6, Y1, Y1
	ADDQ    $32, CX
	CMPQ    CX, $const_segmentLen
	JB      loop

	TOTAL
	MOVQ    AX, sum+16(FP)
	VPSADBW Y4, Y1, Y0
	TOTAL
	MOVQ    AX, known+24(FP)
	VZEROUPPER
	RET

// func scaleVector(dst *[segmentLen]int8, src *raw, zero byte, gain int) (sum int)
TEXT ·scaleVector(SB), NOSPLIT, $0-40
	MOVQ    dst+0(FP), DI
	MOVQ    src+8(FP), SI
	MOVBLZX zero+16(FP), AX
	SPLAT(VPBROADCASTB, X1, Y1)
	MOVQ    gain+24(FP), AX
	SPLAT(VPBROADCASTW, X2, Y2)
	MOVL    $1, AX
	SPLAT(VPBROADCASTB, X3, Y3)
	MOVL    $const_maxSize, AX
	SPLAT(VPBROADCASTB, X4, Y4)
	VPXOR   Y0, Y0, Y0          // the sum
	VPXOR   Y5, Y5, Y5
	XORL    CX, CX

loop:
	VPXOR  (SI)(CX*1), Y1, Y6
	VPABSB Y6, Y7

	// Widen each size to 128 times itself. The product is rounded, and loses 15 bits.
	VPUNPCKLBW Y7, Y5, Y8
	VPUNPCKHBW Y7, Y5, Y9
	VPSRLW     $1, Y8, Y8
	VPSRLW     $1, Y9, Y9
	VPMULHRSW  Y2, Y8, Y8
	VPMULHRSW  Y2, Y9, Y9
	VPACKUSWB  Y9, Y8, Y8

	// Bring it within 1 and maxSize, and give it the symbol's sign, or zero.
	VPMAXUB Y3, Y8, Y8
	VPMINUB Y4, Y8, Y8
	VPSIGNB Y6, Y8, Y8
	VMOVDQU Y8, (DI)(CX*1)
	VPABSB  Y8, Y8
	VPSADBW Y5, Y8, Y8
	VPADDD  Y8, Y0, Y0
	ADDQ    $32, CX
	CMPQ    CX, $const_segmentLen
	JB      loop

	TOTAL
	MOVQ AX, sum+32(FP)
	VZEROUPPER
	RET

// FLOATS sets up Y13 and Y14 for SIZE.
#define FLOATS \
	MOVL $0x7FFFFFFF, AX          \
	SPLAT(VPBROADCASTD, X13, Y13) \
	MOVL $const_floatInfinity, AX \
	SPLAT(VPBROADCASTD, X14, Y14)

// SIZE is floatSize. It overwrites Y15.
#define SIZE(SRC, Y) \
	VPAND    SRC, Y13, Y \
	VPCMPGTD Y14, Y, Y15 \
	VPANDN   Y, Y15, Y

// func measureFloatsVector(src *floats) (exponents, known int)
TEXT ·measureFloatsVector(SB), NOSPLIT, $0-24
	MOVQ  src+0(FP), SI
	FLOATS
	VPXOR Y0, Y0, Y0    // the sum
	VPXOR Y1, Y1, Y1    // the count
	VPXOR Y2, Y2, Y2
	XORL  CX, CX

loop:
	SIZE((SI)(CX*4), Y3)
	VPCMPGTD Y2, Y3, Y4
	VPSRLD   $const_floatFraction, Y3, Y3
	VPADDD   Y3, Y0, Y0
	VPSUBD   Y4, Y1, Y1
	ADDQ     $8, CX
	CMPQ     CX, $const_segmentLen
	JB       loop

	TOTAL
	MOVQ    AX, exponents+8(FP)
	VMOVDQA Y1, Y0
	TOTAL
	MOVQ    AX, known+16(FP)
	VZEROUPPER
	RET

// EIGHT scales the eight floats at an offset to integers in Y. VPSIGND
// negates, keeps or clears its first operand as the second is negative,
// positive or zero.
#define EIGHT(OFFSET, Y) \
	VMOVDQU    OFFSET(SI), Y6 \
	SIZE(Y6, Y7)              \
	VPMAXSD    Y8, Y7, Y      \
	VPSUBD     Y8, Y, Y       \
	VPMINSD    Y9, Y, Y       \
	VPADDD     Y10, Y, Y      \
	VADDPS     Y11, Y, Y      \
	VCVTTPS2DQ Y, Y           \
	VPSIGND    Y7, Y, Y       \
	VPSIGND    Y6, Y, Y

// func scaleFloatsVector(dst *raw, src *floats, unit int)
TEXT ·scaleFloatsVector(SB), NOSPLIT, $0-24
	MOVQ      dst+0(FP), DI
	MOVQ      src+8(FP), SI
	FLOATS
	MOVQ      unit+16(FP), AX
	SHLL      $const_floatFraction, AX
	SPLAT(VPBROADCASTD, X8, Y8)
	MOVL      $(const_floatMaxByte-const_floatOne), AX
	SPLAT(VPBROADCASTD, X9, Y9)
	MOVL      $const_floatOne, AX
	SPLAT(VPBROADCASTD, X10, Y10)
	MOVL      $0x3F000000, AX                          // 0.5
	SPLAT(VPBROADCASTD, X11, Y11)
	MOVQ      $0x0703060205010400, AX                  // undoes the order in which packing leaves the bytes
	VMOVQ     AX, X12
	VPMOVZXBD X12, Y12
	MOVL      $(const_segmentLen/32), CX

loop:
	EIGHT(0, Y0)
	EIGHT(32, Y1)
	EIGHT(64, Y2)
	EIGHT(96, Y3)
	VPACKSSDW Y1, Y0, Y0
	VPACKSSDW Y3, Y2, Y2
	VPACKSSWB Y2, Y0, Y0
	VPERMD    Y0, Y12, Y0
	VMOVDQU   Y0, (DI)
	ADDQ      $128, SI
	ADDQ      $32, DI
	DECL      CX
	JNZ       loop
	VZEROUPPER
	RET

// LANE makes the branches and marks of four steps, and moves on to the lane's next turn.
// A negative symbol contradicts its pair, and VPMADDUBSW adds the two of each pair.
#define LANE \
	VBROADCASTI128 (R11), Y0      \
	VPSHUFB        Y3, Y0, Y0     \
	VPSIGNB        Y1, Y0, Y0     \
	VPMOVMSKB      Y0, AX         \
	VPMADDUBSW     Y0, Y2, Y0     \
	MOVL           AX, (DX)(CX*1) \
	VMOVDQU        Y0, (DI)(CX*8) \
	ADDQ           R12, R11       \
	ADDQ           R9, CX

// func spreadVector(branches *[maxSteps]branch, m *marks, symbols *int8, s *spreader)
TEXT ·spreadVector(SB), NOSPLIT, $0-32
	MOVQ    branches+0(FP), DI
	MOVQ    m+8(FP), DX
	MOVQ    symbols+16(FP), SI
	MOVQ    s+24(FP), BX
	VMOVDQU spreader_signs(BX), Y1
	MOVL    $const_branchUnit, AX
	SPLAT(VPBROADCASTB, X2, Y2)
	MOVQ    spreader_steps(BX), R10
	IMUL3Q  $const_laneSteps, spreader_cycle(BX), R9 // the steps in a cycle
	LEAQ    const_laneSteps(R9), R12                 // and its symbols: four periods, each one more than its bits
	ADDQ    $spreader_lanes, BX
	XORL    R8, R8                                   // the lane's first step

	// Each lane takes all its turns at once. Their number is even at every rate.
lanes:
	VMOVDQU lane_from(BX), Y3
	MOVQ    SI, R11
	MOVQ    R8, CX

turns:
	LANE
	LANE
	CMPQ CX, R10
	JB   turns

	ADDQ lane_used(BX), SI
	ADDQ $lane__size, BX
	ADDQ $const_laneSteps, R8
	CMPQ R8, R9
	JB   lanes
	VZEROUPPER
	RET
