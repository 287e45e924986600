//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// Go's assembler lacks most vector instructions on floats, so these are encoded here. Each works on
// pairs of doubles. The arguments are the numbers of registers, and the result comes last.
#define PAIRS(code, a, b, out) WORD $(code | (b<<16) | (a<<5) | out)
#define SUM(a, b, out)         PAIRS(0x4E60D400, a, b, out) // fadd:       out = a + b
#define TIMES(a, s, out)       PAIRS(0x4FC09000, a, s, out) // fmul, lane: out = a·s[0]
#define ADD_TIMES(a, s, out)   PAIRS(0x4FC01000, a, s, out) // fmla, lane: out += a·s[0]
#define SUB_TIMES(a, s, out)   PAIRS(0x4FC05000, a, s, out) // fmls, lane: out −= a·s[0]

#define CLEAR(a, b, c, d) \
	VMOVI $0, a.B16; \
	VMOVI $0, b.B16; \
	VMOVI $0, c.B16; \
	VMOVI $0, d.B16

// A tile has six rows of four pairs. NEON has no masks, so a pair that would pass the last column is
// moved back to end there, and repeats the work of its neighbour. PAIR_AT puts its byte offset in reg.
#define PAIR_AT(offset, reg) \
	MOVD $offset, reg; \
	CMP  R8, reg;      \
	CSEL GT, R8, reg, reg

// ROW_AT puts the address of a row of A in reg. Rows past the last repeat row 0.
#define ROW_AT(row, above, reg) \
	ADD  R4, above, reg; \
	CMP  $row, R1;       \
	CSEL LE, R19, reg, reg

// The ROW macros add an entry of A times the pairs of B, which are in V24 to V27.
#define ROW_ONE(row, a, b, c, d) \
	FMOVD (row)(R17), F28; \
	ADD_TIMES(24, 28, a)

#define ROW_HALF(row, a, b, c, d) \
	ROW_ONE(row, a, b, c, d); \
	ADD_TIMES(25, 28, b)

#define ROW_FULL(row, a, b, c, d) \
	ROW_HALF(row, a, b, c, d); \
	ADD_TIMES(26, 28, c);      \
	ADD_TIMES(27, 28, d)

#define ROWS(ROW) \
	ROW(R19, 0, 1, 2, 3);     \
	ROW(R20, 4, 5, 6, 7);     \
	ROW(R21, 8, 9, 10, 11);   \
	ROW(R22, 12, 13, 14, 15); \
	ROW(R23, 16, 17, 18, 19); \
	ROW(R24, 20, 21, 22, 23); \
	ADD  R5, R17;             \
	SUBS $1, R16

// The STORE macros finish one row of C, with alpha in F30 and beta in F31, and leave after the last.
// They read all of the row before they write any, since pairs may overlap.
#define NEXT_ROW \
	SUB $1, R1; \
	CBZ R1, done

#define STORE(a, b, c, d) \
	TIMES(a, 30, 24);            \
	TIMES(b, 30, 25);            \
	TIMES(c, 30, 26);            \
	TIMES(d, 30, 27);            \
	BEQ    9(PC);                \
	FMOVQ  (R3), F28;            \
	ADD_TIMES(28, 31, 24);       \
	FMOVQ  (R13), F28;           \
	ADD_TIMES(28, 31, 25);       \
	FMOVQ  (R14), F28;           \
	ADD_TIMES(28, 31, 26);       \
	FMOVQ  (R15), F28;           \
	ADD_TIMES(28, 31, 27);       \
	VST1.P [V24.D2], (R3)(R7);   \
	VST1.P [V25.D2], (R13)(R7);  \
	VST1.P [V26.D2], (R14)(R7);  \
	VST1.P [V27.D2], (R15)(R7);  \
	NEXT_ROW

#define STORE_ONE(a) \
	TIMES(a, 30, 24);      \
	BEQ   3(PC);           \
	FMOVD (R3), F28;       \
	ADD_TIMES(28, 31, 24); \
	FMOVD F24, (R3);       \
	ADD   R7, R3;          \
	NEXT_ROW

// func strip(t *tiles)
// R1 counts the rows that are left, R2 and R3 point to them in A and C, and V0 to V23 hold the sums of one tile.
TEXT ·strip(SB), NOSPLIT, $0-8
	MOVD  t+0(FP), R0
	MOVD  tiles_rows(R0), R1
	MOVD  tiles_a(R0), R2
	MOVD  tiles_c(R0), R3
	MOVD  tiles_aRow(R0), R4
	MOVD  tiles_aCol(R0), R5
	MOVD  tiles_bRow(R0), R6
	MOVD  tiles_cRow(R0), R7
	MOVD  tiles_cols(R0), R8
	FMOVD tiles_alpha(R0), F30
	FMOVD tiles_beta(R0), F31
	LSL   $3, R4
	LSL   $3, R5
	LSL   $3, R6
	LSL   $3, R7
	LSL   $3, R8
	SUB   $16, R8 // the offset of the last pair, which is negative for a single column
	PAIR_AT(16, R9)
	PAIR_AT(32, R10)
	PAIR_AT(48, R11)

tile:
	MOVD R2, R19
	ROW_AT(1, R19, R20)
	ROW_AT(2, R20, R21)
	ROW_AT(3, R21, R22)
	ROW_AT(4, R22, R23)
	ROW_AT(5, R23, R24)
	ADD  R4, R24, R2
	MOVD tiles_b(R0), R12
	ADD  R9, R12, R13
	ADD  R10, R12, R14
	ADD  R11, R12, R15
	MOVD tiles_depth(R0), R16
	MOVD ZR, R17
	CLEAR(V0, V1, V2, V3)
	CLEAR(V4, V5, V6, V7)
	CLEAR(V8, V9, V10, V11)
	CLEAR(V12, V13, V14, V15)
	CLEAR(V16, V17, V18, V19)
	CLEAR(V20, V21, V22, V23)
	TBNZ $63, R8, one
	CMP  $16, R8
	BLE  half

full:
	VLD1.P (R12)(R6), [V24.D2]
	VLD1.P (R13)(R6), [V25.D2]
	VLD1.P (R14)(R6), [V26.D2]
	VLD1.P (R15)(R6), [V27.D2]
	ROWS(ROW_FULL)
	BNE    full
	ADD    R9, R3, R13
	ADD    R10, R3, R14
	ADD    R11, R3, R15
	FCMPD  $(0.0), F31
	STORE(0, 1, 2, 3)
	STORE(4, 5, 6, 7)
	STORE(8, 9, 10, 11)
	STORE(12, 13, 14, 15)
	STORE(16, 17, 18, 19)
	STORE(20, 21, 22, 23)
	B      tile

half:
	VLD1.P (R12)(R6), [V24.D2]
	VLD1.P (R13)(R6), [V25.D2]
	ROWS(ROW_HALF)
	BNE    half
	ADD    R9, R3, R13
	MOVD   R13, R14
	MOVD   R13, R15
	FCMPD  $(0.0), F31
	STORE(0, 1, 1, 1)
	STORE(4, 5, 5, 5)
	STORE(8, 9, 9, 9)
	STORE(12, 13, 13, 13)
	STORE(16, 17, 17, 17)
	STORE(20, 21, 21, 21)
	B      tile

one:
	FMOVD (R12), F24
	ADD   R6, R12
	ROWS(ROW_ONE)
	BNE   one
	FCMPD $(0.0), F31
	STORE_ONE(0)
	STORE_ONE(4)
	STORE_ONE(8)
	STORE_ONE(12)
	STORE_ONE(16)
	STORE_ONE(20)
	B     tile

done:
	RET

// The vector kernels walk x in R0 and y in R1, with R2 entries left. EACH applies wide to eight entries at a
// time, then single to the rest. Loading one entry clears the other lane, so single can use the same arithmetic.
#define EACH(wide, single) \
	SUBS $8, R2;   \
	BLT  rest;     \
eights:            \
	wide;          \
	SUBS $8, R2;   \
	BGE  eights;   \
rest:              \
	ADDS $8, R2;   \
	BEQ  done;     \
ones:              \
	single;        \
	SUBS $1, R2;   \
	BNE  ones;     \
done:

#define X_PAIRS [V0.D2, V1.D2, V2.D2, V3.D2]
#define Y_PAIRS [V4.D2, V5.D2, V6.D2, V7.D2]

#define DOT_WIDE \
	VLD1.P 64(R0), X_PAIRS;      \
	VLD1.P 64(R1), Y_PAIRS;      \
	VFMLA  V0.D2, V4.D2, V16.D2; \
	VFMLA  V1.D2, V5.D2, V17.D2; \
	VFMLA  V2.D2, V6.D2, V18.D2; \
	VFMLA  V3.D2, V7.D2, V19.D2

#define DOT_SINGLE \
	FMOVD.P 8(R0), F0; \
	FMOVD.P 8(R1), F4; \
	VFMLA   V0.D2, V4.D2, V16.D2

// func dot(x, y []float64) float64
TEXT ·dot(SB), NOSPLIT, $0-56
	MOVD  x_base+0(FP), R0
	MOVD  x_len+8(FP), R2
	MOVD  y_base+24(FP), R1
	CLEAR(V16, V17, V18, V19)
	EACH(DOT_WIDE, DOT_SINGLE)
	SUM(16, 17, 16)
	SUM(18, 19, 18)
	SUM(16, 18, 16)
	VDUP  V16.D[1], V17.D2
	FADDD F17, F16
	FMOVD F16, ret+48(FP)
	RET

#define AXPY_WIDE \
	VLD1.P 64(R0), X_PAIRS; \
	VLD1   (R1), Y_PAIRS;   \
	ADD_TIMES(0, 30, 4);    \
	ADD_TIMES(1, 30, 5);    \
	ADD_TIMES(2, 30, 6);    \
	ADD_TIMES(3, 30, 7);    \
	VST1.P Y_PAIRS, 64(R1)

#define AXPY_SINGLE \
	FMOVD.P 8(R0), F0;   \
	FMOVD   (R1), F4;    \
	ADD_TIMES(0, 30, 4); \
	FMOVD.P F4, 8(R1)

// func axpy(alpha float64, x, y []float64)
TEXT ·axpy(SB), NOSPLIT, $0-56
	FMOVD alpha+0(FP), F30
	MOVD  x_base+8(FP), R0
	MOVD  x_len+16(FP), R2
	MOVD  y_base+32(FP), R1
	EACH(AXPY_WIDE, AXPY_SINGLE)
	RET

#define SCALE_WIDE \
	VLD1.P 64(R0), X_PAIRS; \
	TIMES(0, 30, 4);        \
	TIMES(1, 30, 5);        \
	TIMES(2, 30, 6);        \
	TIMES(3, 30, 7);        \
	VST1.P Y_PAIRS, 64(R1)

#define SCALE_SINGLE \
	FMOVD.P 8(R0), F0; \
	TIMES(0, 30, 4);   \
	FMOVD.P F4, 8(R1)

// func scaleTo(y []float64, alpha float64, x []float64)
TEXT ·scaleTo(SB), NOSPLIT, $0-56
	MOVD  y_base+0(FP), R1
	FMOVD alpha+24(FP), F30
	MOVD  x_base+32(FP), R0
	MOVD  x_len+40(FP), R2
	EACH(SCALE_WIDE, SCALE_SINGLE)
	RET

// TURN rotates (x, y) to (u, v), with cos in F30 and sin in F31.
#define TURN(x, y, u, v) \
	TIMES(x, 30, u);     \
	TIMES(y, 30, v);     \
	ADD_TIMES(y, 31, u); \
	SUB_TIMES(x, 31, v)

#define ROTATE_WIDE \
	VLD1   (R0), X_PAIRS;                            \
	VLD1   (R1), Y_PAIRS;                            \
	TURN(0, 4, 16, 20);                              \
	TURN(1, 5, 17, 21);                              \
	TURN(2, 6, 18, 22);                              \
	TURN(3, 7, 19, 23);                              \
	VST1.P [V16.D2, V17.D2, V18.D2, V19.D2], 64(R0); \
	VST1.P [V20.D2, V21.D2, V22.D2, V23.D2], 64(R1)

#define ROTATE_SINGLE \
	FMOVD   (R0), F0;   \
	FMOVD   (R1), F4;   \
	TURN(0, 4, 16, 20); \
	FMOVD.P F16, 8(R0); \
	FMOVD.P F20, 8(R1)

// func rotate(x, y []float64, cos, sin float64)
TEXT ·rotate(SB), NOSPLIT, $0-64
	MOVD  x_base+0(FP), R0
	MOVD  x_len+8(FP), R2
	MOVD  y_base+24(FP), R1
	FMOVD cos+48(FP), F30
	FMOVD sin+56(FP), F31
	EACH(ROTATE_WIDE, ROTATE_SINGLE)
	RET

// COLUMN writes one lane of a pair from each of four rows to the next row of out.
#define COLUMN(zip, a, b, c, d) \
	zip    b.D2, a.D2, V16.D2; \
	zip    d.D2, c.D2, V17.D2; \
	VST1.P [V16.D2, V17.D2], (R5)(R2)

// func transpose(out, in []float64, outStride, inStride, squares int)
TEXT ·transpose(SB), NOSPLIT, $0-72
	MOVD out_base+0(FP), R0
	MOVD in_base+24(FP), R1
	MOVD outStride+48(FP), R2
	MOVD inStride+56(FP), R3
	MOVD squares+64(FP), R4
	LSL  $3, R2
	LSL  $3, R3

square:
	VLD1.P (R1)(R3), [V0.D2, V1.D2]
	VLD1.P (R1)(R3), [V2.D2, V3.D2]
	VLD1.P (R1)(R3), [V4.D2, V5.D2]
	VLD1.P (R1)(R3), [V6.D2, V7.D2]
	MOVD   R0, R5
	COLUMN(VZIP1, V0, V2, V4, V6)
	COLUMN(VZIP2, V0, V2, V4, V6)
	COLUMN(VZIP1, V1, V3, V5, V7)
	COLUMN(VZIP2, V1, V3, V5, V7)
	ADD    $32, R0
	SUBS   $1, R4
	BNE    square
	RET
