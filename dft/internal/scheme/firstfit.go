package scheme

import "math/bits"

// partial is a vector that fixes only some columns.
type partial []setting

type setting struct {
	column int
	value  bool
}

// bit numbers the settings so that opposite ones differ in the lowest bit.
func (s setting) bit() int {
	if s.value {
		return 2*s.column + 1
	}
	return 2 * s.column
}

// firstFit merges partial vectors into bins, and looks at 64 bins at a time.
type firstFit struct {
	width  int
	blocks [][]uint64 // For each 64 bins, by setting: those that have it.
}

// place merges p into the first bin that disagrees with it nowhere, which may be a new one, and returns its number.
func (f *firstFit) place(p partial) int {
	for at := 0; ; at++ {
		if at == len(f.blocks) {
			f.blocks = append(f.blocks, make([]uint64, 2*f.width))
		}
		block, open := f.blocks[at], ^uint64(0)
		for i := 0; i < len(p) && open != 0; i++ {
			open &^= block[p[i].bit()^1]
		}
		if open != 0 {
			for _, s := range p {
				block[s.bit()] |= open & -open
			}
			return 64*at + bits.TrailingZeros64(open)
		}
	}
}
