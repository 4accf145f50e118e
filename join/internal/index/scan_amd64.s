// Vector forms of the portable functions in scan.go and diagonal.go.

#include "go_asm.h"
#include "textflag.h"

DATA lanes<>+0(SB)/8, $0x0706050403020100
GLOBL lanes<>(SB), RODATA|NOPTR, $8

// func prefetchEach(table, keys []uint64, shift uint)
TEXT ·prefetchEach(SB), NOSPLIT, $0-56
	MOVQ  table_base+0(FP), DI
	MOVQ  keys_base+24(FP), SI
	MOVQ  keys_len+32(FP), DX
	MOVQ  shift+48(FP), CX
	TESTQ DX, DX
	JZ    done

next:
	MOVQ       (SI), AX
	SHRQ       CX, AX
	PREFETCHT0 (DI)(AX*8)
	ADDQ       $8, SI
	DECQ       DX
	JNZ        next

done:
	RET

// ASK_FOR_SLOT asks for that of a key further on from SI, and for the next, where its bucket ends.
#define ASK_FOR_SLOT(key) \
	SHRXQ      R9, (8*(const_keysAhead+key))(SI), AX \
	PREFETCHT0 (DX)(AX*8)                            \
	PREFETCHT0 8(DX)(AX*8)

// func filterKeysAVX512(kept *lookup, keys []Key, directory *slot, shift uint, mask, step uint64) int
TEXT ·filterKeysAVX512(SB), NOSPLIT, $0-72
	MOVQ         kept+0(FP), DI
	MOVQ         keys_base+8(FP), SI
	MOVQ         keys_len+16(FP), CX
	MOVQ         directory+32(FP), DX
	MOVQ         shift+40(FP), R9
	VPBROADCASTQ R9, Z8
	VPBROADCASTQ mask+48(FP), Z9
	VPBROADCASTQ step+56(FP), Z10
	VPMOVZXBQ    lanes<>(SB), Z11
	VPMULUDQ     Z10, Z11, Z11     // the positions
	VPSLLQ       $3, Z10, Z10
	MOVL         $1, AX
	VPBROADCASTQ AX, Z12
	XORL         R8, R8
	MOVL         $0xff, BX

step:
	CMPQ CX, $(const_keysAhead+8)
	JLT  nearEnd
	ASK_FOR_SLOT(0)
	ASK_FOR_SLOT(1)
	ASK_FOR_SLOT(2)
	ASK_FOR_SLOT(3)
	ASK_FOR_SLOT(4)
	ASK_FOR_SLOT(5)
	ASK_FOR_SLOT(6)
	ASK_FOR_SLOT(7)

nearEnd:
	CMPQ CX, $8
	JGE  load
	MOVL $1, BX
	SHLL CX, BX
	DECL BX

load:
	KMOVB         BX, K1
	VMOVDQU64.Z   (SI), K1, Z0
	VPSRLVQ       Z8, Z0, Z1
	VPXORQ        Z2, Z2, Z2
	VPGATHERQQ    (DX)(Z1*8), K1, Z2
	VPSRLQ        $const_hashShift, Z0, Z3
	VPSRLQ        $5, Z3, Z4
	VPRORVD       Z3, Z2, Z3               // a rotation takes its count modulo 32
	VPRORVD       Z4, Z2, Z4
	VPANDQ        Z3, Z4, Z4
	VPTESTMQ      Z12, Z4, K2
	VPTERNLOGQ    $0xea, Z11, Z9, Z0       // key&mask | position
	VPCOMPRESSQ   Z0, K2, Z0
	VMOVDQU64     Z0, (DI)(R8*8)
	KMOVB         K2, AX
	POPCNTL       AX, AX
	ADDQ          AX, R8
	VPADDQ        Z10, Z11, Z11
	ADDQ          $64, SI
	SUBQ          $8, CX
	JG            step
	MOVQ          R8, ret+64(FP)
	VZEROUPPER
	RET

// KEEP_IF_PRESENT is one turn of portableFilterKeys, for the key at SI.
#define KEEP_IF_PRESENT \
	MOVQ  (SI), AX                    \
	SHRXQ R9, AX, BX                  \
	MOVL  (DX)(BX*8), BX              \
	RORXQ $const_hashShift, AX, R13   \
	RORXQ $(const_hashShift+5), AX, R14 \
	SHRXL R13, BX, R13                \
	SHRXL R14, BX, R14                \
	ANDQ  R10, AX                     \
	ORQ   R12, AX                     \
	MOVQ  AX, (DI)(R8*8)              \
	ANDL  R14, R13                    \
	ANDL  $1, R13                     \
	ADDQ  R13, R8                     \
	ADDQ  R11, R12                    \
	ADDQ  $8, SI                      \
	DECQ  CX

// Without a fast gather, plain loads do best, each asked for keysAhead turns early.
// func filterKeysBMI2(kept *lookup, keys []Key, directory *slot, shift uint, mask, step uint64) int
TEXT ·filterKeysBMI2(SB), NOSPLIT, $0-72
	MOVQ kept+0(FP), DI
	MOVQ keys_base+8(FP), SI
	MOVQ keys_len+16(FP), CX
	MOVQ directory+32(FP), DX
	MOVQ shift+40(FP), R9
	MOVQ mask+48(FP), R10
	MOVQ step+56(FP), R11
	XORL R8, R8
	XORL R12, R12
	CMPQ CX, $const_keysAhead
	JLE  last

next:
	ASK_FOR_SLOT(0)
	KEEP_IF_PRESENT
	CMPQ CX, $const_keysAhead
	JG   next

last:
	KEEP_IF_PRESENT
	JNZ  last
	MOVQ R8, ret+64(FP)
	RET

// The scans keep: DI what they append, R8 how many, SI lookups, R9 how many are left,
// BX buckets, DX postings, R10 the test, R13 the mask of a tag.

// OPEN_BUCKET leaves the lookup's least posting in AX, its width in R14, its
// postings at R11, and their number in CX.
#define OPEN_BUCKET \
	MOVQ    (SI), R12                   \
	MOVQ    R12, AX                     \
	SHLQ    $const_positionShift, AX    \
	ANDQ    R13, R12                    \
	ADDQ    R12, AX                     \
	ADDQ    postingTest_least(R10), AX  \
	MOVQ    postingTest_width(R10), R14 \
	MOVL    (BX), CX                    \
	MOVL    4(BX), R11                  \
	SUBQ    R11, CX                     \
	LEAQ    (DX)(R11*8), R11

// KEEP_LIVE clears the bits of AX for lanes past the bucket's end.
#define KEEP_LIVE \
	MOVL    $8, R12    \
	CMPQ    CX, R12    \
	CMOVQLT CX, R12    \
	XORL    R14, R14   \
	BTSL    R12, R14   \
	DECL    R14        \
	ANDL    R14, AX

// NEXT_BUCKET first asks for the start of a later one: two cache lines, and a third
// if it has more than a line's postings. Near the end, that is the last bucket again.
#define NEXT_BUCKET \
	LEAQ       -1(R9), AX               \
	MOVL       $const_bucketsAhead, R12 \
	CMPQ       AX, R12                  \
	CMOVQGT    R12, AX                  \
	MOVL       4(BX)(AX*8), R11         \
	PREFETCHT0 (DX)(R11*8)              \
	PREFETCHT0 56(DX)(R11*8)            \
	LEAQ       8(R11), R12              \
	CMPL       (BX)(AX*8), R12          \
	CMOVQHI    R12, R11                 \
	PREFETCHT0 56(DX)(R11*8)            \
	ADDQ       $8, SI                   \
	ADDQ       $8, BX                   \
	DECQ       R9                       \
	JNZ        bucket

// func scanRowsAVX512(rows *uint32, lookups []lookup, buckets *bucket, postings *posting, test *postingTest) int
TEXT ·scanRowsAVX512(SB), NOSPLIT, $0-64
	MOVQ         rows+0(FP), DI
	MOVQ         lookups_base+8(FP), SI
	MOVQ         lookups_len+16(FP), R9
	MOVQ         buckets+32(FP), BX
	MOVQ         postings+40(FP), DX
	MOVQ         test+48(FP), R10
	MOVQ         $const_tagMask, R13
	XORL         R8, R8
	VPBROADCASTQ postingTest_rows(R10), Z8
	VPSLLQ       $(64-const_positionShift), Z8, Z8
	MOVL         $const_rowMask, AX
	VPBROADCASTQ AX, Z9

bucket:
	OPEN_BUCKET
	VPBROADCASTQ AX, Z10
	VPBROADCASTQ R14, Z11

step:
	VMOVDQU64   (R11), Z0
	VPSUBQ      Z10, Z0, Z1
	VPSLLQ      $(64-const_positionShift), Z1, Z2
	VPSRLQ      $const_positionShift, Z1, Z1
	VPCMPUQ     $1, Z8, Z2, K1
	VPCMPUQ     $1, Z11, Z1, K1, K1
	VPANDQ      Z9, Z0, Z0
	VPCOMPRESSQ Z0, K1, Z0
	VPMOVQD     Z0, Y0
	VMOVDQU     Y0, (DI)(R8*4)
	KMOVB       K1, AX
	KEEP_LIVE
	POPCNTL     AX, AX
	ADDQ        AX, R8
	ADDQ        $64, R11
	SUBQ        $8, CX
	JG          step
	NEXT_BUCKET
	MOVQ        R8, ret+56(FP)
	VZEROUPPER
	RET

// func scanRowsAVX2(rows *uint32, lookups []lookup, buckets *bucket, postings *posting, test *postingTest, packings *[16][8]uint32) int
TEXT ·scanRowsAVX2(SB), NOSPLIT, $0-72
	MOVQ         rows+0(FP), DI
	MOVQ         lookups_base+8(FP), SI
	MOVQ         lookups_len+16(FP), R9
	MOVQ         buckets+32(FP), BX
	MOVQ         postings+40(FP), DX
	MOVQ         test+48(FP), R10
	MOVQ         $const_tagMask, R13
	XORL         R8, R8
	VPBROADCASTQ postingTest_rows(R10), Y8
	VPCMPEQD     Y9, Y9, Y9
	VPSRLQ       $(64-const_positionShift), Y9, Y12
	VPSRLQ       $(64-const_rowBits), Y9, Y9

bucket:
	OPEN_BUCKET
	VMOVQ        AX, X10
	VPBROADCASTQ X10, Y10
	VMOVQ        R14, X11
	VPBROADCASTQ X11, Y11

step:
	VMOVDQU   (R11), Y0
	VPSUBQ    Y10, Y0, Y1
	VPAND     Y12, Y1, Y2
	VPSRLQ    $const_positionShift, Y1, Y1
	VPSUBQ    Y8, Y2, Y2
	VPSUBQ    Y11, Y1, Y1
	VPAND     Y1, Y2, Y1
	VMOVMSKPD Y1, AX
	KEEP_LIVE
	VPAND     Y9, Y0, Y0
	POPCNTL   AX, R12
	SHLL      $5, AX
	ADDQ      packings+56(FP), AX
	VMOVDQU   (AX), Y1
	VPERMD    Y0, Y1, Y0
	VMOVDQU   X0, (DI)(R8*4)
	ADDQ      R12, R8
	ADDQ      $32, R11
	SUBQ      $4, CX
	JG        step
	NEXT_BUCKET
	MOVQ      R8, ret+64(FP)
	VZEROUPPER
	RET

// func scanMatchesAVX2(matches *match, lookups []lookup, buckets *bucket, postings *posting, test *matchTest, packings *[16][8]uint32) int
TEXT ·scanMatchesAVX2(SB), NOSPLIT, $0-72
	MOVQ         matches+0(FP), DI
	MOVQ         lookups_base+8(FP), SI
	MOVQ         lookups_len+16(FP), R9
	MOVQ         buckets+32(FP), BX
	MOVQ         postings+40(FP), DX
	MOVQ         test+48(FP), R10
	MOVQ         matchTest_first(R10), R13
	ADDQ         matchTest_rows(R10), R13
	XORL         R8, R8
	VPBROADCASTQ matchTest_first(R10), Y5
	VPBROADCASTQ matchTest_origin(R10), Y6
	VPBROADCASTQ matchTest_coarseness(R10), Y7
	VPBROADCASTQ matchTest_rows(R10), Y8
	VPCMPEQD     Y9, Y9, Y9
	VPSRLQ       $(64-const_positionShift), Y9, Y12
	VPSRLQ       $const_positionShift, Y9, Y13      // the mask of a lookup's position
	VPSRLQ       $(64-const_rowBits), Y9, Y9
	VPSLLQ       $const_rowBits, Y9, Y14            // that of a tag

bucket:
	VPBROADCASTQ (SI), Y11
	VPAND        Y14, Y11, Y10
	VPADDQ       Y5, Y10, Y10    // the least posting that matches
	VPAND        Y13, Y11, Y11
	VPADDQ       Y6, Y11, Y11    // the offset in the probe
	MOVL         (BX), CX
	MOVL         4(BX), R11
	SUBQ         R11, CX
	LEAQ         (DX)(R11*8), R11

step:
	VMOVDQU   (R11), Y0
	VPSUBQ    Y10, Y0, Y1
	VPAND     Y12, Y1, Y1
	VPSUBQ    Y8, Y1, Y1
	VMOVMSKPD Y1, AX
	KEEP_LIVE
	VPSRLQ    $const_positionShift, Y0, Y2
	VPSLLVQ   Y7, Y2, Y2
	VPAND     Y9, Y0, Y0
	VPSLLQ    $const_matchRowShift, Y0, Y0
	VPADDQ    Y11, Y0, Y0
	VPSUBQ    Y2, Y0, Y0
	POPCNTL   AX, R12
	SHLL      $5, AX
	ADDQ      packings+56(FP), AX
	VMOVDQU   (AX), Y1
	VPERMD    Y0, Y1, Y0
	VMOVDQU   Y0, (DI)(R8*8)
	ADDQ      R12, R8
	MOVL      24(R11), AX           // rows rise, so past the last wanted one the bucket is done
	ANDL      $const_rowMask, AX
	XORL      R12, R12
	CMPQ      AX, R13
	CMOVQCC   R12, CX
	ADDQ      $32, R11
	SUBQ      $4, CX
	JG        step
	NEXT_BUCKET
	MOVQ      R8, ret+64(FP)
	VZEROUPPER
	RET
