// Package notebook reads and writes Jupyter notebooks (nbformat 4), and cuts scripts into cells.
//
// Whatever it does not understand it keeps as raw JSON, so unknown fields survive.
package notebook

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// An object is a JSON object whose values are not yet decoded.
type object map[string]json.RawMessage

// A Notebook is a list of cells.
type Notebook struct {
	Cells []*Cell

	fields   object
	metadata object
	minor    int
}

// The types of cell.
const (
	Code     = "code"
	Markdown = "markdown"
	Raw      = "raw"
)

// A Cell is one cell of a notebook. Only its Outputs and Count may be changed, after Clear.
type Cell struct {
	Type   string
	Source string
	Tags   []string
	// Line is the number of lines of a script that come before the cell.
	Line    int
	Outputs []*Output
	// Count is the execution count, or 0 for a cell that has not run.
	Count int

	fields  object
	cleared bool
}

// cellIDsSince is the first minor version of the format in which cells have ids.
const cellIDsSince = 5

// New returns a notebook of these cells.
func New(cells ...*Cell) *Notebook {
	return &Notebook{Cells: cells, fields: object{}, metadata: object{}, minor: cellIDsSince}
}

// NewCell returns a cell that has not run.
func NewCell(cellType, source string, tags ...string) *Cell {
	metadata := map[string]any{}
	if len(tags) > 0 {
		metadata["tags"] = tags
	}
	return &Cell{Type: cellType, Source: source, Tags: tags, fields: object{
		"cell_type": encode(cellType), "source": encode(splitLines(source)), "metadata": encode(metadata),
	}}
}

// Has reports whether the cell has the tag.
func (c *Cell) Has(tag string) bool { return slices.Contains(c.Tags, tag) }

// Clear drops a code cell's outputs and execution count.
func (c *Cell) Clear() { c.Outputs, c.Count, c.cleared = nil, 0, true }

// Parse reads a notebook.
func Parse(text string) (*Notebook, error) {
	var known struct {
		Major    *int `json:"nbformat"`
		Minor    int  `json:"nbformat_minor"`
		Metadata object
		Cells    []json.RawMessage
	}
	if strings.Contains(text, "NaN") || strings.Contains(text, "Infinity") {
		text = mendNumbers(text)
	}
	nb := New()
	if err := decode([]byte(text), &nb.fields, &known); err != nil {
		return nil, fmt.Errorf("not a notebook: %w", explain(text, err))
	}
	switch {
	case known.Major == nil || *known.Major == 4 && known.Cells == nil:
		return nil, errors.New(`not a notebook: it lacks "nbformat" or "cells"`)
	case *known.Major < 4:
		return nil, fmt.Errorf(`nbformat %d is too old; convert it with "jupyter nbconvert --to notebook"`, *known.Major)
	case *known.Major > 4:
		return nil, fmt.Errorf("nbformat %d is newer than the 4 that this gmckernel reads", *known.Major)
	}
	nb.minor = known.Minor
	maps.Copy(nb.metadata, known.Metadata)
	for i, raw := range known.Cells {
		cell, err := parseCell(raw)
		if err != nil {
			return nil, fmt.Errorf("cell %d: %w", i+1, explain("", err))
		}
		nb.Cells = append(nb.Cells, cell)
	}
	return nb, nil
}

var stringOrNonFinite = regexp.MustCompile(`"(?:[^"\\\n]|\\.)*"|NaN|Infinity`)

// mendNumbers turns the NaN and Infinity that Python writes, and JSON lacks, into the nearest that it has.
// Papermill puts them in the metadata if they are among its parameters.
func mendNumbers(text string) string {
	if json.Valid([]byte(text)) {
		return text
	}
	nearest := map[string]string{"NaN": "null", "Infinity": "1e999"}
	return stringOrNonFinite.ReplaceAllStringFunc(text, func(s string) string { return cmp.Or(nearest[s], s) })
}

func parseCell(raw json.RawMessage) (*Cell, error) {
	var known struct {
		Type     string `json:"cell_type"`
		Source   *multiline
		Metadata struct{ Tags []string }
		Outputs  []*Output
		Count    int `json:"execution_count"`
	}
	cell := &Cell{}
	if err := decode(raw, &cell.fields, &known); err != nil {
		return nil, err
	}
	if known.Type == "" || known.Source == nil {
		return nil, errors.New(`it lacks "cell_type" or "source"`)
	}
	cell.Type, cell.Source, cell.Tags = known.Type, string(*known.Source), known.Metadata.Tags
	cell.Outputs = slices.DeleteFunc(known.Outputs, func(o *Output) bool { return o == nil })
	cell.Count = known.Count
	return cell, nil
}

func decode(data []byte, fields *object, known any) error {
	if err := json.Unmarshal(data, fields); err != nil {
		return err
	}
	return json.Unmarshal(data, known)
}

// explain puts an error of package json in the terms of the file.
func explain(text string, err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		before := text[:min(int(syntax.Offset), len(text))]
		if strings.HasPrefix(text[max(len(before)-1, 0):], "<<<<<<<") {
			err = errors.New("an unresolved merge conflict")
		}
		return fmt.Errorf("line %d: %w", 1+strings.Count(before, "\n"), err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s cannot be a JSON %s", cmp.Or(strings.ToLower(wrong.Field), "it"), wrong.Value)
	}
	return err
}

// Language returns the language that the metadata names, or "".
func (nb *Notebook) Language() string {
	var spec struct{ Language string }
	var info struct{ Name string }
	// Metadata that is absent or malformed names none.
	_ = json.Unmarshal(nb.metadata["kernelspec"], &spec)
	_ = json.Unmarshal(nb.metadata["language_info"], &info)
	return cmp.Or(spec.Language, info.Name)
}

// DefaultMetadata sets a field of the notebook's metadata, unless it is there.
func (nb *Notebook) DefaultMetadata(name string, value map[string]string) {
	if _, ok := nb.metadata[name]; !ok {
		nb.metadata[name] = encode(value)
	}
}

// Encode returns the notebook laid out as Jupyter does it, so that saving it there changes little.
func (nb *Notebook) Encode() ([]byte, error) {
	cells := make([]map[string]any, len(nb.Cells))
	for i, cell := range nb.Cells {
		cells[i] = cell.toJSON()
	}
	if nb.minor >= cellIDsSince {
		nb.assignIDs(cells)
	}
	whole := nb.fields.toJSON()
	whole["cells"], whole["metadata"], whole["nbformat"], whole["nbformat_minor"] = cells, nb.metadata, 4, nb.minor
	return marshal(whole, " ")
}

func (c *Cell) toJSON() map[string]any {
	fields := c.fields.toJSON()
	if fields["metadata"] == nil {
		fields["metadata"] = object{}
	}
	if c.Type == Code && (c.cleared || fields["outputs"] == nil) {
		fields["outputs"] = append([]*Output{}, c.Outputs...)
	}
	if c.Type == Code {
		fields["execution_count"] = nil
		if c.Count > 0 {
			fields["execution_count"] = c.Count
		}
	}
	return fields
}

// assignIDs gives cells that lack an id, or repeat one, an id that is the same on every run.
func (nb *Notebook) assignIDs(cells []map[string]any) {
	taken := map[string]bool{}
	var lacking []int
	for i, cell := range nb.Cells {
		var id string
		if json.Unmarshal(cell.fields["id"], &id) != nil || id == "" || taken[id] {
			lacking = append(lacking, i)
		}
		taken[id] = true
	}
	for _, i := range lacking {
		id := ""
		for id == "" || taken[id] {
			id = fmt.Sprintf("%.4x", sha256.Sum256(fmt.Append(nil, id, i, nb.Cells[i].Source)))
		}
		cells[i]["id"], taken[id] = id, true
	}
}

func (o object) toJSON() map[string]any {
	fields := make(map[string]any, len(o))
	for name, value := range o {
		fields[name] = value
	}
	return fields
}

func marshal(value any, indent string) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	err := encoder.Encode(value)
	return out.Bytes(), err
}

// encode is for strings, and lists and maps of them, which cannot fail.
func encode(value any) json.RawMessage {
	data, _ := marshal(value, "")
	return data
}

// A multiline is text that the file holds as a string, or as a list of lines.
type multiline string

func (m *multiline) UnmarshalJSON(data []byte) error {
	if !bytes.HasPrefix(data, []byte("[")) {
		return json.Unmarshal(data, (*string)(m))
	}
	var lines []string
	err := json.Unmarshal(data, &lines)
	*m = multiline(strings.Join(lines, ""))
	return err
}

func splitLines(text string) []string { return slices.AppendSeq([]string{}, strings.Lines(text)) }
