package build

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmckernel/gmckernel/internal/testenv"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newBuilder(t *testing.T) *Builder {
	testenv.Command(t, "go")
	t.Setenv("GMCKERNEL_CACHE", filepath.Join(t.TempDir(), "a cache"))
	b := New()
	t.Cleanup(b.Close)
	return b
}

func compile(t *testing.T, b *Builder, source string, imports ...string) *Build {
	t.Helper()
	build, err := b.Start(Files{MainDir + "/main.go": []byte("package main\n" + source)}, imports)
	check(t, err)
	<-build.Done
	return build
}

func output(t *testing.T, name string, args ...string) string {
	t.Helper()
	out, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", name, err, out)
	}
	return strings.TrimSpace(string(out))
}

func TestBuildIgnoresTheUsersSettings(t *testing.T) {
	b := newBuilder(t)
	t.Setenv("GMCKERNEL_GO", testenv.Command(t, "go"))
	for name, value := range map[string]string{"PATH": "", "GOFLAGS": "-mod=vendor", "GOOS": "plan9", "GO111MODULE": "off"} {
		t.Setenv(name, value)
	}
	build := compile(t, b, `func main() { print("built") }`)
	check(t, build.Err)
	if got := output(t, build.Path); got != "built" {
		t.Errorf("got %q", got)
	}
	info, err := os.Stat(filepath.Dir(build.Path))
	check(t, err)
	if runtime.GOOS != "windows" && info.Mode().Perm() != 0o700 {
		t.Errorf("the cache has the mode %v", info.Mode())
	}
}

func TestFailureNamesTheCell(t *testing.T) {
	build := compile(t, newBuilder(t), "//line In[4]:1\nfunc main() { missing() }")
	if build.Err == nil || !strings.Contains(build.Err.Error(), "In[4]:1: undefined: missing") {
		t.Errorf("got %v", build.Err)
	}
}

func TestGonumNeedsOnlyItsOwnModule(t *testing.T) {
	const source = `import "gonum.org/v1/gonum/floats"; func main() { print(int(floats.Sum([]float64{1, 2}))) }`
	b := newBuilder(t)
	usual, bare := output(t, "go", "env", "GOMODCACHE"), t.TempDir()
	t.Setenv("GOMODCACHE", bare)
	if err := compile(t, b, source, "gonum.org/v1/gonum/floats").Err; err == nil || !strings.Contains(err.Error(), "go mod download gonum") {
		t.Errorf("without gonum: %v", err)
	}
	for _, dir := range []string{"gonum.org", "cache/download/gonum.org"} {
		check(t, os.RemoveAll(filepath.Join(bare, dir)))
		check(t, os.MkdirAll(filepath.Dir(filepath.Join(bare, dir)), 0o700))
		check(t, os.Symlink(filepath.Join(usual, dir), filepath.Join(bare, dir)))
	}
	build := compile(t, b, source, "gonum.org/v1/gonum/floats")
	check(t, build.Err)
	if got := output(t, build.Path); got != "3" {
		t.Errorf("got %q", got)
	}
}

func TestGonumIsTheKernels(t *testing.T) {
	for file, want := range map[string]string{"go.mod": gonum + "\n", "go.sum": gonumSums} {
		text, err := os.ReadFile(filepath.Join(testenv.Root(t), file))
		check(t, err)
		if !strings.Contains(strings.ReplaceAll(string(text), "\r", ""), want) {
			t.Errorf("%s lacks %q: update module.go", file, want)
		}
	}
}

func TestCellCodeIsNotFused(t *testing.T) {
	testenv.Command(t, "go")
	t.Setenv("GOARCH", "arm64")
	t.Chdir(t.TempDir())
	check(t, os.WriteFile("p.go", []byte("package p\nfunc F(x, y, z float64) float64 { return x*y + z }"), 0o600))
	if !strings.Contains(output(t, "go", "tool", "compile", "-S", "p.go"), "FMADD") {
		t.Fatal("the compiler does not fuse even when it may")
	}
	if code := output(t, "go", "tool", "compile", "-S", noFusion, "p.go"); strings.Contains(code, "FMADD") {
		t.Errorf("fused:\n%s", code)
	}
}

func TestTrimDropsTheLongestUnused(t *testing.T) {
	c := cache(t.TempDir())
	check(t, c.create())
	for i, key := range []string{"a", "b", "c", "d"} {
		check(t, os.WriteFile(c.worker(key), make([]byte, 100), 0o600))
		used := time.Now().Add(time.Duration(i-10) * time.Hour)
		check(t, os.Chtimes(c.worker(key), used, used))
	}
	c.touch("a")
	c.trim(250)
	kept := slices.DeleteFunc([]string{"a", "b", "c", "d"}, func(key string) bool { return !c.touch(key) })
	if !slices.Equal(kept, []string{"a", "d"}) {
		t.Errorf("kept %q", kept)
	}
}
