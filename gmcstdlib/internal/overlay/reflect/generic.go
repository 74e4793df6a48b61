// Package reflect is the overlay of the standard package reflect.
package reflect

// TypeFor returns the Type of T.
func TypeFor[T any]() Type { return TypeOf(new(T)).Elem() }

// TypeAssert returns v.Interface().(T), and whether that holds.
func TypeAssert[T any](v Value) (T, bool) {
	if !v.IsValid() {
		panic(&ValueError{Method: "reflect.TypeAssert"})
	}
	if !v.CanInterface() {
		panic("reflect.TypeAssert: cannot return value obtained from unexported field or method")
	}
	value, ok := v.Interface().(T)
	return value, ok
}
