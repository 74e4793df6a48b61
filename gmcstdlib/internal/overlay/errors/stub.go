package errors

import "errors"

// As is supplied by the stub.
var As = errors.As
