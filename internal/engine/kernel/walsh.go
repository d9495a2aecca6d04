package kernel

import (
	"math/bits"
	"sync"
)

// Walsh sets values, whose length is a power of two, to the Walsh transform of as many bits of table:
// values[a] is the sum of (-1)^|a&x| over the bits x that are set. It is fastest with [Aligned] values.
// The coefficients of at most 30 variables fit.
func (k *Kernel) Walsh(table []uint64, values []int32) {
	k.walsh(table[:(len(values)+63)/64], values)
}

// byteSpectra holds the transform of every table of three variables.
var byteSpectra = sync.OnceValue(func() *[256][8]int32 {
	var spectra [256][8]int32
	for table := range spectra {
		walshBySums(uint64(table), spectra[table][:])
	}
	return &spectra
})

func walshBySums(table uint64, values []int32) {
	for a := range values {
		values[a] = 0
		for x := range values {
			values[a] += int32(table>>x&1) * int32(1-2*(bits.OnesCount(uint(a&x))%2))
		}
	}
}

func walshGeneric(table []uint64, values []int32) {
	if len(values) < 8 {
		walshBySums(table[0], values)
		return
	}
	if len(values) <= 64 {
		spectra := byteSpectra()
		for at := 0; at < len(values); at += 8 {
			*(*[8]int32)(values[at:]) = spectra[uint8(table[0]>>at)]
		}
		for h := 8; h < len(values); h *= 2 {
			for at := 0; at < len(values); at += 2 * h {
				butterflies(values[at:at+h], values[at+h:])
			}
		}
		return
	}
	half := len(values) / 2
	walshGeneric(table[:half/64], values[:half])
	walshGeneric(table[half/64:], values[half:])
	butterflies(values[:half], values[half:])
}

func butterflies(low, high []int32) {
	high = high[:len(low)]
	for i, x := range low {
		low[i], high[i] = x+high[i], x-high[i]
	}
}
