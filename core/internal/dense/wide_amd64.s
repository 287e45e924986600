//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// The AVX-512 kernels. A tile has six rows of one to four vectors, and its sums fill Z0 to Z23.
// K1 masks the last vector of a row.

// MASK sets K1 to the lowest CX lanes.
#define MASK \
	MOVQ  $1, AX; \
	SHLQ  CX, AX; \
	DECQ  AX;     \
	KMOVW AX, K1

// OFFSET puts the byte offset of a tile's row in reg. Rows past the last repeat row 0.
#define OFFSET(row, reg) \
	IMUL3Q  $(SIZE*row), AX, reg; \
	CMPQ    R14, $row;            \
	CMOVQLE CX, reg

#define LOAD1 MOVE_Z (DI), K1, Z24
#define LOAD2 MOVE (DI), Z25; MOVE_Z 64(DI), K1, Z24
#define LOAD3 MOVE (DI), Z26; MOVE 64(DI), Z25; MOVE_Z 128(DI), K1, Z24
#define LOAD4 MOVE (DI), Z27; MOVE 64(DI), Z26; MOVE 128(DI), Z25; MOVE_Z 192(DI), K1, Z24

// The sums of a row are named from its last vector, a, to its first.
#define ROW1(at, a, b, c, d) SPREAD at, Z28; FMA Z24, Z28, a
#define ROW2(at, a, b, c, d) ROW1(at, a, b, c, d); FMA Z25, Z28, b
#define ROW3(at, a, b, c, d) ROW2(at, a, b, c, d); FMA Z26, Z28, c
#define ROW4(at, a, b, c, d) ROW3(at, a, b, c, d); FMA Z27, Z28, d

#define ZERO(sum) VPXORQ sum, sum, sum
#define ZERO1(at, a, b, c, d) ZERO(a)
#define ZERO2(at, a, b, c, d) ZERO(a); ZERO(b)
#define ZERO3(at, a, b, c, d) ZERO(a); ZERO(b); ZERO(c)
#define ZERO4(at, a, b, c, d) ZERO(a); ZERO(b); ZERO(c); ZERO(d)

// PUT finishes one vector of C, with alpha in Z30 and beta in Z31. It reads C only under the mask read.
#define PUT(sum, at, read, write) \
	MUL  Z30, sum, sum;          \
	FMA  at(DI), Z31, read, sum; \
	MOVE sum, write, at(DI)

#define NEXT_ROW ADDQ BX, DI; DECQ R14; JZ done
#define PUT1(at, a, b, c, d) PUT(a, 0, K3, K1); NEXT_ROW
#define PUT2(at, a, b, c, d) PUT(b, 0, K2, K4); PUT(a, 64, K3, K1); NEXT_ROW
#define PUT3(at, a, b, c, d) PUT(c, 0, K2, K4); PUT(b, 64, K2, K4); PUT(a, 128, K3, K1); NEXT_ROW
#define PUT4(at, a, b, c, d) PUT(d, 0, K2, K4); PUT(c, 64, K2, K4); PUT(b, 128, K2, K4); PUT(a, 192, K3, K1); NEXT_ROW

#define EACH_ROW(do) \
	do((SI), Z0, Z1, Z2, Z3);            \
	do((SI)(R8*1), Z4, Z5, Z6, Z7);      \
	do((SI)(R9*1), Z8, Z9, Z10, Z11);    \
	do((SI)(R10*1), Z12, Z13, Z14, Z15); \
	do((SI)(R11*1), Z16, Z17, Z18, Z19); \
	do((SI)(R12*1), Z20, Z21, Z22, Z23)

// TILES works through a strip. DX points to its description, and R14 counts the rows that are left.
#define TILES(tile, step, zero, load, row, put) \
tile:                           \
	MOVQ   tiles_aRow(DX), AX;  \
	XORQ   CX, CX;              \
	OFFSET(1, R8);              \
	OFFSET(2, R9);              \
	OFFSET(3, R10);             \
	OFFSET(4, R11);             \
	OFFSET(5, R12);             \
	MOVQ   tiles_rows(DX), SI;  \
	SUBQ   R14, SI;             \
	IMULQ  AX, SI;              \
	IMUL3Q $SIZE, SI, SI;       \
	ADDQ   tiles_a(DX), SI;     \
	IMUL3Q $SIZE, tiles_aCol(DX), R13; \
	IMUL3Q $SIZE, tiles_bRow(DX), BX;  \
	MOVQ   tiles_b(DX), DI;     \
	MOVQ   tiles_depth(DX), CX; \
	EACH_ROW(zero);             \
	PCALIGN $32;                \
step:                           \
	load;                       \
	EACH_ROW(row);              \
	ADDQ   R13, SI;             \
	ADDQ   BX, DI;              \
	DECQ   CX;                  \
	JNZ    step;                \
	IMUL3Q $SIZE, tiles_cRow(DX), BX; \
	MOVQ   tiles_rows(DX), DI;  \
	SUBQ   R14, DI;             \
	IMULQ  BX, DI;              \
	ADDQ   tiles_c(DX), DI;     \
	EACH_ROW(put);              \
	JMP    tile

// STRIP needs alpha in Z30 and beta in Z31. K4 is every lane, and K2 and K3 are K4 and K1 unless beta is zero.
#define STRIP \
	MOVQ   tiles_rows(DX), R14; \
	MOVQ   tiles_cols(DX), CX;  \
	DECQ   CX;                  \
	ANDQ   $(64/SIZE-1), CX;    \
	INCQ   CX;                  \
	MASK;                       \
	KXNORW K4, K4, K4;          \
	VPTESTMQ Z31, Z31, K2;      \
	KUNPCKBW K2, K2, K2;        \
	KANDW  K1, K2, K3;          \
	IMUL3Q $SIZE, tiles_cols(DX), CX; \
	CMPQ   CX, $192;            \
	JGT    tile4;               \
	CMPQ   CX, $128;            \
	JGT    tile3;               \
	CMPQ   CX, $64;             \
	JGT    tile2;               \
	TILES(tile1, step1, ZERO1, LOAD1, ROW1, PUT1); \
	TILES(tile2, step2, ZERO2, LOAD2, ROW2, PUT2); \
	TILES(tile3, step3, ZERO3, LOAD3, ROW3, PUT3); \
	TILES(tile4, step4, ZERO4, LOAD4, ROW4, PUT4); \
done:                           \
	VZEROUPPER;                 \
	RET

#define SIZE 8
#define MOVE VMOVUPD
#define MOVE_Z VMOVUPD.Z
#define SPREAD VBROADCASTSD
#define FMA VFMADD231PD
#define MUL VMULPD

// func stripWide(t *tiles)
TEXT ·stripWide(SB), NOSPLIT, $0-8
	MOVQ         t+0(FP), DX
	VBROADCASTSD tiles_alpha(DX), Z30
	VBROADCASTSD tiles_beta(DX), Z31
	STRIP

// The vector kernels walk x in SI and y in DI, with CX entries left.
#define STEP(entries) \
	ADDQ $(SIZE*entries), SI; \
	ADDQ $(SIZE*entries), DI; \
	SUBQ $entries, CX

// EACH does whole vectors, and then the rest under the mask K1.
#define EACH(do) \
	KXNORW K1, K1, K1;     \
	CMPQ   CX, $(64/SIZE); \
	JLE    rest;           \
whole:                     \
	do;                    \
	STEP((64/SIZE));       \
	CMPQ   CX, $(64/SIZE); \
	JGT    whole;          \
rest:                      \
	MASK;                  \
	do

#define DOT MOVE_Z (SI), K1, Z4; FMA (DI), Z4, K1, Z0

// func dotWide(x, y []float64) float64
TEXT ·dotWide(SB), NOSPLIT, $0-56
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), DI
	ZERO(Z0)
	CMPQ CX, $32
	JLT  short
	ZERO(Z1)
	ZERO(Z2)
	ZERO(Z3)

long:
	MOVE   (SI), Z4
	MOVE   64(SI), Z5
	MOVE   128(SI), Z6
	MOVE   192(SI), Z7
	FMA    (DI), Z4, Z0
	FMA    64(DI), Z5, Z1
	FMA    128(DI), Z6, Z2
	FMA    192(DI), Z7, Z3
	STEP(32)
	CMPQ   CX, $32
	JGE    long
	VADDPD Z1, Z0, Z0
	VADDPD Z3, Z2, Z2
	VADDPD Z2, Z0, Z0

short:
	EACH(DOT)
	VEXTRACTF64X4 $1, Z0, Y1
	VADDPD        Y1, Y0, Y0
	VEXTRACTF128  $1, Y0, X1
	VADDPD        X1, X0, X0
	VUNPCKHPD     X0, X0, X1
	VADDSD        X1, X0, X0
	VMOVSD        X0, ret+48(FP)
	VZEROUPPER
	RET

#define AXPY MOVE_Z (DI), K1, Z1; FMA (SI), Z0, K1, Z1; MOVE Z1, K1, (DI)

// func axpyWide(alpha float64, x, y []float64)
TEXT ·axpyWide(SB), NOSPLIT, $0-56
	VBROADCASTSD alpha+0(FP), Z0
	MOVQ         x_base+8(FP), SI
	MOVQ         x_len+16(FP), CX
	MOVQ         y_base+32(FP), DI
	EACH(AXPY)
	VZEROUPPER
	RET

#define SCALE MOVE_Z (SI), K1, Z1; MUL Z1, Z0, Z1; MOVE Z1, K1, (DI)

// func scaleToWide(y []float64, alpha float64, x []float64)
TEXT ·scaleToWide(SB), NOSPLIT, $0-56
	MOVQ         y_base+0(FP), DI
	VBROADCASTSD alpha+24(FP), Z0
	MOVQ         x_base+32(FP), SI
	MOVQ         x_len+40(FP), CX
	EACH(SCALE)
	VZEROUPPER
	RET

#define ROTATE \
	MOVE_Z       (SI), K1, Z2; \
	MOVE_Z       (DI), K1, Z3; \
	MUL          Z2, Z0, Z4;   \
	MUL          Z3, Z0, Z5;   \
	FMA          Z3, Z1, Z4;   \
	VFNMADD231PD Z2, Z1, Z5;   \
	MOVE         Z4, K1, (SI); \
	MOVE         Z5, K1, (DI)

// func rotateWide(x, y []float64, cos, sin float64)
TEXT ·rotateWide(SB), NOSPLIT, $0-64
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	MOVQ         y_base+24(FP), DI
	VBROADCASTSD cos+48(FP), Z0
	VBROADCASTSD sin+56(FP), Z1
	EACH(ROTATE)
	VZEROUPPER
	RET

#define NARROW MOVE_Z (SI), K1, Z1; MUL Z0, Z1, Z1; VCVTPD2PS Z1, Y1; VMOVUPS Z1, K1, (DI)
#define WIDEN VMOVUPS.Z (DI), K1, Z1; VCVTPS2PD Y1, Z1; MUL Z0, Z1, Z1; MOVE Z1, K1, (SI)

// CONVERT walks doubles in SI and singles in DI, eight at a time.
#define CONVERT(do) \
	MOVQ  $255, AX; \
	KMOVW AX, K1;   \
	JMP   test;     \
whole:              \
	do;             \
	ADDQ  $64, SI;  \
	ADDQ  $32, DI;  \
	SUBQ  $8, CX;   \
test:               \
	CMPQ  CX, $8;   \
	JGT   whole;    \
	MASK;           \
	do;             \
	VZEROUPPER;     \
	RET

// func narrowWide(out []float32, alpha float64, in []float64)
TEXT ·narrowWide(SB), NOSPLIT, $0-56
	MOVQ         out_base+0(FP), DI
	VBROADCASTSD alpha+24(FP), Z0
	MOVQ         in_base+32(FP), SI
	MOVQ         in_len+40(FP), CX
	CONVERT(NARROW)

// func widenWide(out []float64, alpha float64, in []float32)
TEXT ·widenWide(SB), NOSPLIT, $0-56
	MOVQ         out_base+0(FP), SI
	VBROADCASTSD alpha+24(FP), Z0
	MOVQ         in_base+32(FP), DI
	MOVQ         in_len+40(FP), CX
	CONVERT(WIDEN)

#undef SIZE
#undef MOVE
#undef MOVE_Z
#undef SPREAD
#undef FMA
#undef MUL
#define SIZE 4
#define MOVE VMOVUPS
#define MOVE_Z VMOVUPS.Z
#define SPREAD VBROADCASTSS
#define FMA VFMADD231PS
#define MUL VMULPS

// func stripSingleWide(t *singleTiles)
TEXT ·stripSingleWide(SB), NOSPLIT, $0-8
	MOVQ         t+0(FP), DX
	VBROADCASTSS singleTiles_alpha(DX), Z30
	VBROADCASTSS singleTiles_beta(DX), Z31
	STRIP

// func dotSingleWide(x, y []float32) float32
TEXT ·dotSingleWide(SB), NOSPLIT, $0-52
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), DI
	ZERO(Z0)
	EACH(DOT)
	VEXTRACTF64X4 $1, Z0, Y1
	VADDPS        Y1, Y0, Y0
	VEXTRACTF128  $1, Y0, X1
	VADDPS        X1, X0, X0
	VUNPCKHPD     X0, X0, X1
	VADDPS        X1, X0, X0
	VMOVSHDUP     X0, X1
	VADDSS        X1, X0, X0
	VMOVSS        X0, ret+48(FP)
	VZEROUPPER
	RET

// func scaleSingleWide(y []float32, alpha float32, x []float32)
TEXT ·scaleSingleWide(SB), NOSPLIT, $0-56
	MOVQ         y_base+0(FP), DI
	VBROADCASTSS alpha+24(FP), Z0
	MOVQ         x_base+32(FP), SI
	MOVQ         x_len+40(FP), CX
	EACH(SCALE)
	VZEROUPPER
	RET
