package cover_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/dft/repair/internal/cover"
)

// missed lists the elements that a solution needs and lacks, although some set has them.
func missed(p *cover.Problem, chosen []int) (list []int32) {
	for e := range int32(len(p.Needed)) {
		needed := p.Needed[e] || slices.ContainsFunc(chosen, func(i int) bool { return slices.Contains(p.Sets[i].Raises, e) })
		offered := slices.ContainsFunc(p.Sets, func(s cover.Set) bool { return slices.Contains(s.Covers, e) })
		if needed && offered && !slices.ContainsFunc(chosen, func(i int) bool { return slices.Contains(p.Sets[i].Covers, e) }) {
			list = append(list, e)
		}
	}
	return list
}

func TestCoversAreWholeAndHaveNoSpareSet(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		p := &cover.Problem{Needed: make([]bool, random.IntN(30)), Sets: make([]cover.Set, random.IntN(20))}
		for e := range int32(len(p.Needed)) {
			p.Needed[e] = random.IntN(3) > 0
			for i := range p.Sets {
				switch set := &p.Sets[i]; random.IntN(8) {
				case 0:
					set.Covers = append(set.Covers, e)
				case 1:
					set.Raises = append(set.Raises, e)
				}
			}
		}
		chosen := p.Prune(p.Extend(nil))
		if left := missed(p, chosen); len(left) > 0 {
			t.Fatalf("%v misses %v of %+v", chosen, left, p)
		}
		for k := range chosen {
			if len(missed(p, slices.Delete(slices.Clone(chosen), k, k+1))) == 0 {
				t.Fatalf("%v of %+v can do without %d", chosen, p, chosen[k])
			}
		}
	}
}
