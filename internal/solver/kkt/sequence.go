package kkt

import "slices"

// sequence is a list of distinct indices that knows where each one stands.
type sequence struct {
	items []int32
	place []int32 // -1 for an index that is absent
}

func newSequence(size int) sequence { return sequence{place: slices.Repeat([]int32{-1}, size)} }

func (s *sequence) len() int { return len(s.items) }

func (s *sequence) empty() {
	for _, j := range s.items {
		s.place[j] = -1
	}
	s.items = s.items[:0]
}

func (s *sequence) add(j int) {
	s.place[j] = int32(len(s.items))
	s.items = append(s.items, int32(j))
}

// remove takes j out, keeps the order of the others, and returns where j stood.
func (s *sequence) remove(j int) int {
	p := int(s.place[j])
	s.place[j] = -1
	s.items = slices.Delete(s.items, p, p+1)
	for _, k := range s.items[p:] {
		s.place[k]--
	}
	return p
}

// drop takes j out in constant time, by moving the last item to its place.
func (s *sequence) drop(j int) {
	p, last := s.place[j], s.items[len(s.items)-1]
	s.items[p], s.place[last] = last, p
	s.items, s.place[j] = s.items[:len(s.items)-1], -1
}

// replace puts k in the place of j.
func (s *sequence) replace(j, k int) {
	p := s.place[j]
	s.items[p], s.place[j], s.place[k] = int32(k), -1, p
}
