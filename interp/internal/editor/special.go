package editor

import (
	"cmp"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/gmckernel/gmckernel/gmcstdlib"
	"github.com/gmckernel/gmckernel/interp/internal/magic"
)

// maxPaths is the most files that one completion lists.
const maxPaths = 1000

var (
	magicName    = regexp.MustCompile(`^%%?\w*$`)
	shellCommand = regexp.MustCompile(`^!(\w*)(\s|\.?/|\.\./|~)`)
)

// specialLine returns the cursor's line, from its first mark up to the cursor, unless the cursor is in Go.
// Text is the code with all but Go blanked.
func (e Editor) specialLine(code, text string, cursor int) (line string, ok bool) {
	line = strings.TrimLeft(code[lineStart(code, cursor):cursor], " \t")
	at := cursor - len(line)
	if strings.IndexAny(line, "%!?") != 0 {
		return "", false
	}
	if before := scan(text[:at]); len(before.levels) > 1 || !before.canEnd || before.spansLines {
		return "", false
	}
	switch name, _, hasArguments := strings.Cut(line, " "); line[0] {
	case '!':
		m := shellCommand.FindStringSubmatch(line)
		return line, m != nil && (text[at] == ' ' || e.Env.Lookup(m[1]) == nil)
	case '%':
		return line, !hasArguments || name != "%time" && name != "%timeit"
	}
	return line, true
}

// completeSpecial completes a magic, a shell command or a request for help. Start counts from the line's mark.
func (e Editor) completeSpecial(line string) (matches []Match, start int) {
	if magicName.MatchString(line) {
		for _, m := range e.Magics {
			// As in IPython, one % also finds the cell magics.
			if strings.HasPrefix(m.Spelling(), line) || m.Cell && strings.HasPrefix(m.Spelling(), "%"+line) {
				matches = append(matches, Match{m.Spelling(), "magic", m.Usage})
			}
		}
		return matches, 0
	}
	name, _, _ := strings.Cut(line, " ")
	at := lastArgument(line)
	word := line[at:]
	m, _ := e.Magics.Find(name)
	switch {
	case name == "%help" || line[0] == '?':
		at = len(line) - len(strings.TrimLeft(word, "?"))
		matches, start = e.Complete(line[at:], len(line)-at)
	case line[0] == '!':
		at = max(at, 1)
		matches, start = filePaths(line[at:], false)
	case name == "%env":
		matches = environmentNames(word)
	case strings.Contains(m.Usage, "file") || strings.Contains(m.Usage, "folder"):
		matches, start = filePaths(word, !strings.Contains(m.Usage, "file"))
	case strings.Contains(m.Usage, "|") && strings.TrimSpace(line[:at]) == name:
		for alternative := range strings.SplitSeq(m.Usage, "|") {
			if choice, _, _ := strings.Cut(strings.Trim(alternative, "[] "), " "); strings.HasPrefix(choice, word) {
				matches = append(matches, Match{choice, "keyword", ""})
			}
		}
	}
	return matches, at + start
}

// lastArgument returns where the last word of a command line starts: after a space, or an open quote.
func lastArgument(line string) (start int) {
	var quote rune
	for i, r := range line {
		switch {
		case r == quote:
			quote = 0
		case quote != 0:
		case r == '"' || r == '\'':
			quote, start = r, i+1
		case r <= unicode.MaxASCII && unicode.IsSpace(r):
			start = i + 1
		}
	}
	return start
}

// filePaths completes the last element of a path, which begins at start.
func filePaths(typed string, foldersOnly bool) (matches []Match, start int) {
	folder, prefix := filepath.Split(typed)
	if rest, ok := strings.CutPrefix(folder, "~/"); ok {
		home, _ := os.UserHomeDir()
		folder = filepath.Join(home, rest)
	}
	entries, _ := os.ReadDir(cmp.Or(folder, ".")) // what cannot be read has no completions
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasPrefix(name, prefix) || prefix == "" && name[0] == '.' || len(matches) == maxPaths {
			continue
		}
		if info, err := os.Stat(filepath.Join(folder, name)); err == nil && info.IsDir() {
			matches = append(matches, Match{name + "/", "path", ""})
		} else if !foldersOnly {
			matches = append(matches, Match{name, "path", ""})
		}
	}
	return matches, len(typed) - len(prefix)
}

func environmentNames(prefix string) (matches []Match) {
	for _, setting := range slices.Sorted(slices.Values(os.Environ())) {
		if name, _, _ := strings.Cut(setting, "="); name != "" && strings.HasPrefix(name, prefix) {
			matches = append(matches, Match{name, "variable", ""})
		}
	}
	return matches
}

// importPaths lists the paths that start with prefix, then those whose last element does.
func importPaths(prefix string) []Match {
	var byStart, byName []Match
	for _, p := range gmcstdlib.Paths() {
		if strings.HasPrefix(p, prefix) {
			byStart = append(byStart, Match{p, "module", ""})
		} else if strings.HasPrefix(packageName(p), prefix) {
			byName = append(byName, Match{p, "module", ""})
		}
	}
	return append(byStart, byName...)
}

// packageName returns the name of a package of the catalog, without loading it.
func packageName(importPath string) string { return path.Base(strings.TrimSuffix(importPath, "/v2")) }

func describeMagic(m magic.Magic) string {
	return strings.TrimSpace(m.Spelling()+" "+m.Usage) + "\n\n" + m.Summary
}
