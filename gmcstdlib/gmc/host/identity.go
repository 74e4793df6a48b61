package host

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"

	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/checkpoint"
	"github.com/gmckernel/gmckernel/gmcstdlib/gmc/internal/exact"
)

// Facts are the settings that decide a result, each under the name that a user
// knows it by.
type Facts map[string]string

// Add enters a value, or each field of a struct.
func (f Facts) Add(name string, value any) {
	if v := reflect.ValueOf(value); v.Kind() == reflect.Struct {
		for field, part := range v.Fields() {
			if field.IsExported() && part.Kind() != reflect.Func {
				f.Add(name+"."+field.Name, part.Interface())
			}
		}
		return
	}
	if text := encode(value); len(text) <= 80 {
		f[name] = string(text)
	} else {
		f[name] = fmt.Sprintf("%.40s… (hash %s)", text, hash(text))
	}
}

// encode is for the types of this module, all of which can be stored.
func encode(value any) []byte {
	data, err := exact.Append(nil, value)
	if err != nil {
		panic(err)
	}
	return data
}

// Hash returns a short hash of the facts.
func (f Facts) Hash() string { return hash(encode(f)) }

func hash(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:12])
}

// identity says which call a checkpoint belongs to.
type identity struct {
	Call        string
	Facts       Facts
	ObjectiveID string
	Source      string
}

func (id identity) key() string { return hash(encode(id)) }

// voucher is the ObjectiveID by which a user insists that the objective is that of a checkpoint.
func (id identity) voucher() string { return "same-as-" + id.key()[:8] }

const startAgain = "remove the file to start again, or give another name"

// admit returns why the call that is now cannot continue the one that was saved, or nil.
func (b *Batch) admit(saved identity) error {
	now := b.identity
	if saved.Call != now.Call {
		return fmt.Errorf("it was made by %s, not %s; %s", saved.Call, now.Call, startAgain)
	}
	for _, name := range slices.Concat(slices.Sorted(maps.Keys(now.Facts)), slices.Sorted(maps.Keys(saved.Facts))) {
		if saved.Facts[name] != now.Facts[name] {
			return fmt.Errorf("it was made with other options: %s was %s and is now %s; %s",
				name, shown(saved.Facts[name]), shown(now.Facts[name]), startAgain)
		}
	}
	if now.ObjectiveID == saved.voucher() {
		return nil
	}
	if difference := b.objectiveDifference(saved); difference != "" {
		return fmt.Errorf("it was made with another objective: %s; %s (if you are sure that it is the same, set ObjectiveID to %q)",
			difference, startAgain, saved.voucher())
	}
	return nil
}

func shown(fact string) string {
	if fact == "" || fact == "null" {
		return "not set"
	}
	return fact
}

func (b *Batch) objectiveDifference(saved identity) string {
	now := b.identity
	switch {
	case saved.ObjectiveID != now.ObjectiveID:
		return fmt.Sprintf("ObjectiveID was %q and is now %q", saved.ObjectiveID, now.ObjectiveID)
	case saved.Source != "" && now.Source != "" && saved.Source != now.Source:
		return "its source or captured data have changed"
	case now.ObjectiveID != "" || saved.Source != "" && now.Source != "" || b.task.Probe == nil:
		return ""
	}
	samples := b.file.Samples()
	if len(samples) == 0 && saved.Source != "" {
		return "it was made in a kernel, and holds no evaluation to compare"
	}
	for _, key := range slices.SortedFunc(maps.Keys(samples), func(a, b checkpoint.Key) int { return 2*(a.Unit-b.Unit) + a.Run - b.Run }) {
		if key.Run > 0 && slices.Equal(samples[key], samples[checkpoint.Key{Unit: key.Unit}]) {
			continue
		}
		if difference := b.probe(key.Unit, samples[key]); difference != "" {
			return difference
		}
	}
	return ""
}

func (b *Batch) probe(objective int, stored []byte) string {
	if b.ctx.Err() != nil {
		return "it has not been checked"
	}
	s := parseSample(stored)
	values := b.task.Probe(objective, slices.Clone(s.X))
	if len(values) < len(s.Values) {
		return "a saved evaluation does not fit it"
	}
	for i, was := range s.Values {
		is := values[i]
		if is == was || s.Single && i == 0 && float64(float32(is)) == was || math.IsNaN(is) && math.IsNaN(was) {
			continue
		}
		function := "its value"
		if i > 0 {
			function = "a constraint's value"
		}
		return fmt.Sprintf("%s at a saved point was %v and is now %v", function, was, is)
	}
	return ""
}
