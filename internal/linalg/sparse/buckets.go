package sparse

const none = -1

// buckets files items under small integer keys, the latest first.
type buckets struct {
	head, next, prev, key []int32
}

func newBuckets(items, maxKey int) buckets {
	return buckets{head: filled(maxKey+1, none), next: make([]int32, items),
		prev: make([]int32, items), key: filled(items, none)}
}

func filled(n int, value int32) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = value
	}
	return s
}

// insert files an item that is not filed.
func (b *buckets) insert(i, key int32) {
	first := b.head[key]
	b.key[i], b.prev[i], b.next[i], b.head[key] = key, none, first, i
	if first != none {
		b.prev[first] = i
	}
}

// remove takes out an item, if it is filed.
func (b *buckets) remove(i int32) {
	if b.key[i] == none {
		return
	}
	prev, next := b.prev[i], b.next[i]
	if prev == none {
		b.head[b.key[i]] = next
	} else {
		b.next[prev] = next
	}
	if next != none {
		b.prev[next] = prev
	}
	b.key[i] = none
}

// arena carves short lists from large blocks. A list that outgrows its room moves out by append.
type arena[T any] struct {
	free  []T
	block int
}

func (a *arena[T]) list(room int) []T {
	if room > len(a.free) {
		a.free = make([]T, max(room, a.block))
	}
	s := a.free[:0:room]
	a.free = a.free[room:]
	return s
}
