//go:build !purego

package kernel

import (
	"math/bits"
	"unsafe"
)

// vectorWalsh does each stage in the narrowest lanes that hold its sums: six in bytes, seven or eight
// in 16 bits and only the rest in 32. The top six go first, so that what remains is 64 transforms
// that each fit a cache, and the result goes to memory once.
type vectorWalsh struct {
	spread   func(sums *int8, table *uint64, stride int, signs *[8]int8)
	bytes8   func(values *int8, stride int)
	widen    func(values *int32, sums *int8, count int)
	widenRun int                                // The length of the transforms that widen does.
	words    [4]func(values *int32, stride int) // By number of stages.
	stream   func(values, from *int32, stride int)
}

const streamFrom = 1 << 23

var (
	walshAVX2   = vectorWalsh{spreadAVX2, bytes8AVX2, widenAVX2, 128, [4]func(*int32, int){1: words2AVX2, words4AVX2, words8AVX2}, streamAVX2}
	walshAVX512 = vectorWalsh{spreadAVX512, bytes8AVX512, widenAVX512, 256, [4]func(*int32, int){1: words2AVX512, words4AVX512, words8AVX512}, streamAVX512}
)

func (w *vectorWalsh) transform(table []uint64, values []int32) {
	eighth, row := len(values)/8, len(values)/64
	if row < w.widenRun {
		walshGeneric(table, values)
		return
	}
	// The bytes live in the tail of the result. The last rows overwrite them, but always behind the reading.
	sums := unsafe.Slice((*int8)(unsafe.Pointer(&values[len(values)-eighth/4])), eighth)
	// A result that no cache holds is built in one row that stays cached, so that memory is never read.
	streams := len(values) >= streamFrom && uintptr(unsafe.Pointer(&values[0]))%cacheLine == 0
	for top := range 8 {
		var signs [8]int8
		for i := range signs {
			signs[i] = int8(1 - 2*(bits.OnesCount(uint(top&i))%2))
		}
		w.spread(&sums[0], &table[0], eighth/8, &signs)
		w.bytes8(&sums[0], row)
		for i := range 8 {
			result := values[top*eighth+i*row:][:row]
			if !streams || top == 7 {
				w.finish(result, sums[i*row:])
				continue
			}
			scratch := values[7*eighth:][:row]
			for at := 0; at < row; at += row / 8 {
				w.finish(scratch[at:at+row/8], sums[i*row+at:])
			}
			w.stream(&result[0], &scratch[0], 4*row/8)
		}
	}
}

// finish works depth first, so that most passes find their data in the nearest cache.
func (w *vectorWalsh) finish(values []int32, sums []int8) {
	stages := min(bits.TrailingZeros(uint(len(values)/w.widenRun)), 3)
	part := len(values) >> stages
	if part == w.widenRun {
		w.widen(&values[0], &sums[0], len(values))
	} else {
		for at := 0; at < len(values); at += part {
			w.finish(values[at:at+part], sums[at:])
		}
	}
	if stages > 0 {
		w.words[stages](&values[0], 4*part)
	}
}
