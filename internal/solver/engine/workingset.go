package engine

// Side says whether and where a variable is held. At a limit, it is the sign of a step beyond that limit.
type Side int8

// The sides.
const (
	Free  Side = 0
	Lower Side = -1
	Upper Side = 1
	// Temporary holds a variable between its limits, to keep the working set second-order consistent.
	Temporary Side = 2
)

func sideOf(direction float64) Side {
	if direction < 0 {
		return Lower
	}
	return Upper
}

func (s Side) atLimit() bool { return s == Lower || s == Upper }

// workingSet says where each variable is held.
type workingSet struct {
	side []Side
	// order lists the free variables and then the held ones, and place is its inverse.
	order, place []int32
	freeCount    int
	changes      *changeLog // nil until changes are asked for
}

// newWorkingSet holds every variable temporarily.
func newWorkingSet(size int) workingSet {
	indices := make([]int32, 2*size)
	w := workingSet{side: make([]Side, size), order: indices[:size], place: indices[size:]}
	for j := range size {
		w.side[j], w.order[j], w.place[j] = Temporary, int32(j), int32(j)
	}
	return w
}

func (w *workingSet) frees() []int32 { return w.order[:w.freeCount] }
func (w *workingSet) helds() []int32 { return w.order[w.freeCount:] }

func (w *workingSet) assign(j int, side Side) {
	was := w.side[j]
	if w.side[j] = side; w.changes != nil {
		w.changes.note(j)
	}
	if (side == Free) == (was == Free) {
		return
	}
	edge := w.freeCount
	if side == Free {
		w.freeCount++
	} else {
		w.freeCount--
		edge--
	}
	other := w.order[edge]
	w.order[edge], w.order[w.place[j]] = int32(j), other
	w.place[other], w.place[j] = w.place[j], int32(edge)
}

// drainChanges calls visit for each variable that has been freed, held or moved while held since the
// last call. The first call only starts the record.
func (w *workingSet) drainChanges(visit func(j int)) {
	if w.changes == nil {
		w.changes = &changeLog{listed: make([]bool, len(w.side))}
	}
	for _, j := range w.changes.list {
		w.changes.listed[j] = false
		visit(int(j))
	}
	w.changes.list = w.changes.list[:0]
}

// changeLog is a set of variables.
type changeLog struct {
	list   []int32
	listed []bool
}

func (c *changeLog) note(j int) {
	if !c.listed[j] {
		c.list, c.listed[j] = append(c.list, int32(j)), true
	}
}
