package sparse

import "slices"

// Symbolic is the elimination order and the tree of fronts for one symmetric pattern.
type Symbolic struct {
	n      int
	fronts []frontShape // children before parents, each subtree contiguous
}

// frontShape is a node of the assembly tree.
type frontShape struct {
	index    []int32 // in reverse order of elimination: the border, then the front's own pivots
	border   int32
	children int32
	parent   int32
}

// Analyze orders a symmetric matrix with both triangles stored. Diagonal entries may be absent:
// an index whose diagonal is small or missing is ordered with or after a neighbour that can support it.
func Analyze(k *Matrix) *Symbolic {
	dense := denseColumns(k)
	return newSymbolic(k, minimumDegree(k, dense, partners(k, dense)))
}

// Nonzeros bounds the size of the factor if no pivot is delayed.
func (s *Symbolic) Nonzeros() int {
	total := 0
	for _, f := range s.fronts {
		total += trapezoid(len(f.index)-int(f.border), int(f.border))
	}
	return total
}

// Flops is the cost of Factor if no pivot is delayed.
func (s *Symbolic) Flops() float64 {
	total := 0.0
	for _, f := range s.fronts {
		size, border := float64(len(f.index)), float64(f.border)
		total += (size*size*size - border*border*border) / 3
	}
	return total
}

// trapezoid counts the entries of L and D in a front.
func trapezoid(pivots, border int) int { return pivots*(pivots+1)/2 + pivots*border }

// supernode is a group of pivots while the tree is built.
type supernode struct {
	border                 []int32
	pivots, zeros          int
	firstChild, sibling    int32
	firstGroup, afterGroup int32 // the chain of groups merged into this one, ending in itself
}

func newSymbolic(k *Matrix, order ordering) *Symbolic {
	nodes, roots := growTree(k, order)
	for g := range nodes {
		amalgamate(nodes, int32(g))
	}
	s := &Symbolic{n: k.Cols}
	sequence := postorder(nodes, roots)
	s.fronts = make([]frontShape, len(sequence))
	// Indices are numbered backwards, so that sorting a border puts it in the order of a front.
	number, indexOf, front := make([]int32, s.n), make([]int32, s.n), make([]int32, len(nodes))
	next, total := int32(s.n), 0
	for at, v := range sequence {
		front[v] = int32(at)
		total += len(nodes[v].border) + nodes[v].pivots
		for g := nodes[v].firstGroup; g != none; g = nodes[g].afterGroup {
			for _, i := range order.index[order.start[g]:order.start[g+1]] {
				next--
				number[i], indexOf[next] = next, i
			}
		}
	}
	lists, end := arena[int32]{block: total}, s.n
	for at, v := range sequence {
		node := &nodes[v]
		index := lists.list(len(node.border) + node.pivots)
		for _, i := range node.border {
			index = append(index, number[i])
		}
		slices.Sort(index)
		for p, i := range index {
			index[p] = indexOf[i]
		}
		f := frontShape{index: append(index, indexOf[end-node.pivots:end]...), border: int32(len(index)), parent: none}
		end -= node.pivots
		for c := node.firstChild; c != none; c = nodes[c].sibling {
			f.children++
			s.fronts[front[c]].parent = int32(at)
		}
		s.fronts[at] = f
	}
	return s
}

// growTree finds each group's border, which is its later neighbours and its children's,
// and makes it a child of the first group in that border.
func growTree(k *Matrix, order ordering) (nodes []supernode, roots []int32) {
	nodes = make([]supernode, len(order.start)-1)
	group, mark := make([]int32, k.Cols), filled(k.Cols, none)
	for g := range int32(len(nodes)) {
		members := order.index[order.start[g]:order.start[g+1]]
		nodes[g] = supernode{pivots: len(members), firstChild: none, sibling: none, firstGroup: g, afterGroup: none}
		for _, i := range members {
			group[i] = g
		}
	}
	lists := arena[int32]{block: len(k.Index)}
	var border []int32
	for g := range int32(len(nodes)) {
		border = border[:0]
		parent := int32(len(nodes))
		add := func(index []int32) {
			for _, i := range index {
				if group[i] > g && mark[i] != g {
					mark[i], parent = g, min(parent, group[i])
					border = append(border, i)
				}
			}
		}
		for _, j := range order.index[order.start[g]:order.start[g+1]] {
			add(k.Index[k.Start[j]:k.Start[j+1]])
		}
		for c := nodes[g].firstChild; c != none; c = nodes[c].sibling {
			add(nodes[c].border)
		}
		if len(border) == 0 {
			roots = append(roots, g)
			continue
		}
		nodes[g].border = append(lists.list(len(border)), border...)
		nodes[g].sibling, nodes[parent].firstChild = nodes[parent].firstChild, g
	}
	return nodes, roots
}

// A child joins its parent if the front stays this small, or this share of it at most is padding.
const (
	smallFront   = 10
	paddingShare = 0.08
)

// amalgamate merges into v the children that cost less as padding than as fronts of their own.
func amalgamate(nodes []supernode, v int32) {
	parent := &nodes[v]
	c := parent.firstChild
	parent.firstChild = none
	adopt := func(c int32) (next int32) {
		next = nodes[c].sibling
		nodes[c].sibling, parent.firstChild = parent.firstChild, c
		return next
	}
	for c != none {
		child := &nodes[c]
		pivots, border := parent.pivots+child.pivots, len(parent.border)
		padding := child.pivots * (parent.pivots + border - len(child.border))
		zeros := parent.zeros + child.zeros + padding
		// Padding is also weighed against the assembly saved, lest a large front swallow small ones.
		cheap := float64(zeros) <= paddingShare*float64(trapezoid(pivots, border)) &&
			4*padding <= len(child.border)*len(child.border)
		if pivots+border > smallFront && !cheap {
			c = adopt(c)
			continue
		}
		parent.pivots, parent.zeros = pivots, zeros
		child.afterGroup, parent.firstGroup = parent.firstGroup, child.firstGroup
		for grandchild := child.firstChild; grandchild != none; {
			grandchild = adopt(grandchild)
		}
		c = child.sibling
	}
}

func postorder(nodes []supernode, roots []int32) []int32 {
	sequence, stack := make([]int32, 0, len(nodes)), roots
	for len(stack) > 0 {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		sequence = append(sequence, v)
		for c := nodes[v].firstChild; c != none; c = nodes[c].sibling {
			stack = append(stack, c)
		}
	}
	slices.Reverse(sequence)
	return sequence
}
