package kernel

import (
	"math/rand/v2"
	"testing"
)

func TestRowsAgreeWithSingleBits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, k := range Available() {
		for try := range 300 {
			r := k.Rows(1 + try*7)
			rows := r.Make(5)
			bit := func(row, i int) uint64 { return r.Words(rows[row])[i/64] >> (i % 64) & 1 }
			for _, row := range rows[:3] {
				for range random.IntN(1 + try%3*try) { // Often so few that a value is missing.
					r.Words(row)[random.IntN(r.Len())] |= 1 << random.IntN(64)
				}
			}
			high, low := random.Uint64N(2), random.Uint64N(2)
			r.Mux(rows[3], rows[0], rows[1], rows[2], -high, -low)
			var values uint8
			same := true
			for i := range 64 * r.Len() {
				if want := []uint64{bit(2, i) ^ low, bit(1, i) ^ high}[bit(0, i)]; bit(3, i) != want {
					t.Fatalf("%s: bit %d of a multiplexer is not %d", k.Name, i, want)
				}
				values, same = values|uint8(bit(0, i)<<bit(3, i)), same && bit(1, i) == bit(2, i)
			}
			if r.Values(rows[0], rows[3]) != values || r.Any(rows[0]) != (values != 0) || r.Equal(rows[1], rows[2]) != same || r.Any(rows[4]) {
				t.Fatalf("%s: wrong answers about rows of %d words", k.Name, r.Len())
			}
		}
	}
}
