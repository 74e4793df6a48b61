//go:build !amd64 && !arm64

package abi

import "unsafe"

// Verify refuses these processors. The declarations let the rest of the module build.
const stubCount, stubSize = 0, 0

func firstStub() unsafe.Pointer { return nil }

// StackUsed is not known here.
func StackUsed() uintptr { return 0 }
