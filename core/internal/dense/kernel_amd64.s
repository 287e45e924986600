//go:build !noasm

#include "textflag.h"

#define OR_ELSE(twin) \
	CMPB ·hasAVX2(SB), $0; \
	JNE  2(PC);            \
	JMP  twin(SB)

// WIDE_FROM jumps to an AVX-512 kernel if there is one, and the length makes up for its masks.
#define WIDE_FROM(length, wide) \
	CMPQ length, $32;        \
	JLT  4(PC);              \
	CMPB ·hasAVX512(SB), $0; \
	JEQ  2(PC);              \
	JMP  wide(SB)

// The vector kernels walk x in SI and y in DI, with CX entries left.
#define STEP(entries) \
	ADDQ $(8*entries), SI; \
	ADDQ $(8*entries), DI; \
	SUBQ $entries, CX

// func dot(x, y []float64) float64
TEXT ·dot(SB), NOSPLIT, $0-56
	OR_ELSE(·dotGo)
	WIDE_FROM(x_len+8(FP), ·dotWide)
	MOVQ   x_base+0(FP), SI
	MOVQ   x_len+8(FP), CX
	MOVQ   y_base+24(FP), DI
	VXORPD Y0, Y0, Y0
	CMPQ   CX, $16
	JLT    fours
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3

sixteens:
	VMOVUPD     (SI), Y4
	VMOVUPD     32(SI), Y5
	VMOVUPD     64(SI), Y6
	VMOVUPD     96(SI), Y7
	VFMADD231PD (DI), Y4, Y0
	VFMADD231PD 32(DI), Y5, Y1
	VFMADD231PD 64(DI), Y6, Y2
	VFMADD231PD 96(DI), Y7, Y3
	STEP(16)
	CMPQ        CX, $16
	JGE         sixteens
	VADDPD      Y1, Y0, Y0
	VADDPD      Y3, Y2, Y2
	VADDPD      Y2, Y0, Y0

fours:
	CMPQ        CX, $4
	JLT         fold
	VMOVUPD     (SI), Y4
	VFMADD231PD (DI), Y4, Y0
	STEP(4)
	JMP         fours

fold:
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VADDSD       X1, X0, X0
	TESTQ        CX, CX
	JZ           done

ones:
	VMOVSD      (SI), X4
	VFMADD231SD (DI), X4, X0
	STEP(1)
	JNZ         ones

done:
	VMOVSD X0, ret+48(FP)
	VZEROUPPER
	RET

// EACH applies wide to four entries at a time, then single to the rest, and returns.
#define EACH(wide, single) \
	CMPQ  CX, $4; \
	JLT   rest;   \
fours:            \
	wide;         \
	STEP(4);      \
	CMPQ  CX, $4; \
	JGE   fours;  \
rest:             \
	TESTQ CX, CX; \
	JZ    done;   \
ones:             \
	single;       \
	STEP(1);      \
	JNZ   ones;   \
done:             \
	VZEROUPPER;   \
	RET

#define AXPY(move, fma, alpha, v) \
	move (DI), v;        \
	fma  (SI), alpha, v; \
	move v, (DI)

// func axpy(alpha float64, x, y []float64)
TEXT ·axpy(SB), NOSPLIT, $0-56
	OR_ELSE(·axpyGo)
	WIDE_FROM(x_len+16(FP), ·axpyWide)
	VBROADCASTSD alpha+0(FP), Y0
	MOVQ         x_base+8(FP), SI
	MOVQ         x_len+16(FP), CX
	MOVQ         y_base+32(FP), DI
	EACH(AXPY(VMOVUPD, VFMADD231PD, Y0, Y1), AXPY(VMOVSD, VFMADD231SD, X0, X1))

#define SCALE(move, mul, alpha, v) \
	mul  (SI), alpha, v; \
	move v, (DI)

// func scaleTo(y []float64, alpha float64, x []float64)
TEXT ·scaleTo(SB), NOSPLIT, $0-56
	OR_ELSE(·scaleToGo)
	WIDE_FROM(x_len+40(FP), ·scaleToWide)
	MOVQ         y_base+0(FP), DI
	VBROADCASTSD alpha+24(FP), Y0
	MOVQ         x_base+32(FP), SI
	MOVQ         x_len+40(FP), CX
	EACH(SCALE(VMOVUPD, VMULPD, Y0, Y1), SCALE(VMOVSD, VMULSD, X0, X1))

#define ROTATE(move, mul, fma, fnma, cos, sin, x, y, u, v) \
	move (SI), x;   \
	move (DI), y;   \
	mul  x, cos, u; \
	mul  y, cos, v; \
	fma  y, sin, u; \
	fnma x, sin, v; \
	move u, (SI);   \
	move v, (DI)

#define ROTATE_WIDE ROTATE(VMOVUPD, VMULPD, VFMADD231PD, VFNMADD231PD, Y0, Y1, Y2, Y3, Y4, Y5)
#define ROTATE_SINGLE ROTATE(VMOVSD, VMULSD, VFMADD231SD, VFNMADD231SD, X0, X1, X2, X3, X4, X5)

// func rotate(x, y []float64, cos, sin float64)
TEXT ·rotate(SB), NOSPLIT, $0-64
	OR_ELSE(·rotateGo)
	WIDE_FROM(x_len+8(FP), ·rotateWide)
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	MOVQ         y_base+24(FP), DI
	VBROADCASTSD cos+48(FP), Y0
	VBROADCASTSD sin+56(FP), Y1
	EACH(ROTATE_WIDE, ROTATE_SINGLE)

// func transpose(out, in []float64, outStride, inStride, squares int)
TEXT ·transpose(SB), NOSPLIT, $0-72
	OR_ELSE(·transposeGo)
	MOVQ out_base+0(FP), DI
	MOVQ in_base+24(FP), SI
	MOVQ outStride+48(FP), BX
	MOVQ inStride+56(FP), AX
	MOVQ squares+64(FP), CX
	SHLQ $3, AX
	SHLQ $3, BX
	LEAQ (AX)(AX*2), R8
	LEAQ (BX)(BX*2), R9

square:
	VMOVUPD     (SI), X0
	VMOVUPD     (SI)(AX*1), X1
	VMOVUPD     16(SI), X2
	VMOVUPD     16(SI)(AX*1), X3
	VINSERTF128 $1, (SI)(AX*2), Y0, Y0
	VINSERTF128 $1, (SI)(R8*1), Y1, Y1
	VINSERTF128 $1, 16(SI)(AX*2), Y2, Y2
	VINSERTF128 $1, 16(SI)(R8*1), Y3, Y3
	VUNPCKLPD   Y1, Y0, Y4
	VUNPCKHPD   Y1, Y0, Y5
	VUNPCKLPD   Y3, Y2, Y6
	VUNPCKHPD   Y3, Y2, Y7
	VMOVUPD     Y4, (DI)
	VMOVUPD     Y5, (DI)(BX*1)
	VMOVUPD     Y6, (DI)(BX*2)
	VMOVUPD     Y7, (DI)(R9*1)
	LEAQ        (SI)(AX*4), SI
	ADDQ        $32, DI
	DECQ        CX
	JNZ         square
	VZEROUPPER
	RET
