package mandate

import (
	"math"
	"slices"

	"github.com/frontier/frontier/internal/linalg/kernel"
	"github.com/frontier/frontier/internal/solver/engine"
)

// blockCorners is the number of corners that share one list of pieces.
const blockCorners = 64

// weightStore holds the pieces of every corner, in the order of tracing. Corners come in blocks. A block
// lists the pieces that are in use, once, and each of its corners has values only for those that move.
type weightStore struct {
	*program
	blocks  []block
	corners [][]float64
	arena   []float64

	// The open block: x has every piece as it was when the block began, and the rest go by moving.
	x              []float64
	slot           []int32 // of each piece in moving, or -1
	moving         []int32
	gains          []float64
	last, now, gap []float64
	held           []heldPiece
}

// block lists, in order, the pieces of the assets that are in use in some of its corners.
type block struct {
	pieces, slots []int32
	values        []float64 // for a corner that has no value in the slot
}

// heldPiece is a piece that has moved in the open block and is now held.
type heldPiece struct {
	slot  int32
	value float64
}

func newWeightStore(p *program, x []float64) *weightStore {
	return &weightStore{program: p, x: x, slot: slices.Repeat([]int32{-1}, len(x))}
}

func (w *weightStore) enlist(j int) {
	if w.slot[j] < 0 {
		w.slot[j] = int32(len(w.moving))
		w.moving, w.gains, w.last = append(w.moving, int32(j)), append(w.gains, w.gain(j)), append(w.last, w.x[j])
	}
}

// touch takes note that piece j has been freed, held or moved.
func (w *weightStore) touch(j int, s *engine.Solver) {
	w.enlist(j)
	w.held = slices.DeleteFunc(w.held, func(h heldPiece) bool { return h.slot == w.slot[j] })
	if s.Side(j) != engine.Free {
		value, _ := s.Value(j)
		w.held = append(w.held, heldPiece{w.slot[j], value})
	}
}

// read takes the solver's point. It returns the largest change from the last corner, and the fall in return.
func (w *weightStore) read(s *engine.Solver) (change, fall float64) {
	if len(w.corners) == 1 {
		for _, j := range s.Frees() {
			if int(j) < len(w.x) {
				w.enlist(int(j))
			}
		}
	}
	count := len(w.moving)
	w.now, w.gap = slices.Grow(w.now[:0], count)[:count], append(w.gap[:0], w.last...)
	values, _ := s.Outputs()
	kernel.Gather(w.now, values, w.moving)
	for _, h := range w.held {
		w.now[h.slot] = h.value
	}
	kernel.Axpy(w.gap, -1, w.now)
	return kernel.MaxAbs(w.gap), kernel.Dot(w.gap, w.gains)
}

// replace makes the point just read the last corner, in the place of the one before.
func (w *weightStore) replace() {
	last := len(w.corners) - 1
	if len(w.corners[last]) != len(w.now) {
		w.corners[last] = w.allocate(len(w.now))
	}
	copy(w.corners[last], w.now)
	copy(w.last, w.now)
}

// keep adds the point just read as a corner.
func (w *weightStore) keep() {
	if len(w.corners) == (len(w.blocks)+1)*blockCorners {
		w.close()
		w.reopen()
	}
	w.corners = append(w.corners, nil)
	w.replace()
}

func (w *weightStore) allocate(count int) []float64 {
	if len(w.arena) < count {
		size := min((count+8)*len(w.corners), 1<<19)
		if size > 1<<14 {
			size = max(size, 1<<18) // One huge page costs less than the many small ones that would follow.
		}
		w.arena = kernel.Floats(max(count, size))
	}
	values := w.arena[:count:count]
	w.arena = w.arena[count:]
	return values
}

// close ends the open block.
func (w *weightStore) close() {
	var b block
	for i := range w.lower {
		from, to := w.first[i], w.first[i+1]
		used := false
		for j := from; j < to; j++ {
			used = used || w.slot[j] >= 0 || w.x[j] != 0
		}
		for j := from; j < to && used; j++ {
			b.pieces, b.slots, b.values = append(b.pieces, j), append(b.slots, w.slot[j]), append(b.values, w.x[j])
		}
	}
	w.blocks = append(w.blocks, block{slices.Clone(b.pieces), slices.Clone(b.slots), slices.Clone(b.values)})
}

// reopen starts a block at the point just read, in which only the free pieces move so far.
func (w *weightStore) reopen() {
	moved := w.moving
	for p, j := range moved {
		w.x[j], w.slot[j] = w.now[p], -1
	}
	for _, h := range w.held {
		moved[h.slot] = -1
	}
	w.moving, w.gains, w.last, w.held = moved[:0], w.gains[:0], w.last[:0], w.held[:0]
	for _, j := range moved {
		if j >= 0 {
			w.enlist(int(j))
		}
	}
	w.now = append(w.now[:0], w.last...)
}

// each yields the nonzero weights of a corner, counted in the order of tracing.
func (w *weightStore) each(corner int, yield func(int, float64) bool) {
	// dust is what is left of a weight that reaches zero just as another event ends its segment.
	const dust = 1e-14
	b, values := w.blocks[corner/blockCorners], w.corners[corner]
	var buffer [3]float64
	pieces := buffer[:0]
	for p, j := range b.pieces {
		v := b.values[p]
		if slot := b.slots[p]; slot >= 0 && int(slot) < len(values) {
			v = values[slot]
		}
		i := int(w.of[j])
		if pieces = append(pieces, v); j+1 < w.first[i+1] {
			continue
		}
		weight := w.weight(i, pieces)
		if pieces = buffer[:0]; math.Abs(weight) > dust*w.extent && !yield(i, weight) {
			return
		}
	}
}
