// Vector forms of the portable functions in grams.go.

#include "go_asm.h"
#include "textflag.h"

// The numbers of four lanes.
DATA fourLanes<>+0(SB)/4, $0x03020100
GLOBL fourLanes<>(SB), RODATA|NOPTR, $4

// func lineLookupsAVX2(lookups *lookup, hashes []uint64, test *lineTest)
TEXT ·lineLookupsAVX2(SB), NOSPLIT, $0-40
	MOVQ         lookups+0(FP), DI
	MOVQ         hashes_base+8(FP), SI
	MOVQ         hashes_len+16(FP), CX
	MOVQ         test+32(FP), R10
	VPBROADCASTQ lineTest_lineCount(R10), Y8
	VPBROADCASTD (lineTest_lineTable+lineTable_rowBits)(R10), Y9
	VPBROADCASTD lineTest_first(R10), Y10
	VPBROADCASTD lineTest_step(R10), Y11
	VPMOVZXBQ    fourLanes<>(SB), Y7
	VPMULLD      Y11, Y7, Y12
	VPBROADCASTD lineTest_position(R10), Y13
	VPADDD       Y13, Y12, Y12                                   // the positions
	VPSLLD       $2, Y11, Y11
	VPCMPEQD     Y13, Y13, Y13
	VPSRLD       $const_cellBits, Y13, Y13                       // belowCell

step:
	VMOVQ        CX, X1
	VPBROADCASTQ X1, Y1
	VPCMPGTQ     Y7, Y1, Y1               // the lanes before the end
	VPMASKMOVQ   (SI), Y1, Y0
	VPSRLQ       $32, Y0, Y1
	VPMULUDQ     Y8, Y1, Y1
	VPSLLD       $3, Y1, Y1               // the upper half is now the line, in buckets
	VPSRLQ       $const_hashShift, Y0, Y0
	VPSLLVD      Y9, Y0, Y0
	VPAND        Y13, Y0, Y0
	VPANDN       Y12, Y13, Y2
	VPOR         Y2, Y0, Y0
	VPOR         Y10, Y0, Y0
	VPBLENDD     $0xaa, Y1, Y0, Y0
	VMOVDQU      Y0, (DI)
	VPADDD       Y11, Y12, Y12
	ADDQ         $32, SI
	ADDQ         $32, DI
	SUBQ         $4, CX
	JG           step
	VZEROUPPER
	RET

// The scans keep: DI the rows, R8 how many, SI lookups, R10 the test, R11 the lists of lanes,
// Y8 the number of rows, Y9 the first, Y10 belowCell, Y11 a lookup's least posting, Y12 its lastCell.
#define START_SCAN \
	XORL         R8, R8                  \
	VPBROADCASTD lineTest_rows(R10), Y8  \
	VPBROADCASTD lineTest_first(R10), Y9 \
	VPCMPEQD     Y10, Y10, Y10           \
	VPSRLD       $const_cellBits, Y10, Y10

// TEST_POSTINGS leaves the set of those that match in AX, and their rows in Y0.
#define TEST_POSTINGS(postings) \
	VMOVDQU   postings, Y0 \
	VPSUBD    Y11, Y0, Y1  \
	VPAND     Y10, Y1, Y0  \
	VPCMPGTD  Y1, Y12, Y1  \
	VPCMPGTD  Y0, Y8, Y2   \
	VPAND     Y1, Y2, Y1   \
	VPADDD    Y9, Y0, Y0   \
	VMOVMSKPS Y1, AX

#define APPEND_ROWS \
	VPMOVZXBD (R11)(AX*8), Y1 \
	VPERMD    Y0, Y1, Y0      \
	VMOVDQU   Y0, (DI)(R8*4)  \
	POPCNTL   AX, AX          \
	ADDQ      AX, R8

// It asks for each line keysAhead lookups early.
// func scanLinesAVX2(rows *uint32, lookups []lookup, test *lineTest, lanes *[256][8]uint8) (matches, full int)
TEXT ·scanLinesAVX2(SB), NOSPLIT, $0-64
	MOVQ         rows+0(FP), DI
	MOVQ         lookups_base+8(FP), SI
	MOVQ         lookups_len+16(FP), CX
	MOVQ         test+32(FP), R10
	MOVQ         lanes+40(FP), R11
	MOVQ         (lineTest_lineTable+lineTable_lines)(R10), DX
	MOVQ         SI, R9
	LEAQ         (SI)(CX*8), CX
	XORL         R12, R12
	VPBROADCASTD lineTest_lastCell(R10), Y12
	START_SCAN

line:
	LEAQ         (8*const_keysAhead)(SI), AX
	CMPQ         AX, CX
	CMOVQCC      SI, AX
	MOVL         4(AX), AX
	PREFETCHT0   (DX)(AX*8)
	MOVL         4(SI), BX
	VPBROADCASTD (SI), Y11
	TEST_POSTINGS((DX)(BX*8))
	APPEND_ROWS
	TEST_POSTINGS(32(DX)(BX*8))
	ANDL         $((1<<(const_linePostings-8))-1), AX
	APPEND_ROWS
	MOVQ         (SI), AX
	MOVQ         AX, (R9)(R12*8)
	MOVL         60(DX)(BX*8), AX
	CMPL         AX, 56(DX)(BX*8)                     // a rest's first posting is below its end
	ADCQ         $0, R12
	ADDQ         $8, SI
	CMPQ         SI, CX
	JCS          line
	MOVQ         R8, matches+48(FP)
	MOVQ         R12, full+56(FP)
	VZEROUPPER
	RET

// ASK_FOR_REST asks for the first and the last line of the bucket at R13, and goes on to the next.
#define ASK_FOR_REST \
	MOVL       4(R13), AX   \
	PREFETCHT0 (DX)(AX*4)   \
	MOVL       (R13), AX    \
	PREFETCHT0 -4(DX)(AX*4) \
	ADDQ       $8, R13

// func scanRestsAVX2(rows *uint32, lookups []lookup, buckets *bucket, test *lineTest, lanes *[256][8]uint8) (matches int)
TEXT ·scanRestsAVX2(SB), NOSPLIT, $0-64
	MOVQ rows+0(FP), DI
	MOVQ lookups_base+8(FP), SI
	MOVQ lookups_len+16(FP), R9
	MOVQ buckets+32(FP), BX
	MOVQ test+40(FP), R10
	MOVQ lanes+48(FP), R11
	MOVQ (lineTest_lineTable+lineTable_rests)(R10), DX
	LEAQ (BX)(R9*8), R9
	MOVQ BX, R13
	LEAQ (8*const_bucketsAhead)(BX), R14
	START_SCAN

ask:
	CMPQ R13, R9
	JCC  bucket
	ASK_FOR_REST
	CMPQ R13, R14
	JCS  ask

bucket:
	VPBROADCASTD (SI), Y11
	VPBROADCASTD 4(SI), Y12
	MOVL         4(BX), R12
	MOVL         (BX), CX
	CMPQ         R12, CX
	JCC          next

step:
	TEST_POSTINGS((DX)(R12*4))
	APPEND_ROWS
	ADDQ $const_restStep, R12
	CMPQ R12, CX
	JCS  step

next:
	ADDQ $8, SI
	ADDQ $8, BX
	CMPQ BX, R9
	JCS  ask
	MOVQ R8, matches+56(FP)
	VZEROUPPER
	RET
