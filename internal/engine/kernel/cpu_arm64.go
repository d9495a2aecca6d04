//go:build !purego

package kernel

var walshNEON = vectorWalsh{spreadNEON, bytes8NEON, widenNEON, 128, [4]func(*int32, int){1: words2NEON, words4NEON, words8NEON}, nil}

// vectorKernels asks nothing of the processor, since Go runs on no arm64 without NEON.
func vectorKernels() []*Kernel {
	return []*Kernel{{Name: "neon", run: runner(runNEON), walsh: walshNEON.transform, rows: rowOps{muxNEON, valuesNEON}}}
}

//go:noescape
func runNEON(ops *byte, n int, memory, counts *uint64)

//go:noescape
func muxNEON(out, sel, high, low *uint64, highMask, lowMask uint64, words int)

//go:noescape
func valuesNEON(where, value *uint64, words int) uint64

//go:noescape
func spreadNEON(index *int8, table *uint64, stride int, weights *[8]int8)

//go:noescape
func bytes8NEON(sums, index *int8, stride int, nibbles *[2][16]int8)

//go:noescape
func widenNEON(values *int32, sums *int8, count int)

//go:noescape
func words2NEON(values *int32, stride int)

//go:noescape
func words4NEON(values *int32, stride int)

//go:noescape
func words8NEON(values *int32, stride int)
