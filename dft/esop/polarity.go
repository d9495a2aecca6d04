package esop

import (
	"math"
	"slices"

	"github.com/faultline-eda/faultline/internal/twolevel"
)

// likelyPolarity lowers the number of terms that multiplying out would make before any cancels. That is
// only a bound, but it can be had where most polarities explode.
func (c cover) likelyPolarity(inputs int) []bool {
	polarity, uses := make([]bool, inputs), make([][]int32, 2*inputs)
	for i, r := range c {
		for _, l := range r.literals {
			uses[l] = append(uses[l], int32(i))
		}
	}
	for input := range polarity {
		polarity[input] = len(uses[2*input+1]) > len(uses[2*input])
	}
	wrong := make([]int, len(c))
	for i, r := range c {
		wrong[i] = r.mismatches(polarity)
	}
	terms := func(rows []int32) (sum float64) {
		for _, i := range rows {
			sum += math.Ldexp(1, min(wrong[i], 900))
		}
		return sum
	}
	for sweep, changed := 0, true; changed && sweep < 16; sweep++ {
		changed = false
		for input := range polarity {
			l := twolevel.NewLiteral(input, polarity[input])
			if 2*terms(uses[l]) >= terms(uses[l.Not()]) {
				continue
			}
			for _, i := range uses[l] {
				wrong[i]++
			}
			for _, i := range uses[l.Not()] {
				wrong[i]--
			}
			polarity[input], changed = !polarity[input], true
		}
	}
	return polarity
}

// inputs returns those that occur in the cover, in rising order.
func (c cover) inputs() []int {
	var all []int
	seen := map[int]bool{}
	for _, r := range c {
		for _, l := range r.literals {
			if !seen[l.Input()] {
				seen[l.Input()], all = true, append(all, l.Input())
			}
		}
	}
	slices.Sort(all)
	return all
}

// fingerprint is a linear image of a row's outputs, which loses nothing among the first 64.
func (r row) fingerprint() (word uint64) {
	for _, o := range r.outputs {
		if o < 64 {
			word ^= 1 << o
		} else {
			word ^= scramble(uint64(o))
		}
	}
	return word
}
