#include "textflag.h"

// A stub is 16 bytes: ADR 0(PC), R26; the jump; padding.
#define STUB WORD $0x1000001a; JMP dispatch<>(SB); WORD $0; WORD $0
#include "stubs.h"

TEXT stubs<>(SB), NOSPLIT|NOFRAME, $0-0
	ALL_STUBS

// R26 is the address of a stub. Only scratch registers change, so the arguments pass through.
TEXT dispatch<>(SB), NOSPLIT|NOFRAME, $0-0
	MOVD $stubs<>(SB), R16
	SUB  R16, R26
	LSR  $1, R26
	MOVD $·targets(SB), R16
	MOVD (R16)(R26), R26
	MOVD (R26), R16
	JMP  (R16)

TEXT ·firstStub(SB), NOSPLIT, $0-8
	MOVD $stubs<>(SB), R0
	MOVD R0, ret+0(FP)
	RET

// The second word of a goroutine's record is the top of its stack.
TEXT ·StackUsed(SB), NOSPLIT, $0-8
	MOVD 8(g), R0
	MOVD RSP, R1
	SUB  R1, R0
	MOVD R0, ret+0(FP)
	RET
