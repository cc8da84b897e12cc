//go:build !linux

package kernel

func hugeFloats(int) []float64 { return nil }

func populate([]float64) {}
