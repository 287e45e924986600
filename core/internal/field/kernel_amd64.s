//go:build !noasm

#include "textflag.h"

// Each lane of 64 bits holds an element below 2^31. Y15 holds the prime.

// Four lanes of ones and four of zeros. The mask of k lanes begins k lanes before the middle.
DATA masks<>+0(SB)/8, $-1
DATA masks<>+8(SB)/8, $-1
DATA masks<>+16(SB)/8, $-1
DATA masks<>+24(SB)/8, $-1
GLOBL masks<>(SB), RODATA|NOPTR, $64

// MASK sets Y14 to the mask of count lanes, at most four. It overwrites AX and BX.
#define MASK(count) \
	LEAQ    masks<>+32(SB), AX; \
	MOVQ    count, BX;          \
	NEGQ    BX;                 \
	VMOVDQU (AX)(BX*8), Y14

// TRIM takes v from below 2p to below p.
#define TRIM(v, scratch) \
	VPSUBD  Y15, v, scratch; \
	VPMINUD scratch, v, v

// SHOUP adds factor times the lower half of x to sum, modulo p. It overwrites x.
#define SHOUP(x, factor, ratio, sum, scratch) \
	VPMULUDQ ratio, x, scratch;     \
	VPSRLQ   $32, scratch, scratch; \
	VPMULUDQ Y15, scratch, scratch; \
	VPMULUDQ factor, x, x;          \
	VPSUBQ   scratch, x, x;         \
	TRIM(x, scratch);               \
	VPADDQ   x, sum, sum;           \
	TRIM(sum, scratch)

// func axpyFast(p, a, ratio uint64, x, y []uint64)
TEXT ·axpyFast(SB), NOSPLIT, $0-72
	VMOVQ        p+0(FP), X15
	VMOVQ        a+8(FP), X13
	VMOVQ        ratio+16(FP), X12
	VPBROADCASTQ X15, Y15
	VPBROADCASTQ X13, Y13
	VPBROADCASTQ X12, Y12
	MOVQ         x_base+24(FP), SI
	MOVQ         x_len+32(FP), CX
	MOVQ         y_base+48(FP), DI

whole:
	CMPQ    CX, $4
	JLT     tail
	VMOVDQU (SI), Y0
	VMOVDQU (DI), Y1
	SHOUP(Y0, Y13, Y12, Y1, Y2)
	VMOVDQU Y1, (DI)
	ADDQ    $32, SI
	ADDQ    $32, DI
	SUBQ    $4, CX
	JMP     whole

tail:
	TESTQ CX, CX
	JEQ   done
	VMOVQ (SI), X0
	VMOVQ (DI), X1
	SHOUP(Y0, Y13, Y12, Y1, Y2)
	VMOVQ X1, (DI)
	ADDQ  $8, SI
	ADDQ  $8, DI
	DECQ  CX
	JMP   tail

done:
	VZEROUPPER
	RET

// TALLY adds v to a sum that wraps around, and its upper half to another. It overwrites v.
#define TALLY(v, wrapped, upper) \
	VPADDQ v, wrapped, wrapped; \
	VPSRLQ $32, v, v;           \
	VPADDQ v, upper, upper

// ACROSS leaves the sum of the lanes of a register in its first lane.
#define ACROSS(y, x) \
	VEXTRACTI128 $1, y, X2; \
	VPADDQ       X2, x, x;  \
	VPSRLDQ      $8, x, X2; \
	VPADDQ       X2, x, x

// func dotFast(x, y []uint64) (wrapped, upper uint64)
TEXT ·dotFast(SB), NOSPLIT, $0-64
	MOVQ  x_base+0(FP), SI
	MOVQ  x_len+8(FP), CX
	MOVQ  y_base+24(FP), DI
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1

whole:
	CMPQ     CX, $4
	JLT      tail
	VMOVDQU  (SI), Y2
	VPMULUDQ (DI), Y2, Y2
	TALLY(Y2, Y0, Y1)
	ADDQ     $32, SI
	ADDQ     $32, DI
	SUBQ     $4, CX
	JMP      whole

tail:
	TESTQ      CX, CX
	JEQ        done
	MASK(CX)
	VPMASKMOVQ (SI), Y14, Y2
	VPMASKMOVQ (DI), Y14, Y3
	VPMULUDQ   Y3, Y2, Y2
	TALLY(Y2, Y0, Y1)

done:
	ACROSS(Y0, X0)
	ACROSS(Y1, X1)
	VZEROUPPER
	MOVQ X0, wrapped+48(FP)
	MOVQ X1, upper+56(FP)
	RET

// TERM loads the term at an offset from R12: its factor, and the address of its row.
#define TERM(at, factor, row) \
	VPBROADCASTQ at(R12), factor;   \
	MOVQ         (at+8)(R12), row;  \
	LEAQ         (row)(row*2), row; \
	MOVQ         (SI)(row*8), row

#define GROUP \
	TERM(0, Y8, R8);    \
	TERM(16, Y9, R9);   \
	TERM(32, Y10, R10); \
	TERM(48, Y11, R11)

// FOUR tallies the group's products in four columns. Their sum is below 2^64.
#define FOUR(at, wrapped, upper) \
	VPMULUDQ at(R8)(DX*8), Y8, Y12;   \
	VPMULUDQ at(R9)(DX*8), Y9, Y13;   \
	VPADDQ   Y13, Y12, Y12;           \
	VPMULUDQ at(R10)(DX*8), Y10, Y13; \
	VPADDQ   Y13, Y12, Y12;           \
	VPMULUDQ at(R11)(DX*8), Y11, Y13; \
	VPADDQ   Y13, Y12, Y12;           \
	TALLY(Y12, wrapped, upper)

// MASKED adds one term's products in the columns of the mask to Y12.
#define MASKED(factor, row) \
	VPMASKMOVQ (row)(DX*8), Y14, Y13; \
	VPMULUDQ   factor, Y13, Y13;      \
	VPADDQ     Y13, Y12, Y12

// DIGIT adds the lower half of v, times the power of the reducer at an offset, to Y8.
#define DIGIT(v, at) \
	VPBROADCASTQ at(R13), Y9;      \
	VPBROADCASTQ (at+8)(R13), Y10; \
	SHOUP(v, Y9, Y10, Y8, Y11)

// REDUCE adds a tally to Y8, modulo p, as three digits of 32 bits.
#define REDUCE(wrapped, upper) \
	VPSLLQ $32, upper, Y12;   \
	VPSUBQ Y12, wrapped, Y12; \
	VPSRLQ $32, Y12, Y12;     \
	VPADDQ Y12, upper, upper; \
	VPSRLQ $32, upper, Y12;   \
	DIGIT(wrapped, 8);        \
	DIGIT(upper, 24);         \
	DIGIT(Y12, 40)

#define STORE(at, wrapped, upper) \
	VMOVDQU at(DI), Y8;     \
	REDUCE(wrapped, upper); \
	VMOVDQU Y8, at(DI)

// func combineFast(z *reducer, y []uint64, terms []term, panel Rows, left int)
TEXT ·combineFast(SB), NOSPLIT, $0-88
	MOVQ         z+0(FP), R13
	MOVQ         y_base+8(FP), DI
	MOVQ         y_len+16(FP), CX
	MOVQ         panel_base+56(FP), SI
	MOVQ         left+80(FP), DX
	VPBROADCASTQ (R13), Y15

wide:
	CMPQ  CX, $16
	JLT   narrow
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1
	VPXOR Y2, Y2, Y2
	VPXOR Y3, Y3, Y3
	VPXOR Y4, Y4, Y4
	VPXOR Y5, Y5, Y5
	VPXOR Y6, Y6, Y6
	VPXOR Y7, Y7, Y7
	MOVQ  terms_base+32(FP), R12
	MOVQ  terms_len+40(FP), BX

wideGroup:
	GROUP
	FOUR(0, Y0, Y1)
	FOUR(32, Y2, Y3)
	FOUR(64, Y4, Y5)
	FOUR(96, Y6, Y7)
	ADDQ $64, R12
	SUBQ $4, BX
	JGT  wideGroup

	STORE(0, Y0, Y1)
	STORE(32, Y2, Y3)
	STORE(64, Y4, Y5)
	STORE(96, Y6, Y7)
	ADDQ $128, DI
	ADDQ $16, DX
	SUBQ $16, CX
	JMP  wide

narrow:
	TESTQ   CX, CX
	JLE     done
	MOVQ    $4, R8
	CMPQ    CX, R8
	CMOVQLT CX, R8
	MASK(R8)
	VPXOR   Y0, Y0, Y0
	VPXOR   Y1, Y1, Y1
	MOVQ    terms_base+32(FP), R12
	MOVQ    terms_len+40(FP), BX

narrowGroup:
	GROUP
	VPXOR Y12, Y12, Y12
	MASKED(Y8, R8)
	MASKED(Y9, R9)
	MASKED(Y10, R10)
	MASKED(Y11, R11)
	TALLY(Y12, Y0, Y1)
	ADDQ  $64, R12
	SUBQ  $4, BX
	JGT   narrowGroup

	VPMASKMOVQ (DI), Y14, Y8
	REDUCE(Y0, Y1)
	VPMASKMOVQ Y8, Y14, (DI)
	ADDQ       $32, DI
	ADDQ       $4, DX
	SUBQ       $4, CX
	JMP        narrow

done:
	VZEROUPPER
	RET
