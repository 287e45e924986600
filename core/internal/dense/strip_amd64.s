//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// The AVX2 kernel of the products, in both precisions. A tile has six rows of two vectors.

// A cache line of lanes that are on, then one of lanes that are off: a window into this is the mask for a ragged edge.
DATA lanes<>+0(SB)/8, $-1
DATA lanes<>+8(SB)/8, $-1
DATA lanes<>+16(SB)/8, $-1
DATA lanes<>+24(SB)/8, $-1
DATA lanes<>+32(SB)/8, $-1
DATA lanes<>+40(SB)/8, $-1
DATA lanes<>+48(SB)/8, $-1
DATA lanes<>+56(SB)/8, $-1
GLOBL lanes<>(SB), RODATA|NOPTR, $128

// OFFSET puts the byte offset of a tile's row in reg. Rows past the last repeat row 0.
#define OFFSET(row, reg) \
	IMUL3Q $(SIZE*row), AX, reg; \
	CMPQ R14, $row;              \
	CMOVQLE CX, reg

#define ROW(address, lo, hi) \
	SPREAD address, Y14; \
	FMA Y12, Y14, lo;    \
	FMA Y13, Y14, hi

#define ROWS \
	ROW((SI), Y0, Y1);        \
	ROW((SI)(R8*1), Y2, Y3);  \
	ROW((SI)(R9*1), Y4, Y5);  \
	ROW((SI)(R10*1), Y6, Y7); \
	ROW((SI)(R11*1), Y8, Y9); \
	ROW((SI)(R12*1), Y10, Y11)

#define HALF_ROW(address, sum) \
	SPREAD address, Y14; \
	FMA Y12, Y14, sum

#define ADVANCE \
	ADDQ R13, SI; \
	ADDQ BX, DI;  \
	DECQ CX

// The STORE macros finish one row of C, with alpha in Y12 and beta in Y13, and leave after the last.
#define NEXT_ROW \
	ADDQ BX, DI; \
	DECQ R14;    \
	JZ done

#define STORE(lo, hi) \
	MUL Y12, lo, lo;     \
	MUL Y12, hi, hi;     \
	TESTQ CX, CX;        \
	JZ 3(PC);            \
	FMA (DI), Y13, lo;   \
	FMA 32(DI), Y13, hi; \
	VMOVUPD lo, (DI);    \
	VMOVUPD hi, 32(DI);  \
	NEXT_ROW

#define STORE_MASKED(sum, at) \
	VMOVUPD at(AX), Y15;     \
	MUL Y12, sum, sum;       \
	TESTQ CX, CX;            \
	JZ 3(PC);                \
	MASKED at(DI), Y15, Y14; \
	FMA Y14, Y13, sum;       \
	MASKED sum, Y15, at(DI)

#define STORE_RAGGED(lo, hi) \
	STORE_MASKED(lo, 0);  \
	STORE_MASKED(hi, 32); \
	NEXT_ROW

#define STORE_NARROW(lo) \
	STORE_MASKED(lo, 0); \
	NEXT_ROW

#define ZERO(a, b, c, d) VXORPD a, a, a; VXORPD b, b, b; VXORPD c, c, c; VXORPD d, d, d

#define BETA (tiles_alpha+SIZE)(DX)

// STRIP works through a strip. R14 counts the rows that are left, and Y0 to Y11 hold the sums of one tile.
// It fetches B eight rows ahead, since the processor does not foresee so long a stride.
#define STRIP \
	MOVQ t+0(FP), DX;                \
	MOVQ tiles_rows(DX), R14;        \
tile:                                \
	MOVQ tiles_aRow(DX), AX;         \
	XORQ CX, CX;                     \
	OFFSET(1, R8);                   \
	OFFSET(2, R9);                   \
	OFFSET(3, R10);                  \
	OFFSET(4, R11);                  \
	OFFSET(5, R12);                  \
	MOVQ tiles_rows(DX), SI;         \
	SUBQ R14, SI;                    \
	IMULQ AX, SI;                    \
	SHLQ $LOG_SIZE, SI;              \
	ADDQ tiles_a(DX), SI;            \
	MOVQ tiles_aCol(DX), R13;        \
	SHLQ $LOG_SIZE, R13;             \
	MOVQ tiles_b(DX), DI;            \
	MOVQ tiles_bRow(DX), BX;         \
	SHLQ $LOG_SIZE, BX;              \
	MOVQ tiles_cols(DX), CX;         \
	NEGQ CX;                         \
	LEAQ lanes<>+64(SB), AX;         \
	LEAQ (AX)(CX*SIZE), AX;          \
	MOVQ tiles_depth(DX), CX;        \
	ZERO(Y0, Y1, Y2, Y3);            \
	ZERO(Y4, Y5, Y6, Y7);            \
	ZERO(Y8, Y9, Y10, Y11);          \
	CMPQ tiles_cols(DX), $(64/SIZE); \
	JEQ full;                        \
	CMPQ tiles_cols(DX), $(32/SIZE); \
	JGT ragged;                      \
	VMOVUPD (AX), Y15;               \
narrowStep:                          \
	MASKED (DI), Y15, Y12;           \
	HALF_ROW((SI), Y0);              \
	HALF_ROW((SI)(R8*1), Y2);        \
	HALF_ROW((SI)(R9*1), Y4);        \
	HALF_ROW((SI)(R10*1), Y6);       \
	HALF_ROW((SI)(R11*1), Y8);       \
	HALF_ROW((SI)(R12*1), Y10);      \
	ADVANCE;                         \
	JNZ narrowStep;                  \
	JMP finish;                      \
ragged:                              \
	VMOVUPD 32(AX), Y15;             \
raggedStep:                          \
	VMOVUPD (DI), Y12;               \
	MASKED 32(DI), Y15, Y13;         \
	ROWS;                            \
	ADVANCE;                         \
	JNZ raggedStep;                  \
	JMP finish;                      \
	PCALIGN $32;                     \
full:                                \
	PREFETCHT0 56(DI)(BX*8);         \
	VMOVUPD (DI), Y12;               \
	VMOVUPD 32(DI), Y13;             \
	ROWS;                            \
	ADVANCE;                         \
	JNZ full;                        \
finish:                              \
	SPREAD tiles_alpha(DX), Y12;     \
	SPREAD BETA, Y13;                \
	BITS BETA, CX;                   \
	MOVQ tiles_cRow(DX), BX;         \
	SHLQ $LOG_SIZE, BX;              \
	MOVQ tiles_rows(DX), DI;         \
	SUBQ R14, DI;                    \
	IMULQ BX, DI;                    \
	ADDQ tiles_c(DX), DI;            \
	CMPQ tiles_cols(DX), $(64/SIZE); \
	JNE masked;                      \
	STORE(Y0, Y1);                   \
	STORE(Y2, Y3);                   \
	STORE(Y4, Y5);                   \
	STORE(Y6, Y7);                   \
	STORE(Y8, Y9);                   \
	STORE(Y10, Y11);                 \
	JMP tile;                        \
masked:                              \
	CMPQ tiles_cols(DX), $(32/SIZE); \
	JLE narrow;                      \
	STORE_RAGGED(Y0, Y1);            \
	STORE_RAGGED(Y2, Y3);            \
	STORE_RAGGED(Y4, Y5);            \
	STORE_RAGGED(Y6, Y7);            \
	STORE_RAGGED(Y8, Y9);            \
	STORE_RAGGED(Y10, Y11);          \
	JMP tile;                        \
narrow:                              \
	STORE_NARROW(Y0);                \
	STORE_NARROW(Y2);                \
	STORE_NARROW(Y4);                \
	STORE_NARROW(Y6);                \
	STORE_NARROW(Y8);                \
	STORE_NARROW(Y10);               \
	JMP tile;                        \
done:                                \
	VZEROUPPER;                      \
	RET

#define SIZE 8
#define LOG_SIZE 3
#define BITS MOVQ
#define SPREAD VBROADCASTSD
#define FMA VFMADD231PD
#define MUL VMULPD
#define MASKED VMASKMOVPD

// func strip(t *tiles)
TEXT ·strip(SB), NOSPLIT, $0-8
	CMPB ·hasAVX2(SB), $0
	JNE  2(PC)
	JMP  ·stripGo(SB)
	CMPB ·hasAVX512(SB), $0
	JEQ  2(PC)
	JMP  ·stripWide(SB)
	STRIP

#undef SIZE
#undef LOG_SIZE
#undef BITS
#undef SPREAD
#undef FMA
#undef MUL
#undef MASKED
#define SIZE 4
#define LOG_SIZE 2
#define BITS MOVL
#define SPREAD VBROADCASTSS
#define FMA VFMADD231PS
#define MUL VMULPS
#define MASKED VMASKMOVPS

// func stripSingle(t *singleTiles)
TEXT ·stripSingle(SB), NOSPLIT, $0-8
	CMPB ·hasAVX512(SB), $0
	JEQ  2(PC)
	JMP  ·stripSingleWide(SB)
	STRIP
