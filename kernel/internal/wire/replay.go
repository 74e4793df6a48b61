package wire

import "sync"

// remembered is the least number of recent signatures that are refused a second time.
const remembered = 1 << 17

// A fingerprint is the start of a signature, as long as the shortest one.
type fingerprint [16]byte

// signatures is a bounded set: when the recent half is full, the older half is forgotten.
type signatures struct {
	mu            sync.Mutex
	recent, older map[fingerprint]bool
}

// add records a signature, and reports whether it was new.
func (s *signatures) add(signature []byte) bool {
	f := fingerprint(signature)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.recent[f] || s.older[f] {
		return false
	}
	if s.recent == nil || len(s.recent) == remembered {
		s.recent, s.older = map[fingerprint]bool{}, s.recent
	}
	s.recent[f] = true
	return true
}
