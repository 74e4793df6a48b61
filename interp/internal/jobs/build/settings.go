package build

import (
	"runtime"
	"runtime/debug"
	"sync"
)

// noFusion stops the compiler from turning x*y+z into one instruction, as it does on arm64.
// The interpreter rounds after each operation.
const noFusion = "-d=fmahash=qn"

// settings are the flags and environment of a build.
type settings struct{ flags, env []string }

// hostSettings makes the worker's library code the same as the kernel's, whatever the user's
// environment says, so that the two round alike.
var hostSettings = sync.OnceValue(func() settings {
	s := settings{
		// Compiler flags without a pattern apply to package main alone.
		flags: []string{"-buildvcs=false", "-ldflags=-s -w", "-gcflags=-dwarf=false " + noFusion},
		env: []string{
			"GOOS=" + runtime.GOOS, "GOARCH=" + runtime.GOARCH, "CGO_ENABLED=0", "GOEXPERIMENT=",
			"GOFLAGS=-mod=readonly", "GO111MODULE=on", "GOWORK=off", "GOPROXY=off",
			"GOGC=400", // the compiler and linker are short-lived
		},
	}
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return s
	}
	for _, setting := range info.Settings {
		switch setting.Key {
		case "GO386", "GOAMD64", "GOARM", "GOARM64", "GOPPC64", "GORISCV64", "GOEXPERIMENT":
			s.env = append(s.env, setting.Key+"="+setting.Value)
		case "-trimpath":
			s.flags = append(s.flags, "-trimpath="+setting.Value)
		}
	}
	return s
})
