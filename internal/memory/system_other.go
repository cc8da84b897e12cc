//go:build !linux && !darwin && !windows

package memory

import "math"

func physicalRoom() float64 { return math.Inf(1) }
func addressRoom() float64  { return math.Inf(1) }
