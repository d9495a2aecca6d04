package kernel

import (
	"math/bits"
	"sync"
	"unsafe"
)

// Walsh sets values, whose length is a power of two, to the Walsh transform of as many bits of table:
// values[a] is the sum of (-1)^|a&x| over the bits x that are set. It is fastest with [Aligned] values.
// The coefficients of at most 30 variables fit.
func (k *Kernel) Walsh(table []uint64, values []int32) {
	k.walsh(table[:(len(values)+63)/64], values)
}

func walshBySums(table uint64, values []int32) {
	for a := range values {
		values[a] = 0
		for x := range values {
			values[a] += int32(table>>x&1) * int32(1-2*(bits.OnesCount(uint(a&x))%2))
		}
	}
}

// The pure-Go transform keeps several sums in a word, as the digits of a number in base 2^16 or 2^32. Digits
// may be negative, so words are simply added and subtracted, and borrows are undone only when they are taken apart.
const narrowPoints = 1 << 14 // The most whose sums fit 16 bits.

// byteSpectra holds the transform of every table of three variables, in digits of 16 bits.
var byteSpectra = sync.OnceValue(func() *[256][2]int64 {
	var spectra [256][2]int64
	for table := range spectra {
		var values [8]int32
		walshBySums(uint64(table), values[:])
		for i, value := range values {
			spectra[table][i/4] += int64(value) << (i % 4 * 16)
		}
	}
	return &spectra
})

func walshGeneric(table []uint64, values []int32) {
	if len(values) < 8 {
		walshBySums(table[0], values)
		return
	}
	pairs := unsafe.Slice((*int64)(unsafe.Pointer(&values[0])), len(values)/2)
	walshPairs(table, pairs)
	for i, pair := range pairs {
		*(*[2]int32)(values[2*i:]) = [2]int32{int32(pair), int32((pair + 1<<31) >> 32)}
	}
}

// walshPairs gives the transform in digits of 32 bits. It works depth first, for the sake of the caches.
func walshPairs(table []uint64, pairs []int64) {
	if 2*len(pairs) > narrowPoints {
		part := max(len(pairs)/4, narrowPoints/2)
		for at := 0; at < len(pairs); at += part {
			walshPairs(table[at/32:], pairs[at:at+part])
		}
		stagesFrom(part, pairs)
		return
	}
	spectra, fours := byteSpectra(), pairs[len(pairs)/2:]
	for i := range len(fours) / 2 {
		*(*[2]int64)(fours[2*i:]) = spectra[uint8(table[i/8]>>(i%8*8))]
	}
	stagesFrom(2, fours)
	const bias, wideBias = 0x8000_8000_8000_8000, 0x8000_0000_8000
	for i, four := range fours {
		digits := uint64(four) + bias
		*(*[2]int64)(pairs[2*i:]) = [2]int64{
			int64(digits&0xffff|digits>>16&0xffff<<32) - wideBias, int64(digits>>32&0xffff|digits>>48<<32) - wideBias,
		}
	}
}

// stagesFrom does the butterflies between words that are h or more apart, two stages at a time.
func stagesFrom(h int, words []int64) {
	for ; 4*h <= len(words); h *= 4 {
		for rest := words; len(rest) > 0; rest = rest[4*h:] {
			twoStages(rest[:h], rest[h:], rest[2*h:], rest[3*h:])
		}
	}
	if h < len(words) {
		low, high := words[:h], words[h:][:h]
		for i, x := range low {
			low[i], high[i] = x+high[i], x-high[i]
		}
	}
}

func twoStages(a, b, c, d []int64) {
	b, c, d = b[:len(a)], c[:len(a)], d[:len(a)]
	for i := range a {
		p, q, r, s := a[i]+b[i], a[i]-b[i], c[i]+d[i], c[i]-d[i]
		a[i], b[i], c[i], d[i] = p+r, q+s, p-r, q-s
	}
}
