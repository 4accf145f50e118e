#include "textflag.h"

// func AskFor(letters []byte)
TEXT ·AskFor(SB), NOSPLIT, $0-24
	MOVQ    letters_base+0(FP), SI
	MOVQ    letters_len+8(FP), CX
	MOVQ    $768, AX               // of a longer burst, much would be dropped
	CMPQ    CX, AX
	CMOVQGT AX, CX
	ADDQ    SI, CX
	ANDQ    $-64, SI

line:
	PREFETCHT0 (SI)
	ADDQ       $64, SI
	CMPQ       SI, CX
	JLT        line
	RET
