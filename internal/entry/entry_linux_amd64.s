#include "go_asm.h"
#include "textflag.h"

#define SYS_write      1
#define SYS_getrlimit  97
#define SYS_exit_group 231
#define RLIMIT_DATA    2
#define RLIMIT_AS      9

// SOFT_LIMIT leaves a limit in AX. One that cannot be read counts as none.
#define SOFT_LIMIT(resource) \
	MOVQ    $resource, DI      \
	LEAQ    limit<>(SB), SI    \
	MOVQ    $-1, (SI)          \
	MOVQ    $SYS_getrlimit, AX \
	SYSCALL                    \
	MOVQ    (SI), AX

GLOBL limit<>(SB), NOPTR, $16

// The stack holds the arguments, and stays as the kernel left it.
TEXT ·start(SB), NOSPLIT|NOFRAME, $0-0
	LEAQ ·dataMessage(SB), BX
	SOFT_LIMIT(RLIMIT_DATA)
	CMPQ AX, $const_leastData
	JLO  refuse

	LEAQ ·addressSpaceMessage(SB), BX
	SOFT_LIMIT(RLIMIT_AS)
	CMPQ AX, $const_leastAddressSpace
	JLO  refuse
	SUBQ $const_gapStart, AX
	CMPQ AX, $(const_gapEnd-const_gapStart)
	JLO  refuse
	JMP  _rt0_amd64_linux(SB)

refuse:
	MOVQ $2, DI
	MOVQ 0(BX), SI
	MOVQ 8(BX), DX
	MOVQ $SYS_write, AX
	SYSCALL
	MOVQ $1, DI
	MOVQ $SYS_exit_group, AX
	SYSCALL
	RET
