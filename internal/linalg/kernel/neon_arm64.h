// Instructions on pairs of float64 that Go's assembler lacks, by their encodings.
// Operands are the numbers of V registers, in Go's order: the destination d comes last.

#define NEON(bits, m, n, d) WORD $((bits) | (m)<<16 | (n)<<5 | (d))

#define FADD2D(m, n, d)   NEON(0x4E60D400, m, n, d) // d = n + m
#define FSUB2D(m, n, d)   NEON(0x4EE0D400, m, n, d) // d = n − m
#define FMUL2D(m, n, d)   NEON(0x6E60DC00, m, n, d) // d = n·m
#define FDIV2D(m, n, d)   NEON(0x6E60FC00, m, n, d) // d = n/m
#define FMAX2D(m, n, d)   NEON(0x4E60F400, m, n, d) // d = max(n, m)
#define FABS2D(n, d)      NEON(0x4EE0F800, 0, n, d) // d = |n|
#define FADDP2D(m, n, d)  NEON(0x6E60D400, m, n, d) // d = (n[0] + n[1], m[0] + m[1])
#define FMAXP2D(m, n, d)  NEON(0x6E60F400, m, n, d) // d = (max(n[0], n[1]), max(m[0], m[1]))
#define FCMGT2D(m, n, d)  NEON(0x6EE0E400, m, n, d) // d = all ones where n > m
#define FCMEQZ2D(n, d)    NEON(0x4EE0D800, 0, n, d) // d = all ones where n = 0
#define FCMLTZ2D(n, d)    NEON(0x4EE0E800, 0, n, d) // d = all ones where n < 0

#define FMLALANE(m, lane, n, d) NEON(0x4FC01000 | (lane)<<11, m, n, d) // d += n·m[lane]

#define ZERO4(a, b, c, d) \
	VEOR a.B16, a.B16, a.B16; \
	VEOR b.B16, b.B16, b.B16; \
	VEOR c.B16, c.B16, c.B16; \
	VEOR d.B16, d.B16, d.B16

// TAKE takes count from the elements left in n, or goes to the label if fewer are left.
#define TAKE(count, n, label) \
	CMP $count, n; \
	BLT label; \
	SUB $count, n
