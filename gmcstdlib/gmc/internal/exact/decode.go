package exact

import (
	"bytes"
	"encoding"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"reflect"
	"strconv"
	"strings"
)

// Parse reads JSON into maps, slices, strings, bools and json.Numbers.
func Parse(data []byte) (any, error) {
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(data, []byte("\ufeff"))))
	decoder.UseNumber()
	var tree any
	switch err := decoder.Decode(&tree); {
	case errors.Is(err, io.EOF):
		return nil, errors.New("it is empty")
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, fmt.Errorf("it is truncated: the JSON breaks off after %d bytes", len(data))
	case err != nil:
		return nil, fmt.Errorf("it is not valid JSON: %w", err)
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, errors.New("it is not valid JSON: there is more after the first value")
	}
	return tree, nil
}

// Unmarshal is the inverse of [Append]. v must be a pointer.
func Unmarshal(data []byte, v any) error {
	tree, err := Parse(data)
	if err != nil {
		return err
	}
	return Assign(tree, v)
}

// Assign sets what v points to from the outcome of [Parse], or on an error
// leaves it as it was. The tree must have every field and no other: a value
// that is silently zero would be a wrong number.
func Assign(tree, v any) error {
	target := reflect.ValueOf(v).Elem()
	fresh := reflect.New(target.Type()).Elem()
	if err := assign(tree, fresh); err != nil {
		return fmt.Errorf("%s: %s", strings.TrimPrefix(err.path, "."), err.cause)
	}
	target.Set(fresh)
	return nil
}

// A misfit is a part of the tree that does not suit its place.
type misfit struct{ path, cause string }

func (m *misfit) within(step string) *misfit { return &misfit{step + m.path, m.cause} }

func assign(tree any, v reflect.Value) *misfit {
	switch kind := v.Kind(); {
	case tree == nil && isNull(v):
		return nil
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		return assign(tree, v.Elem())
	}
	switch tree := tree.(type) {
	case bool:
		if v.Kind() == reflect.Bool {
			v.SetBool(tree)
			return nil
		}
	case json.Number:
		if setNumber(string(tree), v) {
			return nil
		}
	case string:
		if setText(tree, v) {
			return nil
		}
	case []any:
		if v.Kind() == reflect.Slice {
			v.Set(reflect.MakeSlice(v.Type(), len(tree), len(tree)))
		}
		if v.Kind() == reflect.Slice || v.Kind() == reflect.Array && v.Len() == len(tree) {
			return assignList(tree, v)
		}
	case map[string]any:
		switch digits, isHex := tree["hex"].(string); {
		case v.Kind() == reflect.Struct:
			return assignFields(tree, v)
		case v.Kind() == reflect.Map:
			return assignEntries(tree, v)
		case v.Kind() == reflect.String && isHex:
			if raw, err := hex.DecodeString(digits); err == nil {
				v.SetString(string(raw))
				return nil
			}
		}
	}
	return &misfit{cause: fmt.Sprintf("%s is not a valid %v", describe(tree), v.Type())}
}

func describe(tree any) string {
	switch tree := tree.(type) {
	case nil:
		return "null"
	case []any:
		return "a list"
	case map[string]any:
		return "an object"
	case string:
		return fmt.Sprintf("%.40q", tree)
	}
	return fmt.Sprintf("%.40v", tree)
}

func setNumber(text string, v reflect.Value) bool {
	switch {
	case v.CanFloat():
		x, err := strconv.ParseFloat(text, 64)
		v.SetFloat(x)
		return err == nil
	case v.CanInt():
		n, err := strconv.ParseInt(text, 10, v.Type().Bits())
		v.SetInt(n)
		return err == nil
	case v.CanUint():
		n, err := strconv.ParseUint(text, 10, v.Type().Bits())
		v.SetUint(n)
		return err == nil
	}
	return false
}

func setText(text string, v reflect.Value) bool {
	if v.Kind() == reflect.String {
		v.SetString(text)
		return true
	}
	if v.CanFloat() {
		if digits, found := strings.CutPrefix(text, "NaN:"); found {
			bits, err := strconv.ParseUint(digits, 16, 64)
			v.SetFloat(math.Float64frombits(bits))
			return err == nil && math.IsNaN(v.Float())
		}
		return (text == "NaN" || text == "+Inf" || text == "-Inf") && setNumber(text, v)
	}
	named, ok := v.Addr().Interface().(encoding.TextUnmarshaler)
	return ok && named.UnmarshalText([]byte(text)) == nil
}

func assignList(items []any, v reflect.Value) *misfit {
	for i, item := range items {
		if err := assign(item, v.Index(i)); err != nil {
			return err.within("[" + strconv.Itoa(i) + "]")
		}
	}
	return nil
}

func assignFields(tree map[string]any, v reflect.Value) *misfit {
	fields := fieldsOf(v)
	for _, field := range fields {
		item, found := tree[field.name]
		if !found {
			return &misfit{"." + field.name, "the field is missing"}
		}
		if err := assign(item, field.value); err != nil {
			return err.within("." + field.name)
		}
	}
	if len(tree) > len(fields) {
		for name := range tree {
			if field, found := v.Type().FieldByName(name); !found || !field.IsExported() {
				return &misfit{fmt.Sprintf(".%.40q", name), "there is no such field"}
			}
		}
	}
	return nil
}

func assignEntries(tree map[string]any, v reflect.Value) *misfit {
	v.Set(reflect.MakeMapWithSize(v.Type(), len(tree)))
	for name, item := range tree {
		value := reflect.New(v.Type().Elem()).Elem()
		if err := assign(item, value); err != nil {
			return err.within(fmt.Sprintf("[%.40q]", name))
		}
		v.SetMapIndex(reflect.ValueOf(name).Convert(v.Type().Key()), value)
	}
	return nil
}
