#include "go_asm.h"
#include "textflag.h"

// func rankAVX2(ranks *int32, hashes *uint64, n int)
TEXT ·rankAVX2(SB), NOSPLIT, $0-24
	MOVQ ranks+0(FP), DI
	MOVQ hashes+8(FP), SI
	MOVQ n+16(FP), CX
	XORL AX, AX

step:
	VMOVDQU (SI)(AX*8), Y0
	VSHUFPS $0xdd, 32(SI)(AX*8), Y0, Y0   // the upper halves, with the middle two pairs swapped
	VPERMQ  $0xd8, Y0, Y0
	VPSRLD  $(const_rankShift-32), Y0, Y0
	VMOVDQU Y0, (DI)(AX*4)
	ADDQ    $const_lanes, AX
	CMPQ    AX, CX
	JLT     step
	VZEROUPPER
	RET

// func lesserAVX2(dst, a, b *int32, n int)
TEXT ·lesserAVX2(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ a+8(FP), SI
	MOVQ b+16(FP), DX
	MOVQ n+24(FP), CX
	XORL AX, AX

step:
	VMOVDQU (SI)(AX*4), Y0
	VPMINSD (DX)(AX*4), Y0, Y0
	VMOVDQU Y0, (DI)(AX*4)
	ADDQ    $const_lanes, AX
	CMPQ    AX, CX
	JLT     step
	VZEROUPPER
	RET

// func markLeastAVX2(marks *uint64, ranks, left, right *int32, n int)
TEXT ·markLeastAVX2(SB), NOSPLIT, $0-40
	MOVQ marks+0(FP), DI
	MOVQ ranks+8(FP), SI
	MOVQ left+16(FP), BX
	MOVQ right+24(FP), DX
	MOVQ n+32(FP), CX
	XORL AX, AX

step:
	VMOVDQU   (BX)(AX*4), Y0
	VPMINSD   (DX)(AX*4), Y0, Y0
	VPCMPGTD  (SI)(AX*4), Y0, Y0
	VMOVMSKPS Y0, R8
	MOVB      R8, (DI)
	INCQ      DI
	ADDQ      $const_lanes, AX
	CMPQ      AX, CX
	JLT       step
	VZEROUPPER
	RET
