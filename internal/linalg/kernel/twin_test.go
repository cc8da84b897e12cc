package kernel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// A scene draws a routine's operands, and remembers the guarded blocks in which they lie.
type scene struct {
	*rand.Rand
	blocks [][]float64
}

func (s *scene) matrix(rows, cols int) ([]float64, int) {
	a, stride, block := guardedMatrix(s.Rand, rows, cols)
	s.blocks = append(s.blocks, block)
	return a, stride
}

func (s *scene) vector(n int) []float64 {
	x, _ := s.matrix(1, n)
	return x
}

// The routines under the matrix operations are called here in every shape, one at a time.
// AVX-512 packs wider vectors than the plain twins do, so for it those operations' own tests cover pack and tile.
func TestMatrixRoutinesMatchTheirPlainTwins(t *testing.T) {
	routines := map[string]func(s *scene, n int){
		"dots": func(s *scene, n int) {
			a, stride := s.matrix(4, n)
			dots(s.vector(4), a, stride, s.vector(n))
			dotsPair(s.vector(4), s.vector(4), a, stride, s.vector(n), s.vector(n))
		},
		"combine": func(s *scene, n int) {
			a, stride := s.matrix(5, n+1)
			rows := make([]int32, s.IntN(20))
			for i := range rows {
				rows[i] = s.Int32N(5)
			}
			combine(s.vector(n+1), a, stride, rows, s.vector(len(rows)))
		},
		"transpose4": func(s *scene, n int) {
			src, srcStride := s.matrix(4, 4*n)
			dst, dstStride := s.matrix(4*n, 4)
			transpose4(dst, dstStride, src, srcStride, n)
		},
		"pack": func(s *scene, n int) {
			width := 1 + s.IntN(plainLanes)
			src, srcStride := s.matrix(n, width)
			dst, dstStride := s.matrix(n, plainLanes)
			pack(dst, dstStride, src, srcStride, width, s.vector(n))
		},
		"tile": func(s *scene, n int) {
			rows, cols := min(1+s.IntN(6), plainLanes), min(1+s.IntN(16), 3*plainLanes)
			c, cStride := s.matrix(rows, cols)
			b, bStride := s.matrix(n+1, (cols+plainLanes-1)&^(plainLanes-1))
			tile(c, cStride, rows, cols, s.vector(n*plainLanes), b, bStride, n, 0)
		},
	}
	eachLevel(t, func(t *testing.T) {
		tested := level
		for name, call := range routines {
			if tested == plain || tested.lanes() != plainLanes && (name == "pack" || name == "tile") {
				continue
			}
			for trial := range 600 {
				var memory [2][]float64
				for side, set := range []instructionSet{plain, tested} {
					s := scene{Rand: rand.New(rand.NewPCG(10, uint64(trial)))}
					level = set
					call(&s, trial%30)
					memory[side] = slices.Concat(s.blocks...)
				}
				agree(t, fmt.Sprint(name, ", trial ", trial), memory[1], memory[0], 1e-13)
			}
		}
	})
}
