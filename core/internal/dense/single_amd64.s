//go:build !noasm

#include "textflag.h"

// The AVX2 kernels for vectors of singles. Their callers have checked FastSingles.
// Each walks its input in SI and its output in DI, with CX entries left.

#define OR_WIDE(wide) \
	CMPB ·hasAVX512(SB), $0; \
	JEQ  2(PC);              \
	JMP  wide(SB)

// WHILE repeats do for as long as count entries are left. An entry takes in bytes in SI, and out bytes in DI.
#define WHILE(again, after, count, in, out, do) \
	CMPQ CX, $count;       \
	JLT after;             \
again:                     \
	do;                    \
	ADDQ $(count*in), SI;  \
	ADDQ $(count*out), DI; \
	SUBQ $count, CX;       \
	CMPQ CX, $count;       \
	JGE again;             \
after:

#define DOT(at, sum) VMOVUPS at(SI), Y4; VFMADD231PS at(DI), Y4, sum
#define DOT_32 DOT(0, Y0); DOT(32, Y1); DOT(64, Y2); DOT(96, Y3)
#define DOT_1 VMOVSS (SI), X4; VFMADD231SS (DI), X4, X0

// func dotSingle(x, y []float32) float32
TEXT ·dotSingle(SB), NOSPLIT, $0-52
	OR_WIDE(·dotSingleWide)
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	MOVQ         y_base+24(FP), DI
	VXORPS       Y0, Y0, Y0
	VXORPS       Y1, Y1, Y1
	VXORPS       Y2, Y2, Y2
	VXORPS       Y3, Y3, Y3
	WHILE(long, short, 32, 4, 4, DOT_32)
	WHILE(eights, fold, 8, 4, 4, DOT(0, Y0))
	VADDPS       Y1, Y0, Y0
	VADDPS       Y3, Y2, Y2
	VADDPS       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPS       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VADDPS       X1, X0, X0
	VMOVSHDUP    X0, X1
	VADDSS       X1, X0, X0
	WHILE(ones, done, 1, 4, 4, DOT_1)
	VMOVSS       X0, ret+48(FP)
	VZEROUPPER
	RET

#define SCALE_8 VMULPS (SI), Y0, Y1; VMOVUPS Y1, (DI)
#define SCALE_1 VMULSS (SI), X0, X1; VMOVSS X1, (DI)

// func scaleSingle(y []float32, alpha float32, x []float32)
TEXT ·scaleSingle(SB), NOSPLIT, $0-56
	OR_WIDE(·scaleSingleWide)
	MOVQ         y_base+0(FP), DI
	VBROADCASTSS alpha+24(FP), Y0
	MOVQ         x_base+32(FP), SI
	MOVQ         x_len+40(FP), CX
	WHILE(eights, rest, 8, 4, 4, SCALE_8)
	WHILE(ones, done, 1, 4, 4, SCALE_1)
	VZEROUPPER
	RET

#define NARROW_4 VMULPD (SI), Y0, Y1; VCVTPD2PSY Y1, X1; VMOVUPS X1, (DI)
#define NARROW_1 VMULSD (SI), X0, X1; VCVTSD2SS X1, X1, X1; VMOVSS X1, (DI)

// func narrow(out []float32, alpha float64, in []float64)
TEXT ·narrow(SB), NOSPLIT, $0-56
	OR_WIDE(·narrowWide)
	MOVQ         out_base+0(FP), DI
	VBROADCASTSD alpha+24(FP), Y0
	MOVQ         in_base+32(FP), SI
	MOVQ         in_len+40(FP), CX
	WHILE(fours, rest, 4, 8, 4, NARROW_4)
	WHILE(ones, done, 1, 8, 4, NARROW_1)
	VZEROUPPER
	RET

#define WIDEN_4 VCVTPS2PD (SI), Y1; VMULPD Y0, Y1, Y1; VMOVUPD Y1, (DI)
#define WIDEN_1 VCVTSS2SD (SI), X0, X1; VMULSD X0, X1, X1; VMOVSD X1, (DI)

// func widen(out []float64, alpha float64, in []float32)
TEXT ·widen(SB), NOSPLIT, $0-56
	OR_WIDE(·widenWide)
	MOVQ         out_base+0(FP), DI
	VBROADCASTSD alpha+24(FP), Y0
	MOVQ         in_base+32(FP), SI
	MOVQ         in_len+40(FP), CX
	WHILE(fours, rest, 4, 4, 8, WIDEN_4)
	WHILE(ones, done, 1, 4, 8, WIDEN_1)
	VZEROUPPER
	RET
