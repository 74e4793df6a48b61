//go:build !linux

package run

// physicalMemory is a generous guess, on systems whose swap space grows.
func physicalMemory() uint64 { return 1 << 39 }
