package kernel

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

const (
	// historySession numbers the only session there is: history is not kept across restarts.
	historySession = 1
	historyEntries = 10_000
	historyBytes   = 16 << 20
)

type historyEntry struct {
	count         int
	input, output string
}

func (e historyEntry) size() int { return len(e.input) + len(e.output) }

// A history holds the latest cells, oldest first.
type history struct {
	entries []historyEntry
	size    int
}

func (h *history) add(e historyEntry) {
	h.entries = append(h.entries, e)
	h.size += e.size()
	for len(h.entries) > historyEntries || h.size > historyBytes && len(h.entries) > 1 {
		h.size -= h.entries[0].size()
		h.entries[0], h.entries = historyEntry{}, h.entries[1:]
	}
}

func (h *history) find(c historyRequest) ([]historyEntry, error) {
	switch c.AccessType {
	case "tail":
		return last(h.entries, c.N), nil
	case "range":
		current := c.Session == 0 || c.Session == historySession
		return h.filter(func(e historyEntry) bool {
			return current && e.count >= c.Start && (c.Stop == 0 || e.count < c.Stop)
		}), nil
	case "search":
		pattern, err := compileGlob(cmp.Or(c.Pattern, "*"))
		if err != nil {
			return nil, err
		}
		seen := map[string]bool{}
		return last(h.filter(func(e historyEntry) bool {
			repeated := c.Unique && seen[e.input]
			seen[e.input] = true
			return !repeated && pattern.MatchString(e.input)
		}), c.N), nil
	}
	return nil, fmt.Errorf("hist_access_type %q is not tail, range or search", c.AccessType)
}

// filter asks about the newest entry first, and returns the oldest first.
func (h *history) filter(keep func(historyEntry) bool) []historyEntry {
	var kept []historyEntry
	for _, e := range slices.Backward(h.entries) {
		if keep(e) {
			kept = append(kept, e)
		}
	}
	slices.Reverse(kept)
	return kept
}

func last(entries []historyEntry, n *int) []historyEntry {
	if n == nil || *n >= len(entries) {
		return entries
	}
	return entries[len(entries)-max(*n, 0):]
}

// compileGlob reads * and ? as wildcards that match line ends and slashes too.
func compileGlob(glob string) (*regexp.Regexp, error) {
	wildcards := strings.NewReplacer(`\\`, `\\`, `\*`, `.*`, `\?`, `.`)
	return regexp.Compile(`(?s)^` + wildcards.Replace(regexp.QuoteMeta(glob)) + `$`)
}

func (k *kernel) recall(_ context.Context, _ *request, c historyRequest) any {
	entries, err := k.history.find(c)
	if err != nil {
		return errorReply{statusError, asError(err)}
	}
	reply := historyReply{statusOK, make([][3]any, len(entries))}
	for i, e := range entries {
		var cell any = e.input
		if c.Output && e.output == "" {
			cell = [2]any{e.input, nil}
		} else if c.Output {
			cell = [2]any{e.input, e.output}
		}
		reply.History[i] = [3]any{historySession, e.count, cell}
	}
	return reply
}
