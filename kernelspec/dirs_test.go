package kernelspec

import (
	"path/filepath"
	"testing"
)

func TestUserDir(t *testing.T) {
	type env = map[string]string
	for _, c := range []struct {
		goos string
		env  env
		want string
	}{
		{"linux", env{"HOME": "/h"}, "/h/.local/share/jupyter"},
		{"linux", env{"HOME": "/h", "XDG_DATA_HOME": "/x"}, "/x/jupyter"},
		{"linux", env{"XDG_DATA_HOME": "/x", "JUPYTER_DATA_DIR": "/j"}, "/j"},
		{"linux", env{}, ""},
		{"darwin", env{"HOME": "/h", "XDG_DATA_HOME": "/x"}, "/h/Library/Jupyter"},
		{"darwin", env{"HOME": "/h", "JUPYTER_PLATFORM_DIRS": "Off"}, "/h/Library/Jupyter"},
		{"darwin", env{"HOME": "/h", "JUPYTER_PLATFORM_DIRS": "1"}, "/h/Library/Application Support/Jupyter"},
		{"windows", env{"APPDATA": "/a", "USERPROFILE": "/u"}, "/a/jupyter"},
		{"windows", env{"APPDATA": "/a", "LOCALAPPDATA": "/l", "JUPYTER_PLATFORM_DIRS": "1"}, "/l/Jupyter"},
		{"windows", env{"USERPROFILE": "/u"}, "/u/.jupyter/data"},
	} {
		got, err := userDir(c.goos, func(name string) string { return c.env[name] })
		if filepath.ToSlash(got) != c.want || (err != nil) != (c.want == "") {
			t.Errorf("%s %v: got %q, %v; want %q", c.goos, c.env, got, err, c.want)
		}
	}
}
