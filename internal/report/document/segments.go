package document

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"math"
	"os"
)

// memoryForVectors is how many bytes of vectors are kept in memory before the rest go to a scratch file.
const memoryForVectors = 32 << 20

// Segments holds the segments of a path in bounded memory, however many variables it has.
type Segments struct {
	list []Segment
	live iter.Seq[Segment]

	inMemory int
	scratch  *os.File
	end      int64
	spilled  map[int]extent
	err      error
}

// extent is the place of one segment's vectors in the scratch file.
type extent struct {
	offset  int64
	size    int
	lengths []int
}

// Len returns the number of segments seen.
func (s *Segments) Len() int { return len(s.list) }

// Add stores a segment with its vectors.
func (s *Segments) Add(segment Segment) error {
	size := 0
	for _, vector := range segment.vectors() {
		size += 8 * len(*vector)
	}
	if s.inMemory+size <= memoryForVectors {
		s.inMemory += size
		s.list = append(s.list, segment)
		return nil
	}
	if err := s.spill(segment, size); err != nil {
		return fmt.Errorf("cannot keep the path in a scratch file (TMPDIR sets its folder): %w", err)
	}
	s.Outline(segment)
	return nil
}

// Outline stores a segment without its vectors, which is enough for the printed table.
func (s *Segments) Outline(segment Segment) {
	for _, vector := range segment.vectors() {
		*vector = nil
	}
	s.list = append(s.list, segment)
}

// Follow makes the JSON take its segments from source as they are found. Only their outlines are stored.
func (s *Segments) Follow(source iter.Seq[Segment]) { s.live = source }

func (s *Segments) spill(segment Segment, size int) (err error) {
	if s.scratch == nil {
		if s.scratch, err = os.CreateTemp("", "frontier-path-"); err != nil {
			return err
		}
		_ = os.Remove(s.scratch.Name()) // where an open file can be removed, not even a crash leaves it behind
		s.spilled = make(map[int]extent)
	}
	place := extent{offset: s.end, size: size}
	bytes := make([]byte, 0, size)
	for _, vector := range segment.vectors() {
		place.lengths = append(place.lengths, len(*vector))
		for _, x := range *vector {
			bytes = binary.LittleEndian.AppendUint64(bytes, math.Float64bits(x))
		}
	}
	s.spilled[len(s.list)] = place
	s.end += int64(size)
	_, err = s.scratch.Write(bytes)
	return err
}

// at returns segment k with its vectors. A failure to read them is reported by Close.
func (s *Segments) at(k int) Segment {
	segment := s.list[k]
	place, ok := s.spilled[k]
	if !ok {
		return segment
	}
	bytes := make([]byte, place.size)
	if _, err := s.scratch.ReadAt(bytes, place.offset); err != nil {
		s.err = err
	}
	for v, vector := range segment.vectors() {
		*vector = make([]float64, place.lengths[v])
		for i := range *vector {
			(*vector)[i] = math.Float64frombits(binary.LittleEndian.Uint64(bytes))
			bytes = bytes[8:]
		}
	}
	return segment
}

// Close removes the scratch file.
func (s *Segments) Close() error {
	if s.scratch == nil {
		return nil
	}
	err := s.scratch.Close()
	_ = os.Remove(s.scratch.Name()) // for Windows, where it could not be removed while open
	return errors.Join(s.err, err)
}

// Elements implements output.Streamer.
func (s *Segments) Elements() iter.Seq[any] {
	return func(yield func(any) bool) {
		for k := range s.list {
			if !yield(s.at(k)) {
				return
			}
		}
		if s.live == nil {
			return
		}
		for segment := range s.live {
			if s.Outline(segment); !yield(segment) {
				return
			}
		}
	}
}

// UnmarshalJSON reads saved segments.
func (s *Segments) UnmarshalJSON(text []byte) error { return json.Unmarshal(text, &s.list) }
