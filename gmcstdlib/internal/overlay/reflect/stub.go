package reflect

import "reflect"

// These are supplied by the stub.
type (
	Type       = reflect.Type
	Value      = reflect.Value
	ValueError = reflect.ValueError
)

// TypeOf is supplied by the stub.
var TypeOf = reflect.TypeOf
