#include "go_asm.h"
#include "textflag.h"

#define SYS_write      64
#define SYS_exit_group 94
#define SYS_getrlimit  163
#define RLIMIT_DATA    2
#define RLIMIT_AS      9

// SOFT_LIMIT leaves a limit in R0. One that cannot be read counts as none.
#define SOFT_LIMIT(resource) \
	MOVD $limit<>(SB), R1   \
	MOVD $-1, R0            \
	MOVD R0, (R1)           \
	MOVD $resource, R0      \
	MOVD $SYS_getrlimit, R8 \
	SVC                     \
	MOVD limit<>(SB), R0

GLOBL limit<>(SB), NOPTR, $16

// The stack holds the arguments, and stays as the kernel left it.
TEXT ·start(SB), NOSPLIT|NOFRAME, $0-0
	MOVD $·dataMessage(SB), R19
	SOFT_LIMIT(RLIMIT_DATA)
	CMP  $const_leastData, R0
	BLO  refuse

	MOVD $·addressSpaceMessage(SB), R19
	SOFT_LIMIT(RLIMIT_AS)
	CMP  $const_leastAddressSpace, R0
	BLO  refuse
	SUB  $const_gapStart, R0
	CMP  $(const_gapEnd-const_gapStart), R0
	BLO  refuse
	JMP  _rt0_arm64_linux(SB)

refuse:
	MOVD $2, R0
	MOVD 0(R19), R1
	MOVD 8(R19), R2
	MOVD $SYS_write, R8
	SVC
	MOVD $1, R0
	MOVD $SYS_exit_group, R8
	SVC
	RET
