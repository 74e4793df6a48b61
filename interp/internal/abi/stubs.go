//go:build amd64 || arm64

package abi

import "unsafe"

const (
	stubCount = 1 << 15
	stubSize  = 16
)

func firstStub() unsafe.Pointer

// StackUsed returns the bytes of stack that this goroutine is using.
func StackUsed() uintptr
