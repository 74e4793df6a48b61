#include "textflag.h"

// A stub is 16 bytes: LEAQ 0(IP), R12 and a NOP; the jump; padding.
#define STUB QUAD $0x9000000000258d4c; JMP dispatch<>(SB); WORD $0xcccc; BYTE $0xcc
#include "stubs.h"

TEXT stubs<>(SB), NOSPLIT|NOFRAME, $0-0
	ALL_STUBS

// R12 is 7 bytes into a stub. Only scratch registers change, so the arguments pass through.
TEXT dispatch<>(SB), NOSPLIT|NOFRAME, $0-0
	LEAQ stubs<>(SB), R13
	SUBQ R13, R12
	SHRQ $4, R12
	LEAQ ·targets(SB), R13
	MOVQ (R13)(R12*8), DX
	MOVQ (DX), R12
	JMP  R12

TEXT ·firstStub(SB), NOSPLIT, $0-8
	LEAQ stubs<>(SB), AX
	MOVQ AX, ret+0(FP)
	RET

// The second word of a goroutine's record is the top of its stack.
TEXT ·StackUsed(SB), NOSPLIT, $0-8
	MOVQ (TLS), AX
	MOVQ 8(AX), AX
	SUBQ SP, AX
	MOVQ AX, ret+0(FP)
	RET
