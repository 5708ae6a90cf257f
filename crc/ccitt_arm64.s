//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// ccitt_fold.go explains the four steps. R1 points at the bytes that are left,
// R2 counts them, and R3 points at the constants.

// FOLD multiplies v by the fold in V8.
#define FOLD(v) \
	VPMULL2 V8.D2, v.D2, V10.Q1; \
	VPMULL  V8.D1, v.D1, v.Q1;   \
	VEOR    V10.B16, v.B16, v.B16

#define LOAD(v) \
	VLD1.P 16(R1), [v.B16]; \
	VTBL   V9.B16, [v.B16], v.B16

#define NEXT(v) \
	LOAD(V11); \
	FOLD(v);   \
	VEOR V11.B16, v.B16, v.B16

// FINISH adds v, folded to the end by the next fold at R4, to V12.
#define FINISH(v) \
	VLD1.P 16(R4), [V8.D2]; \
	FOLD(v);                \
	VEOR   v.B16, V12.B16, V12.B16

// func updatePMULL(crc uint16, b []byte) uint16
TEXT ·updatePMULL(SB), NOSPLIT, $0-34
	MOVHU crc+0(FP), R0
	MOVD  b_base+8(FP), R1
	MOVD  b_len+16(FP), R2
	MOVD  $·constants(SB), R3
	FMOVQ foldConstants_reverse(R3), F9
	VEOR  V12.B16, V12.B16, V12.B16

	// Step 1 leaves in V13 what to add to the first whole block.
	AND   $15, R2, R5
	SUB   R5, R3, R4
	FMOVQ foldConstants_front+16(R4), F10
	VLD1  (R1), [V13.B16]
	VAND  V10.B16, V13.B16, V13.B16
	VTBL  V9.B16, [V13.B16], V13.B16
	VEOR  V10.B16, V10.B16, V10.B16
	VMOV  R0, V10.H[7]
	VEOR  V10.B16, V13.B16, V13.B16
	ADD   R5<<4, R3, R4
	FMOVQ foldConstants_byBytes(R4), F8
	FOLD(V13)
	ADD   R5, R1
	SUB   R5, R2

	ADD $foldConstants_toEnd+32*16, R3, R4
	CMP $128, R2
	BHS long
	SUB R2, R4

block:
	LOAD(V0)
	VEOR V13.B16, V0.B16, V0.B16
	VEOR V13.B16, V13.B16, V13.B16
	FINISH(V0)
	SUB  $16, R2
	CBNZ R2, block

done:
	// Step 4.
	FMOVD  foldConstants_barrett(R3), F8
	FMOVD  foldConstants_barrett+8(R3), F9
	VEXT   $2, V12.B16, V12.B16, V0.B16
	VPMULL V8.D1, V0.D1, V1.Q1
	VEXT   $8, V1.B16, V1.B16, V1.B16
	VEOR   V1.B16, V0.B16, V0.B16
	VPMULL V9.D1, V0.D1, V0.Q1
	VEOR   V12.B16, V0.B16, V0.B16
	VMOV   V0.H[0], R0
	MOVH   R0, ret+32(FP)
	RET

long:
	LOAD(V0)
	LOAD(V1)
	LOAD(V2)
	LOAD(V3)
	LOAD(V4)
	LOAD(V5)
	LOAD(V6)
	LOAD(V7)
	VEOR  V13.B16, V0.B16, V0.B16
	VEOR  V13.B16, V13.B16, V13.B16
	FMOVQ foldConstants_by128(R3), F8
	B     step

loop:
	NEXT(V0)
	NEXT(V1)
	NEXT(V2)
	NEXT(V3)
	NEXT(V4)
	NEXT(V5)
	NEXT(V6)
	NEXT(V7)

step:
	SUB $128, R2
	CMP $128, R2
	BHS loop

	SUB  R2, R4
	SUB  $128, R4
	FINISH(V0)
	FINISH(V1)
	FINISH(V2)
	FINISH(V3)
	FINISH(V4)
	FINISH(V5)
	FINISH(V6)
	FINISH(V7)
	CBNZ R2, block
	B    done
