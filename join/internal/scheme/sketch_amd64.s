#include "go_asm.h"
#include "textflag.h"

// func pruneByPairs(rows []uint32, sketches *uint64, probe []uint64, mostDiffering int) (kept int)
TEXT ·pruneByPairs(SB), NOSPLIT, $0-72
	MOVQ rows_base+0(FP), SI
	MOVQ rows_len+8(FP), CX
	MOVQ sketches+24(FP), DX
	MOVQ probe_base+32(FP), BX
	MOVQ probe_len+40(FP), R9
	MOVQ mostDiffering+56(FP), R10
	SHLQ $3, R9                    // the bytes of a sketch
	LEAQ (SI)(CX*4), CX
	MOVQ SI, DI
	MOVQ SI, R14                   // the next row to ask for
	XORL R8, R8

ask:
	CMPQ       R14, CX
	JCC        row
	MOVL       (R14), AX
	IMULQ      R9, AX
	PREFETCHT0 (DX)(AX*1)
	ADDQ       $4, R14
	LEAQ       (4*const_sketchesAhead)(SI), AX
	CMPQ       R14, AX
	JCS        ask

row:
	MOVL  (SI), R11
	MOVL  R11, (DI)(R8*4)
	IMULQ R9, R11
	ADDQ  DX, R11
	MOVQ  R9, R12
	MOVQ  R10, R13        // the bits that may still differ

pair:
	MOVQ    -8(R11)(R12*1), AX
	XORQ    -8(BX)(R12*1), AX
	POPCNTQ AX, AX
	SUBQ    AX, R13
	MOVQ    -16(R11)(R12*1), AX
	XORQ    -16(BX)(R12*1), AX
	POPCNTQ AX, AX
	SUBQ    AX, R13
	SUBQ    $16, R12
	JNZ     pair
	SARQ    $63, R13
	LEAQ    1(R8)(R13*1), R8
	ADDQ    $4, SI
	CMPQ    SI, CX
	JCS     ask
	MOVQ    R8, kept+64(FP)
	RET
