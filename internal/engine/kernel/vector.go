//go:build (amd64 || arm64) && !purego

package kernel

import (
	"math/bits"
	"unsafe"
)

// vectorWalsh does each stage in the narrowest lanes that hold its sums: six in bytes, seven or eight
// in 16 bits and only the rest in 32. The top six go first, so that what remains is 64 transforms
// that each fit a cache, and the result goes to memory once.
type vectorWalsh struct {
	spread   func(index *int8, table *uint64, stride int, weights *[8]int8)
	bytes8   func(sums, index *int8, stride int, nibbles *[2][16]int8)
	widen    func(values *int32, sums *int8, count int)
	widenRun int                                   // The length of the transforms that widen does.
	words    [4]func(values *int32, stride int)    // By number of stages.
	stream   func(values, from *int32, stride int) // May be nil.
}

const streamFrom = 1 << 23

// weights makes a byte of a bit from each eighth of a table.
var weights = [8]int8{1, 2, 4, 8, 16, 32, 64, -128}

// nibbleSpectra holds what each half of such a byte adds to each coefficient of its transform.
var nibbleSpectra = func() (spectra [8][2][16]int8) {
	for nibble := range 16 {
		for half := range 2 {
			var values [8]int32
			walshBySums(uint64(nibble)<<(4*half), values[:])
			for top, value := range values {
				spectra[top][half][nibble] = int8(value)
			}
		}
	}
	return spectra
}()

func (w *vectorWalsh) transform(table []uint64, values []int32) {
	eighth, row := len(values)/8, len(values)/64
	if row < w.widenRun {
		walshGeneric(table, values)
		return
	}
	// The bytes live in the tail of the result. The last rows overwrite them, but always behind the reading.
	bytes := unsafe.Slice((*int8)(unsafe.Pointer(&values[len(values)-eighth/2])), 2*eighth)
	index, sums := bytes[:eighth], bytes[eighth:]
	// A result that no cache holds is built in one row that stays cached, so that memory is never read.
	streams := w.stream != nil && len(values) >= streamFrom && uintptr(unsafe.Pointer(&values[0]))%cacheLine == 0
	w.spread(&index[0], &table[0], eighth/8, &weights)
	for top := range 8 {
		w.bytes8(&sums[0], &index[0], row, &nibbleSpectra[top])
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

func runner(run func(ops *byte, n int, memory, counts *uint64)) func([]Op, []Block, []uint64) {
	return func(ops []Op, memory []Block, counts []uint64) {
		if len(ops) > 0 {
			run((*byte)(unsafe.Pointer(&ops[0])), len(ops), &memory[0][0], unsafe.SliceData(counts))
		}
	}
}
