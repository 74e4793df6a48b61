package lower

import (
	"go/types"
	"reflect"
	"slices"
	"strings"
	"unsafe"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/interp/internal/abi"
	"github.com/gmckernel/gmckernel/interp/internal/check"
)

var basicTypes = map[types.BasicKind]any{
	types.Bool: false, types.String: "", types.UnsafePointer: unsafe.Pointer(nil), types.UntypedNil: unsafe.Pointer(nil),
	types.Int: 0, types.Int8: int8(0), types.Int16: int16(0), types.Int32: int32(0), types.Int64: int64(0),
	types.Uint: uint(0), types.Uint8: uint8(0), types.Uint16: uint16(0), types.Uint32: uint32(0), types.Uint64: uint64(0),
	types.Uintptr: uintptr(0), types.Float32: float32(0), types.Float64: 0.0, types.Complex64: complex64(0), types.Complex128: 0i,
}

var directions = map[types.ChanDir]reflect.ChanDir{types.SendRecv: reflect.BothDir, types.SendOnly: reflect.SendDir, types.RecvOnly: reflect.RecvDir}

// Type returns the run-time form of a type.
func (l *Linker) Type(t types.Type) reflect.Type {
	t = types.Unalias(t)
	if basic, ok := t.(*types.Basic); ok {
		return reflect.TypeOf(basicTypes[types.Default(basic).(*types.Basic).Kind()])
	}
	rt, ok := l.rtypes.At(t).(reflect.Type)
	if !ok {
		rt = l.convert(t)
		l.remember(t, rt)
	}
	return rt
}

// Origin returns a type whose run-time form is rt, or nil if no cell has had use for it.
func (l *Linker) Origin(rt reflect.Type) types.Type {
	for kind, sample := range basicTypes {
		if reflect.TypeOf(sample) == rt && kind != types.UntypedNil {
			return types.Typ[kind]
		}
	}
	return l.origins[rt]
}

func (l *Linker) remember(t types.Type, rt reflect.Type) {
	l.rtypes.Set(t, rt)
	l.origins[rt] = t
}

func (l *Linker) convert(t types.Type) reflect.Type {
	switch t := t.(type) {
	case *types.Pointer:
		return reflect.PointerTo(l.Type(t.Elem()))
	case *types.Slice:
		return reflect.SliceOf(l.Type(t.Elem()))
	case *types.Array:
		return reflect.ArrayOf(int(t.Len()), l.Type(t.Elem()))
	case *types.Map:
		return reflect.MapOf(l.Type(t.Key()), l.Type(t.Elem()))
	case *types.Chan:
		return reflect.ChanOf(directions[t.Dir()], l.Type(t.Elem()))
	case *types.Signature:
		return reflect.FuncOf(l.tuple(t.Params()), l.tuple(t.Results()), t.Variadic())
	}
	if rt := compiledType(t); rt != nil {
		return rt
	}
	// A cell that is run again declares its types again. They keep their run-time form if nothing has changed.
	fingerprint := check.Fingerprint(t)
	if rt := l.byFingerprint[fingerprint]; rt != nil {
		return rt
	}
	switch t := t.(type) {
	case *types.Named:
		return l.forgeNamed(t, fingerprint)
	case *types.Struct:
		return l.forgeStruct(t, fingerprint)
	default:
		return l.forgeInterface(t.(*types.Interface), fingerprint)
	}
}

func (l *Linker) tuple(t *types.Tuple) []reflect.Type {
	list := make([]reflect.Type, t.Len())
	for i := range list {
		list[i] = l.Type(t.At(i).Type())
	}
	return list
}

// compiledType returns the form of a type that is part of the kernel, or nil.
func compiledType(t types.Type) reflect.Type {
	switch t := t.(type) {
	case *types.Named:
		if t.Obj() == types.Universe.Lookup("error") {
			return reflect.TypeFor[error]()
		}
		rt, _ := gmcstdlib.Type(t.Obj())
		return rt
	case *types.Interface:
		if t.NumMethods() == 0 {
			return reflect.TypeFor[any]()
		}
	}
	return nil
}

// compiledStruct returns the compiled type whose underlying type is t, or nil. A stub describes
// unexported fields only by their layout, so `type T pkg.S` must take its fields from that.
func compiledStruct(t types.Type) reflect.Type {
	s, ok := t.(*types.Struct)
	if !ok || s.NumFields() == 0 || gmcstdlib.Loaded(s.Field(0).Pkg()) == nil {
		return nil
	}
	scope := s.Field(0).Pkg().Scope()
	for _, name := range scope.Names() {
		if obj, ok := scope.Lookup(name).(*types.TypeName); ok && obj.Type().Underlying() == t {
			return compiledType(types.Unalias(obj.Type()))
		}
	}
	return nil
}

func (l *Linker) forgeNamed(t *types.Named, fingerprint string) reflect.Type {
	text := t.Obj().Pkg().Name() + "." + t.Obj().Name()
	if t.TypeArgs().Len() > 0 {
		var arguments []string
		for argument := range t.TypeArgs().Types() {
			arguments = append(arguments, l.Type(argument).String())
		}
		text += "[" + strings.Join(arguments, ",") + "]"
	}
	if rt := l.byFingerprint[fingerprint]; rt != nil {
		return rt // an argument led back here
	}
	draft := abi.NewDraft(text, t.Obj().Pkg().Path(), l.twin(t.Underlying()), len(l.methodsOf(t)))
	return l.complete(draft, t, fingerprint, func() {
		if compiled := compiledStruct(t.Underlying()); compiled != nil {
			draft.SetUnderlying(compiled)
		} else if s, ok := t.Underlying().(*types.Struct); ok && s.NumFields() > 0 {
			draft.SetUnderlying(abi.Struct(fieldsOf(s, l.Type), 0).Type)
		} else {
			draft.SetUnderlying(l.Type(t.Underlying()))
		}
	})
}

// complete publishes a draft, lets fill convert the types inside it, and adds the methods.
func (l *Linker) complete(draft *abi.Draft, t types.Type, fingerprint string, fill func()) reflect.Type {
	l.byFingerprint[fingerprint] = draft.Type
	l.remember(t, draft.Type)
	pointer := types.NewPointer(t)
	var pointerDraft *abi.Draft
	if n := len(l.methodsOf(pointer)); n > 0 {
		pointerDraft = draft.Pointer(n)
	}
	fill()
	if pointerDraft == nil {
		return draft.Type
	}
	onPointer, entries := l.methodTable(pointer)
	pointerDraft.SetMethods(onPointer)
	onValue, _ := l.methodTable(t)
	for i, m := range onValue {
		if !abi.IsDirect(draft.Type) {
			onValue[i].ViaInterface = entries[m.PkgPath+"."+m.Name]
		}
	}
	draft.SetMethods(onValue)
	return draft.Type
}

// methodsOf returns the methods that t's table lists. The unexported ones of compiled types are out of reach.
func (l *Linker) methodsOf(t types.Type) []*types.Selection {
	if types.IsInterface(t) {
		return nil
	}
	return slices.DeleteFunc(slices.Collect(l.program.MethodSets.MethodSet(t).Methods()), func(s *types.Selection) bool {
		return !s.Obj().Exported() && s.Obj().Pkg().Path() != "main"
	})
}

func (l *Linker) methodTable(receiver types.Type) ([]abi.Method, map[string]abi.Entry) {
	var table []abi.Method
	entries := map[string]abi.Entry{}
	for _, selection := range l.methodsOf(receiver) {
		signature := selection.Type().(*types.Signature)
		m := l.describeMethod(selection.Obj(), signature)
		full := reflect.FuncOf(slices.Insert(l.tuple(signature.Params()), 0, l.Type(receiver)), l.tuple(signature.Results()), signature.Variadic())
		entry, err := abi.NewEntry(l.Machine.MethodEntry(l.method(receiver, selection.Obj().(*types.Func)).Func, full))
		if err != nil {
			panic(err)
		}
		m.ViaValue, m.ViaInterface, entries[m.PkgPath+"."+m.Name] = entry, entry, entry
		table = append(table, m)
	}
	return table, entries
}

func (l *Linker) describeMethod(obj types.Object, signature types.Type) abi.Method {
	m := abi.Method{Name: obj.Name(), Type: l.Type(signature)}
	if !obj.Exported() {
		m.PkgPath = obj.Pkg().Path()
	}
	return m
}

func fieldsOf(s *types.Struct, convert func(types.Type) reflect.Type) []reflect.StructField {
	fields := make([]reflect.StructField, s.NumFields())
	for i := range fields {
		f := s.Field(i)
		fields[i] = reflect.StructField{Name: f.Name(), Type: convert(f.Type()), Tag: reflect.StructTag(s.Tag(i)), Anonymous: f.Embedded()}
		if !f.Exported() {
			fields[i].PkgPath = f.Pkg().Path()
		}
	}
	return fields
}

func (l *Linker) forgeStruct(t *types.Struct, fingerprint string) reflect.Type {
	fields := fieldsOf(t, l.Type)
	if !slices.ContainsFunc(fields, func(f reflect.StructField) bool { return f.Anonymous || f.Name == "_" }) {
		return reflect.StructOf(fields) // which is identical to a compiled type of the same fields
	}
	if rt := l.byFingerprint[fingerprint]; rt != nil {
		return rt // a field led back here
	}
	return l.complete(abi.Struct(fields, len(l.methodsOf(t))), t, fingerprint, func() {})
}

func (l *Linker) forgeInterface(t *types.Interface, fingerprint string) reflect.Type {
	var methods []abi.Method
	for m := range t.Methods() {
		methods = append(methods, l.describeMethod(m, m.Type()))
	}
	if l.byFingerprint[fingerprint] == nil { // a method may have led back here
		l.byFingerprint[fingerprint] = abi.Interface(methods)
	}
	return l.byFingerprint[fingerprint]
}

// twin returns a type that is laid out and compared as t is, without following any reference.
func (l *Linker) twin(t types.Type) reflect.Type {
	if rt := compiledType(types.Unalias(t)); rt != nil {
		return rt
	}
	switch u := t.Underlying().(type) {
	case *types.Pointer:
		return reflect.TypeFor[*byte]()
	case *types.Slice:
		return reflect.TypeFor[[]byte]()
	case *types.Map:
		return reflect.TypeFor[map[int]int]()
	case *types.Chan:
		return reflect.TypeFor[chan int]()
	case *types.Interface:
		if u.NumMethods() == 0 {
			return reflect.TypeFor[any]()
		}
		return reflect.TypeFor[error]()
	case *types.Signature:
		ints := func(t *types.Tuple) []reflect.Type {
			return slices.Repeat([]reflect.Type{reflect.TypeFor[int]()}, t.Len())
		}
		return reflect.FuncOf(ints(u.Params()), ints(u.Results()), false)
	case *types.Array:
		return reflect.ArrayOf(int(u.Len()), l.twin(u.Elem()))
	case *types.Struct:
		if compiled := compiledStruct(u); compiled != nil {
			return compiled
		}
		if u.NumFields() == 0 {
			return reflect.TypeFor[struct{}]()
		}
		return abi.Struct(fieldsOf(u, l.twin), 0).Type
	default:
		return l.Type(u)
	}
}
