package magic

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/gmckernel/gmckernel/internal/atomicfile"
	"github.com/gmckernel/gmckernel/internal/textfile"
)

// pathArgument reads all of args as one path, so that spaces need no quotes. A leading ~ is the home folder.
func pathArgument(args string) (string, error) {
	path := unquote(args)
	if path == "" {
		return "", ErrUsage
	}
	if rest, ok := strings.CutPrefix(path, "~"); ok && (rest == "" || os.IsPathSeparator(rest[0])) {
		home, err := os.UserHomeDir()
		return home + rest, err
	}
	return path, nil
}

func unquote(s string) string {
	if n := len(s); n >= 2 && (s[0] == '"' || s[0] == '\'') && strings.IndexByte(s[1:], s[0]) == n-2 {
		return s[1 : n-1]
	}
	return s
}

func load(ctx context.Context, c Call) error {
	path, err := pathArgument(c.Args)
	if err != nil {
		return err
	}
	if strings.EqualFold(filepath.Ext(path), ".ipynb") {
		return fmt.Errorf("%s is a notebook; only Go text can be loaded", path)
	}
	code, err := textfile.Read(path)
	if err != nil {
		return err
	}
	whole, err := filepath.Abs(path)
	if err != nil {
		return err
	}
	run := c.run
	if slices.Contains(run.loading, whole) {
		return fmt.Errorf("%s loads itself", path)
	}
	run.loading = append(run.loading, whole)
	defer func() { run.loading = run.loading[:len(run.loading)-1] }()
	return passed(run.cell(ctx, Source{Name: path, Code: code}))
}

func changeFolder(_ context.Context, c Call) error {
	if c.Args == "" {
		c.Args = "~"
	}
	path, err := pathArgument(c.Args)
	if err != nil {
		return err
	}
	if path == "-" {
		if path = os.Getenv("OLDPWD"); path == "" {
			return errors.New("there is no previous folder")
		}
	}
	// The folder that we leave may have been deleted.
	old, _ := os.Getwd()
	if err := os.Chdir(path); err != nil {
		return err
	}
	now, err := os.Getwd()
	if err != nil {
		return err
	}
	fmt.Fprintln(c.Stdout, now)
	return errors.Join(os.Setenv("OLDPWD", old), os.Setenv("PWD", now))
}

var (
	envArgument = regexp.MustCompile(`^([^\s=]+)(\s*=\s*|\s+|$)(.*)$`)
	secretName  = regexp.MustCompile(`(?i)key|token|secret|passw|credential`)
)

func env(_ context.Context, c Call) error {
	if c.Args == "" {
		for _, entry := range slices.Sorted(slices.Values(os.Environ())) {
			// The list ends up in notebooks that people share.
			if name, _, _ := strings.Cut(entry, "="); secretName.MatchString(name) {
				entry = name + "=<hidden>"
			}
			fmt.Fprintln(c.Stdout, entry)
		}
		return nil
	}
	m := envArgument.FindStringSubmatch(c.Args)
	if m == nil {
		return ErrUsage
	}
	if m[2] != "" {
		return os.Setenv(m[1], unquote(m[3]))
	}
	value, ok := os.LookupEnv(m[1])
	if !ok {
		return fmt.Errorf("%s is not set", m[1])
	}
	fmt.Fprintln(c.Stdout, value)
	return nil
}

var appendFlag = regexp.MustCompile(`^(-a|--append)(\s+|$)`)

func writeFile(_ context.Context, c Call) error {
	flag := appendFlag.FindString(c.Args)
	path, err := pathArgument(c.Args[len(flag):])
	if err != nil {
		return err
	}
	text := c.part.body
	if text != "" && !strings.HasSuffix(text, "\n") {
		text += "\n"
	}
	verb := "Wrote"
	if flag == "" {
		err = atomicfile.Write(path, strings.NewReader(text), 0o666)
	} else {
		verb, err = "Appended to", appendFile(path, text)
	}
	if err == nil {
		fmt.Fprintln(c.Stdout, verb, path)
	}
	return err
}

func appendFile(path, text string) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	_, err = f.WriteString(text)
	return errors.Join(err, f.Close())
}
