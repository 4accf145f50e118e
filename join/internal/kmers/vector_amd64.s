// Vector forms of the portable functions in keys.go and match.go. They read and
// write whole vectors, up to one beyond the end of a slice.

#include "go_asm.h"
#include "textflag.h"

DATA lanes<>+0(SB)/8, $0x0706050403020100
GLOBL lanes<>(SB), RODATA|NOPTR, $8

#define SPREAD(value, x, y) \
	VMOVD        value, x \
	VPBROADCASTD x, y

// BEGIN_PACKING readies PACK, which appends to the R8 words at DI.
#define BEGIN_PACKING \
	XORL      R8, R8              \
	LEAQ      ·packings(SB), R9   \
	VPMOVZXBD lanes<>(SB), Y15

// LEFT_LANES sets those lanes of Y14 that are below CX.
#define LEFT_LANES \
	SPREAD(CX, X14, Y14) \
	VPCMPGTD Y15, Y14, Y14

// PACK appends the lanes of Y0 that Y1 marks.
#define PACK \
	VMOVMSKPS Y1, AX         \
	VPMOVZXBD (R9)(AX*8), Y1 \
	VPERMD    Y0, Y1, Y0     \
	VMOVDQU   Y0, (DI)(R8*4) \
	POPCNTL   AX, AX         \
	ADDQ      AX, R8

#define MIX \
	VPMULLD Y9, Y0, Y0  \
	VPSRLD  $15, Y0, Y1 \
	VPXOR   Y1, Y0, Y0

// func hashKmersAVX2(hashes []uint32, letters *byte, quartets []quartet, seed uint32)
TEXT ·hashKmersAVX2(SB), NOSPLIT, $0-60
	MOVQ hashes_base+0(FP), DI
	MOVQ hashes_len+8(FP), CX
	MOVQ letters+24(FP), SI
	MOVQ quartets_base+32(FP), R10
	MOVQ quartets_len+40(FP), R11
	MOVL seed+56(FP), AX
	SPREAD(AX, X8, Y8)
	MOVL $const_mixer, AX
	SPREAD(AX, X9, Y9)

step:
	VMOVDQA Y8, Y0
	MOVQ    R10, BX
	MOVQ    R11, DX

quartet:
	MOVQ           quartet_start(BX), AX
	VBROADCASTI128 (SI)(AX*1), Y1
	VPSHUFB        quartet_picks(BX), Y1, Y1
	VPXOR          Y1, Y0, Y0
	MIX
	ADDQ           $quartet__size, BX
	DECQ           DX
	JNZ            quartet
	MIX
	VMOVDQU        Y0, (DI)
	ADDQ           $32, DI
	ADDQ           $8, SI
	SUBQ           $8, CX
	JG             step
	VZEROUPPER
	RET

// func keepLowAVX2(keys *key, hashes []uint32, highest, place, step uint32) int
TEXT ·keepLowAVX2(SB), NOSPLIT, $0-56
	MOVQ     keys+0(FP), DI
	MOVQ     hashes_base+8(FP), SI
	MOVQ     hashes_len+16(FP), CX
	BEGIN_PACKING
	MOVL     highest+32(FP), AX
	SPREAD(AX, X8, Y8)
	MOVL     place+36(FP), AX
	SPREAD(AX, X9, Y9)
	MOVL     step+40(FP), AX
	SPREAD(AX, X10, Y10)
	VPMULLD  Y15, Y10, Y0
	VPADDD   Y0, Y9, Y9         // the places
	VPSLLD   $3, Y10, Y10
	MOVL     $const_hashMask, AX
	SPREAD(AX, X11, Y11)
	VPCMPEQD Y14, Y14, Y14

step:
	CMPQ CX, $8
	JGE  whole
	LEFT_LANES

whole:
	VMOVDQU  (SI), Y0
	VPMINUD  Y8, Y0, Y1
	VPCMPEQD Y0, Y1, Y1
	VPAND    Y14, Y1, Y1
	VPAND    Y11, Y0, Y0
	VPANDN   Y9, Y11, Y2
	VPOR     Y2, Y0, Y0
	PACK
	VPADDD   Y10, Y9, Y9
	ADDQ     $32, SI
	SUBQ     $8, CX
	JG       step
	MOVQ     R8, ret+48(FP)
	VZEROUPPER
	RET

// func keepNewAVX2(keys *key, sampled []key) int
TEXT ·keepNewAVX2(SB), NOSPLIT, $0-40
	MOVQ     keys+0(FP), DI
	MOVQ     sampled_base+8(FP), SI
	MOVQ     sampled_len+16(FP), CX
	SUBQ     $const_lookBack, CX
	BEGIN_PACKING
	VPCMPEQD Y14, Y14, Y14

step:
	CMPQ CX, $8
	JGE  whole
	LEFT_LANES

whole:
	VMOVDQU  16(SI), Y0
	VPCMPEQD (SI), Y0, Y1
	VPCMPEQD 4(SI), Y0, Y2
	VPCMPEQD 8(SI), Y0, Y3
	VPCMPEQD 12(SI), Y0, Y4
	VPOR     Y2, Y1, Y1
	VPOR     Y4, Y3, Y3
	VPOR     Y3, Y1, Y1
	VPANDN   Y14, Y1, Y1
	PACK
	ADDQ     $32, SI
	SUBQ     $8, CX
	JG       step
	MOVQ     R8, ret+32(FP)
	VZEROUPPER
	RET

// The listing keeps: SI the key, R15 how many are left, BX the directory, DX the
// postings, R13 the mask of a bucket, R10 the scan.

#define ASK_DIRECTORY(key) \
	MOVL       key, AX \
	ANDL       R13, AX \
	PREFETCHT0 (BX)(AX*4)

// ASK_POSTINGS asks for the start, the middle and the end of a bucket's vectors.
#define ASK_POSTINGS(key) \
	MOVL       key, AX            \
	ANDL       R13, AX            \
	MOVL       4(BX)(AX*4), R12   \
	MOVL       (BX)(AX*4), AX     \
	PREFETCHT0 (DX)(AX*4)         \
	SUBL       AX, R12            \
	ORL        $7, R12            \
	ADDL       AX, R12            \
	PREFETCHT0 (DX)(R12*4)        \
	ADDQ       R12, AX            \
	PREFETCHT0 (DX)(AX*2)

// func listMatchesAVX2(rows *uint32, s *scan) (listed, keysDone int)
TEXT ·listMatchesAVX2(SB), NOSPLIT, $0-32
	MOVQ   rows+0(FP), DI
	MOVQ   s+8(FP), R10
	MOVQ   scan_keys(R10), SI
	MOVQ   (scan_keys+8)(R10), R15
	MOVQ   (scan_table+table_directory)(R10), BX
	MOVQ   (scan_table+table_postings)(R10), DX
	MOVL   (scan_table+table_bucketMask)(R10), R13
	MOVL   scan_skip(R10), R14
	BEGIN_PACKING
	MOVL   $const_hashMask, AX
	SPREAD(AX, X8, Y8)
	VPBROADCASTD scan_least(R10), Y9
	VPBROADCASTD scan_places(R10), Y10
	VPBROADCASTD scan_rows(R10), Y11
	SPREAD(R13, X12, Y12)
	MOVL   $8, AX
	SPREAD(AX, X7, Y7)
	XORL   CX, CX

firstDirectory:
	ASK_DIRECTORY((SI)(CX*4))
	INCL CX
	CMPL CX, $const_keysAhead
	JL   firstDirectory
	XORL CX, CX

firstPostings:
	ASK_POSTINGS((SI)(CX*4))
	INCL CX
	CMPL CX, $(const_keysAhead/2)
	JL   firstPostings

bucket:
	ASK_DIRECTORY((4*const_keysAhead)(SI))
	ASK_POSTINGS((2*const_keysAhead)(SI))
	VPBROADCASTD (SI), Y13
	VPANDN       Y13, Y12, Y13
	VPADDD       Y9, Y13, Y13     // the least posting that matches
	MOVL         (SI), AX
	ANDL         R13, AX
	MOVL         (BX)(AX*4), R12
	MOVL         4(BX)(AX*4), CX
	LEAQ         (R12)(R14*1), R11
	MOVL         CX, R14
	SUBL         R11, R14
	SPREAD(R14, X14, Y14)         // postings left

step:
	VMOVDQU  (DX)(R11*4), Y0
	VPSUBD   Y13, Y0, Y0
	VPSRLD   $const_HashBits, Y0, Y1
	VPAND    Y8, Y0, Y0
	VPCMPGTD Y1, Y10, Y1
	VPCMPGTD Y0, Y11, Y2
	VPCMPGTD Y15, Y14, Y3
	VPAND    Y2, Y1, Y1
	VPAND    Y3, Y1, Y1
	CMPQ     R8, $const_matchesPerRound
	JGE      full
	PACK
	VPSUBD   Y7, Y14, Y14
	ADDQ     $8, R11
	CMPQ     R11, CX
	JL       step
	XORL     R14, R14
	ADDQ     $4, SI
	DECQ     R15
	JNZ      bucket

full:
	SUBL R12, R11
	MOVL R11, scan_skip(R10)
	MOVQ R8, listed+16(FP)
	MOVQ (scan_keys+8)(R10), AX
	SUBQ R15, AX
	MOVQ AX, keysDone+24(FP)
	VZEROUPPER
	RET
