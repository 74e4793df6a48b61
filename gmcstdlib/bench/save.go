package bench

import "github.com/gmckernel/gmckernel/gmcstdlib/gmc/host"

var (
	studyFormat      = host.Format{Name: "bench.Study", Version: 1}
	comparisonFormat = host.Format{Name: "bench.Comparison", Version: 1}
	tableFormat      = host.Format{Name: "bench.Table", Version: 1}
)

// Save writes the study to a file as versioned JSON, which [LoadStudy] reads back
// exactly, NaN and Inf included. If it fails, a file that was there is unharmed.
func (s *Study) Save(path string) error { return studyFormat.Save(path, s) }

// Save is like [Study.Save].
func (c *Comparison) Save(path string) error { return comparisonFormat.Save(path, c) }

// Save is like [Study.Save].
func (t *Table) Save(path string) error { return tableFormat.Save(path, t) }

// LoadStudy reads a file that [Study.Save] wrote.
func LoadStudy(path string) (*Study, error) { return load[Study](studyFormat, path) }

// LoadComparison reads a file that [Comparison.Save] wrote.
func LoadComparison(path string) (*Comparison, error) {
	return load[Comparison](comparisonFormat, path)
}

// LoadTable reads a file that [Table.Save] wrote.
func LoadTable(path string) (*Table, error) { return load[Table](tableFormat, path) }

func load[T any](format host.Format, path string) (*T, error) {
	v := new(T)
	if err := format.Load(path, v); err != nil {
		return nil, err
	}
	return v, nil
}

// MarshalJSON returns what Save writes.
func (s Study) MarshalJSON() ([]byte, error) { return studyFormat.Marshal(&s) }

// MarshalJSON returns what Save writes.
func (c Comparison) MarshalJSON() ([]byte, error) { return comparisonFormat.Marshal(&c) }

// MarshalJSON returns what Save writes.
func (t Table) MarshalJSON() ([]byte, error) { return tableFormat.Marshal(&t) }

// UnmarshalJSON reads what MarshalJSON returns.
func (s *Study) UnmarshalJSON(data []byte) error { return studyFormat.Unmarshal(data, s) }

// UnmarshalJSON reads what MarshalJSON returns.
func (c *Comparison) UnmarshalJSON(data []byte) error { return comparisonFormat.Unmarshal(data, c) }

// UnmarshalJSON reads what MarshalJSON returns.
func (t *Table) UnmarshalJSON(data []byte) error { return tableFormat.Unmarshal(data, t) }
