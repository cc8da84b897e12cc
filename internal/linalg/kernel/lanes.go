//go:build (amd64 || arm64) && !purego

package kernel

import "math"

// leastOfLanes finishes minRatio, from each lane's least step and the index of the vector in which that first occurred.
func leastOfLanes(steps []float64, starts []int) (int, float64) {
	best, step := -1, math.Inf(1)
	for lane, s := range steps {
		if i := starts[lane] + lane; s < step || s == step && i < best {
			best, step = i, s
		}
	}
	return best, step
}
