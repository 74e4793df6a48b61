package gmc

import "github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"

var resultFormat = host.Format{Name: "gmc.Result", Version: 1}

// Save writes the result to a file as versioned JSON, which [Load] reads back
// exactly, NaN and Inf included. If it fails, a file that was there is unharmed.
func (r *Result) Save(path string) error { return resultFormat.Save(path, r) }

// Load reads a file that [Result.Save] wrote.
func Load(path string) (*Result, error) {
	r := new(Result)
	if err := resultFormat.Load(path, r); err != nil {
		return nil, err
	}
	return r, nil
}

// MarshalJSON returns what Save writes.
func (r Result) MarshalJSON() ([]byte, error) { return resultFormat.Marshal(&r) }

// UnmarshalJSON reads what MarshalJSON returns.
func (r *Result) UnmarshalJSON(data []byte) error { return resultFormat.Unmarshal(data, r) }
