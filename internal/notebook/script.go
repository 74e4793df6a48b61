package notebook

import (
	"regexp"
	"slices"
	"strings"
)

var (
	cellMark     = regexp.MustCompile(`^// ?%%(\s|$)`)
	markCellType = regexp.MustCompile(`\[(markdown|md|raw)\]`)
	markTags     = regexp.MustCompile(`\btags\s*=\s*\[([^\]]*)\]`)
	tagName      = regexp.MustCompile(`[\w.-]+`)
)

// FromScript cuts a script into cells at its "// %%" lines, which may go on with a title, a cell type
// and tags, as in Jupytext:
//
//	// %% Settings tags=["parameters"]
//	// %% [markdown]
//
// A mark does not count where unfinished says that the code before it goes on: in a function or a string.
func FromScript(text string, unfinished func(code string) bool) *Notebook {
	nb := New()
	mark, start, startLine := "", 0, 0
	offset, number := 0, 0
	for line := range strings.Lines(text) {
		number++
		if cellMark.MatchString(line) && !unfinished(text[start:offset]) {
			nb.addScriptCell(mark, text[start:offset], startLine)
			mark, start, startLine = line, offset+len(line), number
		}
		offset += len(line)
	}
	nb.addScriptCell(mark, text[start:], startLine)
	return nb
}

func (nb *Notebook) addScriptCell(mark, source string, line int) {
	if line == 0 && strings.HasPrefix(source, "#!") {
		_, source, _ = strings.Cut(source, "\n")
		line++
	}
	trimmed := strings.TrimLeft(source, "\n")
	line += len(source) - len(trimmed)
	source = strings.TrimRight(trimmed, "\n")
	if strings.TrimSpace(source) == "" {
		return
	}

	var tags []string
	if m := markTags.FindStringSubmatch(mark); m != nil {
		tags = slices.Compact(slices.Sorted(slices.Values(tagName.FindAllString(m[1], -1))))
	} else if title := strings.TrimSpace(cellMark.ReplaceAllString(mark, "")); strings.EqualFold(title, "parameters") {
		tags = []string{"parameters"}
	}
	cellType := Code
	if m := markCellType.FindStringSubmatch(mark); m != nil {
		// Code under such a mark would run under "go run", so it runs here too.
		if prose, ok := uncomment(source); ok {
			source, cellType = prose, map[string]string{"markdown": Markdown, "md": Markdown, "raw": Raw}[m[1]]
		}
	}
	cell := NewCell(cellType, source, tags...)
	cell.Line = line
	nb.Cells = append(nb.Cells, cell)
}

func uncomment(source string) (prose string, ok bool) {
	lines := strings.Split(source, "\n")
	for i, line := range lines {
		text, ok := strings.CutPrefix(strings.TrimLeft(line, " \t"), "//")
		if !ok && text != "" {
			return "", false
		}
		lines[i] = strings.TrimPrefix(text, " ")
	}
	return strings.Join(lines, "\n"), true
}
