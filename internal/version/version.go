// Package version says which gmckernel this is.
package version

import (
	"fmt"
	"runtime"
)

// Number is the version of the product.
const Number = "0.1.0"

// String returns the version of the product, such as "0.1.0".
func String() string { return Number }

// Long adds what else decides a result's last bits: the Go version and the platform.
func Long() string {
	return fmt.Sprintf("gmckernel %s (%s, %s/%s)", Number, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
