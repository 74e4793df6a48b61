package reflect

import "reflect"

// Type is supplied by the stub.
type Type = reflect.Type

// Value is supplied by the stub.
type Value = reflect.Value

// ValueError is supplied by the stub.
type ValueError = reflect.ValueError

// TypeOf is supplied by the stub.
var TypeOf = reflect.TypeOf
