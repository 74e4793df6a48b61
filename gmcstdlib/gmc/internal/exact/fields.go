package exact

import (
	"reflect"
	"sync"
)

// layouts maps a struct type to its []reflect.StructField that are stored.
var layouts sync.Map

// fieldsOf returns the exported fields of a struct, but for functions.
func fieldsOf(v reflect.Value) []member {
	layout, known := layouts.Load(v.Type())
	if !known {
		var fields []reflect.StructField
		for field := range v.Type().Fields() {
			if field.IsExported() && field.Type.Kind() != reflect.Func {
				fields = append(fields, field)
			}
		}
		layout, _ = layouts.LoadOrStore(v.Type(), fields)
	}
	fields := layout.([]reflect.StructField)
	members := make([]member, len(fields))
	for i := range fields {
		members[i] = member{fields[i].Name, v.Field(fields[i].Index[0])}
	}
	return members
}
