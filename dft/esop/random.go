package esop

import "math/bits"

// random is a generator whose sequence no Go release can change, and which is cheap to seed.
type random uint64

func scramble(x uint64) uint64 {
	hi, lo := bits.Mul64(x^0x2d358dccaa6c78a5, 0x8bb84b93962eacc9)
	hi, lo = bits.Mul64(hi^lo, 0x9e3779b97f4a7c15)
	return hi ^ lo
}

func (r *random) next() uint64 {
	*r += 0x9e3779b97f4a7c15
	return scramble(uint64(*r))
}

func (r *random) below(n int) int {
	hi, _ := bits.Mul64(r.next(), uint64(n))
	return int(hi)
}

func (r *random) shuffle(list []int) []int {
	for i := range list {
		j := r.below(i + 1)
		list[i], list[j] = list[j], list[i]
	}
	return list
}
