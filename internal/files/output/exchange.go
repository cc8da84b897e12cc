package output

import (
	"io"
	"iter"
	"reflect"

	"github.com/frontier/frontier/internal/files/exchange"
)

// Sparse is a vector with an element for each asset, which JSON holds as an object by name.
type Sparse interface {
	NonZero() iter.Seq2[int, float64]
}

// writeExchange writes what WriteJSON does, but with each []float64 as an array, and each Sparse as
// {"$sparse": array}, whose numbers are a position and a value by turns.
func writeExchange(w io.Writer, document any) error {
	p := packer{Writer: exchange.NewWriter(w)}
	return p.Close(p.appendValue(nil, reflect.ValueOf(document)))
}

type packer struct {
	*exchange.Writer
	pairs []float64
}

func (p *packer) appendValue(dst []byte, v reflect.Value) []byte {
	kind := v.Kind()
	if !v.IsValid() || (kind == reflect.Pointer || kind == reflect.Interface) && v.IsNil() {
		return appendValue(dst, v)
	}
	switch value := v.Interface().(type) {
	case []float64:
		return p.AppendArray(dst, value)
	case Sparse:
		p.pairs = p.pairs[:0]
		for i, x := range value.NonZero() {
			p.pairs = append(p.pairs, float64(i), x)
		}
		return append(p.AppendArray(append(dst, `{"$sparse":`...), p.pairs), '}')
	case Appender:
		return value.AppendJSON(dst)
	case Streamer:
		dst = append(dst, '[')
		k := 0
		for element := range value.Elements() {
			dst = p.appendValue(comma(dst, k), reflect.ValueOf(element))
			k++
		}
		return append(dst, ']')
	}
	switch kind {
	case reflect.Pointer, reflect.Interface:
		return p.appendValue(dst, v.Elem())
	case reflect.Slice:
		dst = append(dst, '[')
		for k := range v.Len() {
			dst = p.appendValue(comma(dst, k), v.Index(k))
		}
		return append(dst, ']')
	case reflect.Struct:
		dst = append(dst, '{')
		k := 0
		for key, member := range members(v) {
			dst = p.appendValue(append(comma(dst, k), key...), member)
			k++
		}
		return append(dst, '}')
	}
	return appendValue(dst, v)
}
