//go:build !purego

// The NEON forms of the portable routines that prepare symbols for the trellis.
// Instructions that Go's assembler lacks are given as numbers, with Arm's
// spelling beside them, which has the result first.

#include "go_asm.h"
#include "textflag.h"

// func measureVector(src *raw, zero byte) (sum, known int)
TEXT ·measureVector(SB), NOSPLIT, $0-32
	MOVD  src+0(FP), R1
	MOVBU zero+8(FP), R2
	VDUP  R2, V2.B16
	VMOVI $0, V0.B16 // the sum
	VMOVI $0, V1.B16 // the count
	MOVD  $(const_segmentLen/16), R3

loop:
	VLD1.P 16(R1), [V3.B16]
	VEOR   V2.B16, V3.B16, V3.B16
	WORD $0x4E20B863 // ABS V3.16B, V3.16B
	WORD $0x6E206860 // UADALP V0.8H, V3.16B
	VCMTST V3.B16, V3.B16, V3.B16
	VSUB   V3.B16, V1.B16, V1.B16
	SUBS   $1, R3
	BNE    loop

	VUADDLV V0.H8, V0
	VMOV    V0.S[0], R2
	MOVD    R2, sum+16(FP)
	VUADDLV V1.B16, V1
	VMOV    V1.H[0], R2
	MOVD    R2, known+24(FP)
	RET

// func scaleVector(dst *[segmentLen]int8, src *raw, zero byte, gain int) (sum int)
TEXT ·scaleVector(SB), NOSPLIT, $0-40
	MOVD  dst+0(FP), R0
	MOVD  src+8(FP), R1
	MOVBU zero+16(FP), R2
	VDUP  R2, V1.B16
	MOVD  gain+24(FP), R2
	VDUP  R2, V2.H8
	VMOVI $1, V3.B16
	VMOVI $const_maxSize, V4.B16
	VMOVI $0, V0.B16 // the sum
	MOVD  $(const_segmentLen/16), R3

loop:
	VLD1.P 16(R1), [V5.B16]
	VEOR   V1.B16, V5.B16, V5.B16
	WORD $0x4E20B8A6 // ABS V6.16B, V5.16B

	// Widen each size to 128 times itself. The product is rounded, and loses 15 bits.
	VUSHLL  $7, V6.B8, V7.H8
	VUSHLL2 $7, V6.B16, V8.H8
	WORD $0x6E62B4E7 // SQRDMULH V7.8H, V7.8H, V2.8H
	WORD $0x6E62B508 // SQRDMULH V8.8H, V8.8H, V2.8H
	WORD $0x2E2148E7 // UQXTN V7.8B, V7.8H
	WORD $0x6E214907 // UQXTN2 V7.16B, V8.8H

	// Bring it within maxSize and 1, or 0 for a zero, and give it the symbol's sign.
	VUMIN V3.B16, V6.B16, V6.B16
	VUMAX V6.B16, V7.B16, V7.B16
	VUMIN V4.B16, V7.B16, V7.B16
	WORD $0x6E2068E0 // UADALP V0.8H, V7.16B
	WORD $0x4E20A8A5 // CMLT V5.16B, V5.16B, #0
	VEOR   V5.B16, V7.B16, V7.B16
	VSUB   V5.B16, V7.B16, V7.B16
	VST1.P [V7.B16], 16(R0)
	SUBS   $1, R3
	BNE    loop

	VUADDLV V0.H8, V0
	VMOV    V0.S[0], R2
	MOVD    R2, sum+32(FP)
	RET

// FLOATS sets up V13 and V14 for SIZE.
#define FLOATS \
	MOVD $0x7FFFFFFF, R2          \
	VDUP R2, V13.S4               \
	MOVD $const_floatInfinity, R2 \
	VDUP R2, V14.S4

// SIZE leaves floatSize of V2 in V3. It overwrites V4.
#define SIZE \
	VAND  V13.B16, V2.B16, V3.B16 \
	VUMIN V14.S4, V3.S4, V4.S4    \
	VCMEQ V3.S4, V4.S4, V4.S4     \
	VAND  V4.B16, V3.B16, V3.B16

// func measureFloatsVector(src *floats) (exponents, known int)
TEXT ·measureFloatsVector(SB), NOSPLIT, $0-24
	MOVD  src+0(FP), R1
	FLOATS
	VMOVI $0, V0.B16 // the sum
	VMOVI $0, V1.B16 // the count
	MOVD  $(const_segmentLen/4), R3

loop:
	VLD1.P 16(R1), [V2.S4]
	SIZE
	VUSRA  $const_floatFraction, V3.S4, V0.S4
	VCMTST V3.S4, V3.S4, V3.S4
	VSUB   V3.S4, V1.S4, V1.S4
	SUBS   $1, R3
	BNE    loop

	VUADDLV V0.S4, V0
	VMOV    V0.D[0], R2
	MOVD    R2, exponents+8(FP)
	VUADDLV V1.S4, V1
	VMOV    V1.D[0], R2
	MOVD    R2, known+16(FP)
	RET

// func scaleFloatsVector(dst *raw, src *floats, unit int)
TEXT ·scaleFloatsVector(SB), NOSPLIT, $0-24
	MOVD dst+0(FP), R0
	MOVD src+8(FP), R1
	FLOATS
	MOVD unit+16(FP), R2
	LSL  $const_floatFraction, R2
	VDUP R2, V8.S4
	MOVD $(const_floatMaxByte-const_floatOne), R2
	VDUP R2, V9.S4
	MOVD $const_floatOne, R2
	VDUP R2, V10.S4
	MOVD $0x3F000000, R2 // 0.5
	VDUP R2, V11.S4
	MOVD $(const_segmentLen/4), R3

loop:
	VLD1.P 16(R1), [V2.S4]
	SIZE
	WORD $0x6EA82C60 // UQSUB V0.4S, V3.4S, V8.4S
	VUMIN V9.S4, V0.S4, V0.S4
	VADD  V10.S4, V0.S4, V0.S4
	WORD $0x4E2BD400 // FADD V0.4S, V0.4S, V11.4S

	// Take the sign from the symbol, and clear the result if the size is zero.
	VBIF   V13.B16, V2.B16, V0.B16
	WORD $0x4EA1B800 // FCVTZS V0.4S, V0.4S
	VCMTST V3.S4, V3.S4, V3.S4
	VAND   V3.B16, V0.B16, V0.B16
	WORD $0x0E612800 // XTN V0.4H, V0.4S
	WORD $0x0E212800 // XTN V0.8B, V0.8H
	FMOVS.P F0, 4(R0)
	SUBS    $1, R3
	BNE     loop
	RET

// func spreadVector(branches *[maxSteps]branch, m *marks, symbols *int8, s *spreader)
TEXT ·spreadVector(SB), NOSPLIT, $0-32
	MOVD branches+0(FP), R0
	MOVD m+8(FP), R1
	MOVD symbols+16(FP), R2
	MOVD s+24(FP), R3
	ADD  $spreader_signs, R3, R4
	VLD1 (R4), [V5.B16, V6.B16]
	MOVD $0x8040201008040201, R4 // each byte's bit in a mark
	VDUP R4, V7.D2
	MOVD spreader_steps(R3), R5
	MOVD spreader_cycle(R3), R7
	ADD  $spreader_lanes, R3, R6 // the first lane
	MOVD $lane__size, R4
	MADD R4, R6, R7, R7          // the end of the last
	MOVD R6, R3

loop:
	VLD1 (R2), [V0.B16]
	VLD1 (R3), [V1.B16, V2.B16]  // lane_from
	VTBL V1.B16, [V0.B16], V1.B16
	VTBL V2.B16, [V0.B16], V2.B16
	WORD $0x4E259C21 // MUL V1.16B, V1.16B, V5.16B
	WORD $0x4E269C42 // MUL V2.16B, V2.16B, V6.16B

	// Add the two symbols of each pair, and multiply by branchUnit.
	WORD $0x4E202823 // SADDLP V3.8H, V1.16B
	WORD $0x4E202844 // SADDLP V4.8H, V2.16B
	VSHL   $5, V3.H8, V3.H8
	VSHL   $5, V4.H8, V4.H8
	VST1.P [V3.H8, V4.H8], 32(R0)

	// A negative symbol contradicts its pair. Gather the signs of each eight into a byte.
	WORD $0x4E20A821 // CMLT V1.16B, V1.16B, #0
	WORD $0x4E20A842 // CMLT V2.16B, V2.16B, #0
	VAND    V7.B16, V1.B16, V1.B16
	VAND    V7.B16, V2.B16, V2.B16
	VADDP   V2.B16, V1.B16, V1.B16
	VADDP   V1.B16, V1.B16, V1.B16
	VADDP   V1.B16, V1.B16, V1.B16
	FMOVS.P F1, 4(R1)

	MOVD lane_used(R3), R4
	ADD  R4, R2
	ADD  $lane__size, R3
	CMP  R7, R3
	CSEL EQ, R6, R3, R3
	SUBS $const_laneSteps, R5
	BNE  loop
	RET
