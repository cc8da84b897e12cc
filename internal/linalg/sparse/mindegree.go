package sparse

import "math"

// quotient is the graph of approximate minimum degree (Amestoy, Davis and Duff 1996).
// A node is a variable until it is eliminated, and then an element: the clique of its neighbours.
type quotient struct {
	list     [][]int32 // of a variable, its elements and then its variables; of an element, its variables
	elements []int32   // how many elements lead a variable's list
	weight   []int32   // indices that a variable stands for; 0 once merged, eliminated or set aside
	degree   []int32   // of a variable, a bound on its external degree; of an element, its weight
	outside  []int32   // of an element, its weight outside the newest one
	absorbed []bool

	nextMember, lastMember []int32 // chains of the indices that a variable stands for
	waiter                 []int32 // the index that may not be eliminated before this one
	waiting                []bool

	byDegree           buckets
	least, remaining   int32
	hash               []int32
	hashHead, hashNext []int32
	mark               []int
	stamp              int
	lists              arena[int32]
	clique             []int32
}

// ordering lists indices in the order of elimination. Those of a group,
// index[start[g]:start[g+1]], share one pattern in the factor.
type ordering struct {
	index []int32
	start []int
}

// denseColumns marks the columns that would make minimum degree quadratic. They are ordered last.
func denseColumns(k *Matrix) []bool {
	limit := int(10 * math.Sqrt(float64(k.Cols)))
	dense := make([]bool, k.Cols)
	for j := range dense {
		dense[j] = k.Start[j+1]-k.Start[j] > limit
	}
	return dense
}

// minimumDegree orders k. Where needs[i] is not none, i is eliminated with that index or after it.
func minimumDegree(k *Matrix, dense []bool, needs []int32) ordering {
	q := newQuotient(k, dense, needs)
	order := ordering{index: make([]int32, 0, k.Cols), start: []int{0}}
	for q.remaining > 0 {
		for q.byDegree.head[q.least] == none {
			q.least++
		}
		p := q.byDegree.head[q.least]
		q.eliminate(p)
		for i := p; i != none; i = q.nextMember[i] {
			order.index = append(order.index, i)
		}
		order.start = append(order.start, len(order.index))
	}
	if len(order.index) < k.Cols {
		for j, aside := range dense {
			if aside {
				order.index = append(order.index, int32(j))
			}
		}
		order.start = append(order.start, k.Cols)
	}
	return order
}

func newQuotient(k *Matrix, dense []bool, needs []int32) *quotient {
	n := k.Cols
	q := &quotient{list: make([][]int32, n), elements: make([]int32, n), weight: make([]int32, n),
		degree: make([]int32, n), outside: make([]int32, n), absorbed: make([]bool, n),
		nextMember: filled(n, none), lastMember: make([]int32, n), waiter: filled(n, none), waiting: make([]bool, n),
		byDegree: newBuckets(n, n), hash: make([]int32, n), hashHead: filled(n, none), hashNext: make([]int32, n),
		mark: make([]int, n), lists: arena[int32]{block: len(k.Index)}}
	leader := make([]int32, n)
	for i := range int32(n) {
		leader[i], q.lastMember[i] = i, i
		if dense[i] {
			continue
		}
		q.weight[i] = 1
		q.remaining++
		switch j := needs[i]; {
		case j == none:
		case needs[j] != i:
			q.waiter[j], q.waiting[i] = i, true
		case j < i:
			leader[i] = j
			q.merge(j, i)
		}
	}
	for i := int32(n) - 1; i >= 0; i-- {
		if q.weight[i] == 0 {
			continue
		}
		q.stamp++
		q.mark[i], q.clique = q.stamp, q.clique[:0]
		for member := i; member != none; member = q.nextMember[member] {
			index, _ := k.Column(int(member))
			for _, j := range index {
				q.degree[i] += q.collect(leader[j])
			}
		}
		q.list[i] = append(q.lists.list(len(q.clique)), q.clique...)
		q.file(i)
	}
	return q
}

// collect adds a live variable to the clique, once, and returns the weight added.
func (q *quotient) collect(i int32) int32 {
	if q.weight[i] == 0 || q.mark[i] == q.stamp {
		return 0
	}
	q.mark[i] = q.stamp
	q.clique = append(q.clique, i)
	return q.weight[i]
}

func (q *quotient) file(i int32) {
	if !q.waiting[i] {
		q.byDegree.insert(i, q.degree[i])
		q.least = min(q.least, q.degree[i])
	}
}

// merge makes i stand for j too.
func (q *quotient) merge(i, j int32) {
	q.nextMember[q.lastMember[i]], q.lastMember[i] = j, q.lastMember[j]
	q.weight[i] += q.weight[j]
	q.weight[j] = 0
}

// retire takes i out of the graph and frees the indices that waited for it.
func (q *quotient) retire(i int32) {
	q.remaining -= q.weight[i]
	q.weight[i] = 0
	for ; i != none; i = q.nextMember[i] {
		if w := q.waiter[i]; w != none {
			q.waiting[w] = false
		}
	}
}

func (q *quotient) eliminate(p int32) {
	q.byDegree.remove(p)
	q.retire(p)
	size := q.formClique(p)
	q.measureElements()
	for _, i := range q.clique {
		beyond := q.prune(i, p)
		q.degree[i] = min(q.degree[i], beyond)
		if beyond == 0 && !q.waiting[i] {
			size -= q.weight[i]
			q.retire(i)
			q.merge(p, i)
		}
	}
	q.mergeTwins()
	members := q.lists.list(len(q.clique))
	for _, i := range q.clique {
		if w := q.weight[i]; w > 0 {
			members = append(members, i)
			q.degree[i] = min(q.degree[i]+size, q.remaining) - w
			q.file(i)
		}
	}
	q.list[p], q.degree[p] = members, size
}

// formClique gathers the neighbours of p, absorbs its elements, and returns the neighbours' weight.
func (q *quotient) formClique(p int32) (size int32) {
	q.stamp++
	q.clique = q.clique[:0]
	for _, e := range q.list[p][:q.elements[p]] {
		if !q.absorbed[e] {
			for _, i := range q.list[e] {
				size += q.collect(i)
			}
			q.absorbed[e] = true
		}
	}
	for _, i := range q.list[p][q.elements[p]:] {
		size += q.collect(i)
	}
	return size
}

// measureElements sets outside for every element that meets the clique.
func (q *quotient) measureElements() {
	for _, i := range q.clique {
		q.byDegree.remove(i)
		for _, e := range q.list[i][:q.elements[i]] {
			if q.mark[e] != q.stamp {
				q.mark[e], q.outside[e] = q.stamp, q.degree[e]
			}
			q.outside[e] -= q.weight[i]
		}
	}
}

// prune puts the new element p in the list of i, in place of all that p covers.
// It returns a bound on the weight of i's neighbours beyond p.
func (q *quotient) prune(i, p int32) int32 {
	old := q.list[i]
	kept, beyond, hash := old[:0], 0, uint32(0)
	for _, e := range old[:q.elements[i]] {
		if q.absorbed[e] || q.outside[e] == 0 {
			q.absorbed[e] = true
			continue
		}
		kept = append(kept, e)
		beyond += int(q.outside[e])
		hash += uint32(e)
	}
	elements := len(kept)
	for _, j := range old[q.elements[i]:] {
		if q.weight[j] > 0 && q.mark[j] != q.stamp {
			kept = append(kept, j)
			beyond += int(q.weight[j])
			hash += uint32(j)
		}
	}
	kept = append(kept, p)
	kept[len(kept)-1], kept[elements] = kept[elements], p
	q.list[i], q.elements[i], q.hash[i] = kept, int32(elements+1), int32(hash%uint32(len(q.hash)))
	return int32(min(beyond, len(q.list)))
}

// mergeTwins merges the variables of the clique that have the same neighbours.
func (q *quotient) mergeTwins() {
	for _, i := range q.clique {
		if q.weight[i] > 0 && !q.waiting[i] {
			q.hashNext[i], q.hashHead[q.hash[i]] = q.hashHead[q.hash[i]], i
		}
	}
	for _, first := range q.clique {
		i := q.hashHead[q.hash[first]]
		q.hashHead[q.hash[first]] = none
		for ; i != none && q.hashNext[i] != none; i = q.hashNext[i] {
			if q.weight[i] == 0 {
				continue
			}
			q.stamp++
			for _, v := range q.list[i] {
				q.mark[v] = q.stamp
			}
			for j := q.hashNext[i]; j != none; j = q.hashNext[j] {
				if q.weight[j] > 0 && len(q.list[j]) == len(q.list[i]) && q.allMarked(q.list[j]) {
					q.merge(i, j)
				}
			}
		}
	}
}

func (q *quotient) allMarked(list []int32) bool {
	for _, v := range list {
		if q.mark[v] != q.stamp {
			return false
		}
	}
	return true
}
