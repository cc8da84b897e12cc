package output

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"
)

// Appender is a value that writes its own JSON.
type Appender interface {
	AppendJSON(dst []byte) []byte
}

// Streamer is a field of a document that is too long to hold. Its elements are formatted on all cores,
// so each must stay unchanged once it is yielded.
type Streamer interface {
	Elements() iter.Seq[any]
}

// WriteJSON writes a struct, or a pointer to one, as an object with a field on each line. It follows
// encoding/json's tags (a name, "-" and omitzero), but writes infinities and NaN as null and a nil slice as [].
// Fields are read in order, so those after a Streamer may be filled in while it runs.
func WriteJSON(w io.Writer, document any) error {
	out := bufio.NewWriterSize(w, 64<<10)
	separator := "{"
	for key, value := range members(reflect.Indirect(reflect.ValueOf(document))) {
		if _, err := out.WriteString(separator + key + " "); err != nil {
			return err
		}
		if err := writeMember(out, value); err != nil {
			return err
		}
		separator = ",\n "
	}
	if _, err := out.WriteString("}\n"); err != nil {
		return err
	}
	return out.Flush()
}

func writeMember(out *bufio.Writer, value reflect.Value) error {
	streamer, ok := reflect.TypeAssert[Streamer](value)
	if !ok {
		_, err := out.Write(appendValue(out.AvailableBuffer(), value))
		return err
	}
	if err := out.WriteByte('['); err != nil {
		return err
	}
	err := writeInOrder(out, streamer.Elements(), func(dst []byte, k int, element any) []byte {
		return appendValue(append(comma(dst, k), "\n  "...), reflect.ValueOf(element))
	})
	if err != nil {
		return err
	}
	return out.WriteByte(']')
}

// field is a struct's field with its quoted name and colon.
type field struct {
	index    []int
	key      string
	omitZero bool
}

var fieldsByType sync.Map

func fieldsOf(t reflect.Type) []field {
	if known, ok := fieldsByType.Load(t); ok {
		return known.([]field)
	}
	var fields []field
	for _, f := range reflect.VisibleFields(t) {
		name, option, _ := strings.Cut(f.Tag.Get("json"), ",")
		if name != "" && name != "-" {
			fields = append(fields, field{f.Index, `"` + name + `":`, option != ""})
		}
	}
	fieldsByType.Store(t, fields)
	return fields
}

func members(object reflect.Value) iter.Seq2[string, reflect.Value] {
	return func(yield func(string, reflect.Value) bool) {
		for _, f := range fieldsOf(object.Type()) {
			value := object.FieldByIndex(f.index)
			if (!f.omitZero || !value.IsZero()) && !yield(f.key, value) {
				return
			}
		}
	}
}

var (
	appenderType = reflect.TypeFor[Appender]()
	floatsType   = reflect.TypeFor[[]float64]()
)

func appendValue(dst []byte, v reflect.Value) []byte {
	switch kind := v.Kind(); {
	case !v.IsValid(), (kind == reflect.Pointer || kind == reflect.Interface) && v.IsNil():
		return append(dst, "null"...)
	case v.CanFloat():
		return AppendNumber(dst, v.Float())
	case kind == reflect.String:
		return AppendString(dst, v.String())
	case v.CanInt():
		return strconv.AppendInt(dst, v.Int(), 10)
	case v.CanUint():
		return strconv.AppendUint(dst, v.Uint(), 10)
	case kind == reflect.Bool:
		return strconv.AppendBool(dst, v.Bool())
	case v.Type() == floatsType:
		dst = append(dst, '[')
		for k, x := range v.Interface().([]float64) {
			dst = AppendNumber(comma(dst, k), x)
		}
		return append(dst, ']')
	case v.Type().Implements(appenderType):
		return v.Interface().(Appender).AppendJSON(dst)
	case kind == reflect.Pointer || kind == reflect.Interface:
		return appendValue(dst, v.Elem())
	case kind == reflect.Slice || kind == reflect.Array:
		dst = append(dst, '[')
		for k := range v.Len() {
			dst = appendValue(comma(dst, k), v.Index(k))
		}
		return append(dst, ']')
	case kind == reflect.Map:
		return appendMap(dst, v)
	case kind == reflect.Struct:
		dst = append(dst, '{')
		k := 0
		for key, value := range members(v) {
			dst = appendValue(append(comma(dst, k), key...), value)
			k++
		}
		return append(dst, '}')
	}
	panic(fmt.Sprintf("output: a %s has no JSON", v.Type()))
}

func appendMap(dst []byte, m reflect.Value) []byte {
	values := make(map[string]reflect.Value, m.Len())
	for key, value := range m.Seq2() {
		values[key.String()] = value
	}
	dst = append(dst, '{')
	for k, key := range slices.Sorted(maps.Keys(values)) {
		dst = appendValue(append(AppendString(comma(dst, k), key), ':'), values[key])
	}
	return append(dst, '}')
}

func comma(dst []byte, k int) []byte {
	if k > 0 {
		return append(dst, ',')
	}
	return dst
}

// AppendNumber appends the shortest JSON number that reads back as x, or null if x is not finite.
func AppendNumber(dst []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case size == 0:
		return append(dst, '0')
	case size >= 1e-5 && size < 1e15:
		return strconv.AppendFloat(dst, x, 'f', -1, 64)
	case size <= math.MaxFloat64:
		return strconv.AppendFloat(dst, x, 'e', -1, 64)
	}
	return append(dst, "null"...)
}

// AppendString appends s as a JSON string.
func AppendString(dst []byte, s string) []byte {
	plain := 0
	for plain < len(s) && s[plain] >= ' ' && s[plain] < utf8.RuneSelf && s[plain] != '"' && s[plain] != '\\' {
		plain++
	}
	dst = append(append(dst, '"'), s[:plain]...)
	for _, r := range s[plain:] {
		switch {
		case r == '"' || r == '\\':
			dst = append(dst, '\\', byte(r))
		case r < ' ':
			dst = fmt.Appendf(dst, `\u%04x`, r)
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	return append(dst, '"')
}

// Named is a JSON object of numbers by name, in the order of Names, without those that are zero.
type Named struct {
	Names  []string
	Values []float64
}

// AppendJSON implements Appender.
func (n Named) AppendJSON(dst []byte) []byte {
	dst = append(dst, '{')
	k := 0
	for i, x := range n.Values {
		if x != 0 {
			dst = AppendNumber(append(AppendString(comma(dst, k), n.Names[i]), ':'), x)
			k++
		}
	}
	return append(dst, '}')
}
