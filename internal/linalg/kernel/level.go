package kernel

type instructionSet uint8

const (
	plain instructionSet = iota
	avx2
	avx512
	neon
)

// lanes returns the number of elements in a vector. For NEON, that is a pair of registers.
func (s instructionSet) lanes() int {
	if s == avx512 {
		return 8
	}
	return plainLanes
}

func (s instructionSet) String() string { return [...]string{"plain Go", "AVX2", "AVX-512", "NEON"}[s] }

// InstructionSet names the kernels in use: "AVX-512", "AVX2", "NEON" or "plain Go".
func InstructionSet() string { return level.String() }
