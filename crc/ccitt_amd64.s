//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// ccitt_fold.go explains the four steps. In each function SI points at the
// bytes that are left, CX counts them, and DI points at the constants.

// FOLD multiplies x by the fold in k.
#define FOLD(k, x) \
	MOVO      x, X10;     \
	PCLMULQDQ $0, k, x;   \
	PCLMULQDQ $0x11, k, X10; \
	PXOR      X10, x

#define LOAD(at, x) \
	MOVOU  at(SI), x; \
	PSHUFB X9, x

#define NEXT(at, x) \
	LOAD(at, X11); \
	FOLD(X8, x);   \
	PXOR X11, x

// FINISH adds x, folded to the end, to X12.
#define FINISH(at, x) \
	MOVOU at(DX), X8; \
	FOLD(X8, x);      \
	PXOR  x, X12

// FRONT is step 1, from the CRC in AX. It leaves in X13 what to add to the
// first whole block.
#define FRONT \
	LEAQ   ·constants(SB), DI;                     \
	MOVOU  foldConstants_reverse(DI), X9;          \
	MOVQ   CX, BX;                                 \
	ANDQ   $15, BX;                                \
	LEAQ   foldConstants_front+16(DI), DX;         \
	SUBQ   BX, DX;                                 \
	MOVOU  (SI), X13;                              \
	MOVOU  (DX), X10;                              \
	PAND   X10, X13;                               \
	PSHUFB X9, X13;                                \
	MOVQ   AX, X10;                                \
	PSLLO  $14, X10;                               \
	PXOR   X10, X13;                               \
	ADDQ   BX, SI;                                 \
	SUBQ   BX, CX;                                 \
	SHLQ   $4, BX;                                 \
	MOVOU  foldConstants_byBytes(DI)(BX*1), X8;    \
	FOLD(X8, X13)

// REDUCE is step 4, from X12 to AX.
#define REDUCE \
	MOVOU     foldConstants_barrett(DI), X8; \
	MOVO      X12, X0;       \
	PSRLO     $2, X0;        \
	MOVO      X0, X1;        \
	PCLMULQDQ $0, X8, X1;    \
	PSRLO     $8, X1;        \
	PXOR      X1, X0;        \
	PCLMULQDQ $0x10, X8, X0; \
	PXOR      X12, X0;       \
	MOVQ      X0, AX

// TOEND points DX at the fold for the block at SI.
#define TOEND \
	LEAQ foldConstants_toEnd+32*16(DI), DX; \
	SUBQ CX, DX

// func updateCLMUL(crc uint16, b []byte) uint16
TEXT ·updateCLMUL(SB), NOSPLIT, $0-34
	MOVWLZX crc+0(FP), AX
	MOVQ    b_base+8(FP), SI
	MOVQ    b_len+16(FP), CX
	FRONT
	PXOR    X12, X12
	CMPQ    CX, $128
	JAE     long
	TOEND

block:
	LOAD(0, X0)
	PXOR X13, X0
	PXOR X13, X13
	FINISH(0, X0)
	ADDQ $16, SI
	ADDQ $16, DX
	SUBQ $16, CX
	JNZ  block

done:
	REDUCE
	MOVW AX, ret+32(FP)
	RET

long:
	LOAD(0, X0)
	LOAD(16, X1)
	LOAD(32, X2)
	LOAD(48, X3)
	LOAD(64, X4)
	LOAD(80, X5)
	LOAD(96, X6)
	LOAD(112, X7)
	PXOR  X13, X0
	PXOR  X13, X13
	MOVOU foldConstants_by128(DI), X8
	JMP   step

loop:
	NEXT(0, X0)
	NEXT(16, X1)
	NEXT(32, X2)
	NEXT(48, X3)
	NEXT(64, X4)
	NEXT(80, X5)
	NEXT(96, X6)
	NEXT(112, X7)

step:
	ADDQ $128, SI
	SUBQ $128, CX
	CMPQ CX, $128
	JAE  loop

	TOEND
	FINISH(-128, X0)
	FINISH(-112, X1)
	FINISH(-96, X2)
	FINISH(-80, X3)
	FINISH(-64, X4)
	FINISH(-48, X5)
	FINISH(-32, X6)
	FINISH(-16, X7)
	TESTQ CX, CX
	JNZ   block
	JMP   done

// PAIRFOLD multiplies the two blocks in y by the folds in k, and adds them to sum.
#define PAIRFOLD(k, y, sum) \
	VPCLMULQDQ $0x11, k, y, Y10; \
	VPCLMULQDQ $0, k, y, y;      \
	VPXOR      Y10, sum, sum;    \
	VPXOR      y, sum, sum

#define PAIRLOAD(at, y) \
	VMOVDQU at(SI), y; \
	VPSHUFB Y9, y, y

#define PAIRNEXT(at, y) \
	PAIRLOAD(at, Y11);    \
	PAIRFOLD(Y8, y, Y11); \
	VMOVDQA Y11, y

// func updatePairs(crc uint16, b []byte) uint16
TEXT ·updatePairs(SB), NOSPLIT, $0-34
	MOVWLZX crc+0(FP), AX
	MOVQ    b_base+8(FP), SI
	MOVQ    b_len+16(FP), CX
	FRONT

	// The move clears the rest of Y13.
	VMOVDQA        X13, X13
	VPXOR          X12, X12, X12
	VBROADCASTI128 foldConstants_reverse(DI), Y9
	CMPQ           CX, $128
	JAE            long
	TOEND

blocks:
	CMPQ  CX, $32
	JB    last
	PAIRLOAD(0, Y0)
	VPXOR Y13, Y0, Y0
	VPXOR X13, X13, X13
	PAIRFOLD((DX), Y0, Y12)
	ADDQ  $32, SI
	ADDQ  $32, DX
	SUBQ  $32, CX
	JMP   blocks

last:
	// One block may be left. Loading it clears the other half of Y0.
	TESTQ   CX, CX
	JZ      done
	VMOVDQU (SI), X0
	VPSHUFB X9, X0, X0
	VPXOR   X13, X0, X0
	PAIRFOLD((DX), Y0, Y12)

done:
	VEXTRACTI128 $1, Y12, X0
	VPXOR        X0, X12, X12
	VZEROUPPER
	REDUCE
	MOVW         AX, ret+32(FP)
	RET

long:
	PAIRLOAD(0, Y0)
	PAIRLOAD(32, Y1)
	PAIRLOAD(64, Y2)
	PAIRLOAD(96, Y3)
	VPXOR          Y13, Y0, Y0
	VPXOR          X13, X13, X13
	VBROADCASTI128 foldConstants_by128(DI), Y8
	JMP            step

loop:
	PAIRNEXT(0, Y0)
	PAIRNEXT(32, Y1)
	PAIRNEXT(64, Y2)
	PAIRNEXT(96, Y3)

step:
	ADDQ $128, SI
	SUBQ $128, CX
	CMPQ CX, $128
	JAE  loop

	TOEND
	PAIRFOLD(-128(DX), Y0, Y12)
	PAIRFOLD(-96(DX), Y1, Y12)
	PAIRFOLD(-64(DX), Y2, Y12)
	PAIRFOLD(-32(DX), Y3, Y12)
	JMP blocks

// func extendedFeatures() uint32
TEXT ·extendedFeatures(SB), NOSPLIT, $0-4
	MOVL $7, AX
	XORL CX, CX
	CPUID
	MOVL CX, ret+0(FP)
	RET

// WIDEFOLD multiplies z by the folds in k and adds add.
#define WIDEFOLD(k, z, add) \
	VPCLMULQDQ $0x11, k, z, Z10; \
	VPCLMULQDQ $0, k, z, z;      \
	VPTERNLOGQ $0x96, Z10, add, z

#define WIDELOAD(at, z) \
	VMOVDQU64 at(SI), z; \
	VPSHUFB   Z9, z, z

#define WIDENEXT(at, z) \
	WIDELOAD(at, Z11); \
	WIDEFOLD(Z8, z, Z11)

#define WIDEFINISH(at, z) \
	VPCLMULQDQ $0x11, at(DX), z, Z10; \
	VPCLMULQDQ $0, at(DX), z, z;      \
	VPTERNLOGQ $0x96, Z10, z, Z12

// func updateWide(crc uint16, b []byte) uint16
TEXT ·updateWide(SB), NOSPLIT, $0-34
	MOVWLZX crc+0(FP), AX
	MOVQ    b_base+8(FP), SI
	MOVQ    b_len+16(FP), CX
	FRONT

	// The move clears the rest of Z13.
	VMOVDQA         X13, X13
	VPXOR           X12, X12, X12
	VBROADCASTI32X4 foldConstants_reverse(DI), Z9
	CMPQ            CX, $256
	JAE             long
	TOEND

blocks:
	CMPQ CX, $64
	JB   last
	WIDELOAD(0, Z0)
	VPXORQ Z13, Z0, Z0
	VPXOR  X13, X13, X13
	WIDEFINISH(0, Z0)
	ADDQ $64, SI
	ADDQ $64, DX
	SUBQ $64, CX
	JMP  blocks

last:
	// Up to three blocks are left. The mask keeps the load inside b.
	TESTQ       CX, CX
	JZ          done
	XORL        AX, AX
	BTSQ        CX, AX
	DECQ        AX
	KMOVQ       AX, K1
	VMOVDQU8.Z  (SI), K1, Z0
	VPSHUFB     Z9, Z0, Z0
	VPXORQ      Z13, Z0, Z0
	WIDEFINISH(0, Z0)

done:
	VEXTRACTI64X4 $1, Z12, Y0
	VPXOR         Y0, Y12, Y12
	VEXTRACTI128  $1, Y12, X0
	VPXOR         X0, X12, X12
	VZEROUPPER
	REDUCE
	MOVW          AX, ret+32(FP)
	RET

long:
	WIDELOAD(0, Z0)
	WIDELOAD(64, Z1)
	WIDELOAD(128, Z2)
	WIDELOAD(192, Z3)
	VPXORQ          Z13, Z0, Z0
	VPXOR           X13, X13, X13
	VBROADCASTI32X4 foldConstants_by256(DI), Z8
	JMP             step

loop:
	WIDENEXT(0, Z0)
	WIDENEXT(64, Z1)
	WIDENEXT(128, Z2)
	WIDENEXT(192, Z3)

step:
	ADDQ $256, SI
	SUBQ $256, CX
	CMPQ CX, $256
	JAE  loop

	TOEND
	WIDEFINISH(-256, Z0)
	WIDEFINISH(-192, Z1)
	WIDEFINISH(-128, Z2)
	WIDEFINISH(-64, Z3)
	JMP blocks
