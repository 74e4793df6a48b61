package gmcstdlib

import (
	"go/types"
	"io/fs"
	"reflect"
	"runtime"
	"strings"
	"testing"
)

// TestEveryPackageMatchesItsCompiledForm loads the whole catalog, and checks what the interpreter
// relies on: each declaration of a stub has a compiled twin of the same layout.
func TestEveryPackageMatchesItsCompiledForm(t *testing.T) {
	for _, path := range Paths() {
		if _, err := Import(path); err != nil {
			t.Error(err)
		}
	}
	checked := 0
	for _, value := range loaded.Range {
		scope := value.(*Package).Types.Scope()
		for _, name := range scope.Names() {
			obj := scope.Lookup(name)
			if strings.HasSuffix(Fset.Position(obj.Pos()).Filename, "/stub.go") {
				checkTwin(t, obj)
				checked++
			}
		}
	}
	if checked < 5000 {
		t.Errorf("only %d declarations were checked", checked)
	}
}

func checkTwin(t *testing.T, obj types.Object) {
	switch obj := obj.(type) {
	case *types.Func:
		v, ok := Value(obj)
		if sig := obj.Signature(); !ok || v.Type().NumIn() != sig.Params().Len() || v.Type().NumOut() != sig.Results().Len() {
			t.Errorf("%v is compiled as %v", obj, v)
		}
	case *types.Var:
		if v, ok := Value(obj); !ok {
			t.Errorf("%v has no compiled form", obj)
		} else {
			checkLayout(t, obj, v.Type().Elem())
		}
	case *types.TypeName:
		compiled, ok := Type(obj)
		if !ok || !obj.IsAlias() && (compiled.Name() != obj.Name() || compiled.PkgPath() != obj.Pkg().Path()) {
			t.Errorf("%s.%s is compiled as %v", obj.Pkg().Path(), obj.Name(), compiled)
			return
		}
		checkLayout(t, obj, compiled)
	}
}

func checkLayout(t *testing.T, obj types.Object, compiled reflect.Type) {
	sizes := types.SizesFor("gc", runtime.GOARCH)
	if size := sizes.Sizeof(obj.Type()); size != int64(compiled.Size()) || types.Comparable(obj.Type()) != compiled.Comparable() {
		t.Errorf("%s.%s: size %d, comparable %t; compiled %d, %t", obj.Pkg().Path(), obj.Name(),
			size, types.Comparable(obj.Type()), compiled.Size(), compiled.Comparable())
	}
}

func TestConstantsAreExact(t *testing.T) {
	for _, c := range []struct{ path, name, want string }{
		{"math", "MaxUint64", "18446744073709551615"},
		{"math", "Pi", "314159265358979323846264338327950288419716939937510582097494459/100000000000000000000000000000000000000000000000000000000000000"},
		{"runtime", "GOOS", `"` + runtime.GOOS + `"`},
		{"time", "Second", "1000000000"},
	} {
		pkg, err := Import(c.path)
		if err != nil {
			t.Fatal(err)
		}
		if got := pkg.Types.Scope().Lookup(c.name).(*types.Const).Val().ExactString(); got != c.want {
			t.Errorf("%s.%s = %s, want %s", c.path, c.name, got, c.want)
		}
	}
}

func TestRefusalsSayWhatIsAvailable(t *testing.T) {
	for path, want := range map[string]string{
		"example.com/lib":                   "gonum.org/v1/gonum/{floats,",
		"json":                              `did you mean "encoding/json"`,
		"syscall":                           "differs on every platform",
		"testing/quick":                     "only under go test",
		"internal/bytealg":                  "not available",
		ownPrefix + "internal/overlay/host": "not available",
	} {
		if _, err := Import(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Import(%q) = %v, want %q in it", path, err, want)
		}
	}
	if reason, ok := Unsupported("runtime", "AddCleanup"); !ok || !strings.Contains(reason, "generic") {
		t.Errorf("runtime.AddCleanup: %q, %t", reason, ok)
	}
}

func TestPreloadedPackagesHaveTheirNames(t *testing.T) {
	for name, path := range Preloaded() {
		if pkg, err := Import(path); err != nil || pkg.Types.Name() != name {
			t.Errorf("%s (%s): %v", name, path, err)
		}
	}
}

func TestSourceLeavesOutTests(t *testing.T) {
	if _, err := fs.Stat(Source(), "gmc/paper.go"); err != nil {
		t.Error(err)
	}
	err := fs.WalkDir(Source(), ".", func(name string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(name, "_test.go") || strings.Contains(name, "testdata") {
			t.Errorf("%s is listed", name)
		}
		return err
	})
	if err != nil {
		t.Error(err)
	}
}

func TestDoc(t *testing.T) {
	for _, c := range []struct{ path, name, want string }{
		{"math", "Sqrt", "square root"},
		{"strings", "Builder.Len", "accumulated bytes"},
		{"builtin", "append", "end of a slice"},
		{gonumPrefix + "mat", "NewDense", "matrix"},
		{plotPath + "/vg", "", "Package vg"},
		{ownPrefix + "gmc", "Options.Seed", "eed"},
	} {
		if got := Doc(c.path, c.name).Comment; !strings.Contains(got, c.want) {
			t.Errorf("%s %s: %q", c.path, c.name, got)
		}
	}
}

func TestDocWithoutGo(t *testing.T) {
	original := installedSource
	installedSource = func(string) fs.FS { return nil }
	defer func() { installedSource = original }()
	if Doc("maps", "Clone").Comment == "" || Doc(ownPrefix+"bench", "").Comment == "" || Doc("sort", "Ints").Comment != "" {
		t.Error("only overlays and the project's packages have comments without Go")
	}
}
