package qp

import "sync"

// Arena lends memory to one small solve after another, for which fresh memory would be much of the cost.
// A nil Arena allocates as usual.
type Arena struct {
	block  []float64
	wanted int // since the arena was taken
}

// mostArena is the number of elements beyond which an arena gains nothing.
const mostArena = 1 << 17

var arenas = sync.Pool{New: func() any { return new(Arena) }}

// TakeArena returns an arena for one goroutine.
func TakeArena() *Arena { return arenas.Get().(*Arena) }

// Release gives the arena back. Nothing that it has lent may be used afterwards.
func (a *Arena) Release() {
	if a.wanted > len(a.block) && a.wanted <= mostArena {
		a.block = make([]float64, a.wanted)
	}
	a.wanted = 0
	arenas.Put(a)
}

// Floats returns count zeros.
func (a *Arena) Floats(count int) []float64 {
	if a != nil {
		first := a.wanted
		if a.wanted += (count + 3) &^ 3; a.wanted <= len(a.block) {
			v := a.block[first:][:count:count]
			clear(v)
			return v
		}
	}
	return make([]float64, count)
}

// Carve gives each vector size zeros.
func (a *Arena) Carve(size int, vectors ...*[]float64) {
	block := a.Floats(size * len(vectors))
	for k, v := range vectors {
		*v = block[k*size:][:size:size]
	}
}

// Carve gives each vector size zeros, in one allocation.
func Carve(size int, vectors ...*[]float64) { (*Arena)(nil).Carve(size, vectors...) }
