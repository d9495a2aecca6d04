package points

import (
	"context"
	"math/rand/v2"
	"slices"
)

// setCover looks for few sets that between them hold every element. It keeps one set fewer than its best
// answer, swaps sets to take in what is left out, and weights each element by how long that has been.
type setCover struct {
	setsOf    [][]int32 // By element.
	members   [][]int32 // By set.
	holders   []int32   // By element: how many chosen sets hold it.
	sum       []int32   // By element: the XOR of those sets, which names the only one.
	weight    []int64   // By element.
	score     []int64   // By set: the weight that would be gained or lost if it came or went.
	moved     []int64   // By set: when it last came or went.
	chosen    indexSet
	uncovered indexSet
	work      int64
}

// indexSet is a set of small numbers that can be drawn from.
type indexSet struct{ items, place []int32 }

func (s *indexSet) add(i int32) {
	s.items = append(s.items, i)
	s.place[i] = int32(len(s.items))
}

func (s *indexSet) remove(i int32) {
	last := s.items[len(s.items)-1]
	s.items[s.place[i]-1], s.place[last] = last, s.place[i]
	s.items, s.place[i] = s.items[:len(s.items)-1], 0
}

// smallCover returns few of so many sets that hold every element, given the sets that hold each, which must be
// some. It starts from the given ones, and stops after about so much work.
func smallCover(ctx context.Context, setsOf [][]int32, sets int, start []int32, work int64) []int32 {
	c := &setCover{
		setsOf: setsOf, members: make([][]int32, sets), holders: make([]int32, len(setsOf)), sum: make([]int32, len(setsOf)),
		weight: slices.Repeat([]int64{1}, len(setsOf)), score: make([]int64, sets), moved: make([]int64, sets),
		chosen: indexSet{place: make([]int32, sets)}, uncovered: indexSet{place: make([]int32, len(setsOf))},
	}
	for element, holding := range setsOf {
		c.uncovered.add(int32(element))
		for _, set := range holding {
			c.members[set], c.score[set] = append(c.members[set], int32(element)), c.score[set]+1
		}
	}
	for _, set := range start {
		c.take(set)
	}
	for len(c.uncovered.items) > 0 {
		c.take(c.bestFor(c.uncovered.items[0], -1))
	}
	for _, set := range slices.Clone(c.chosen.items) {
		if c.score[set] == 0 {
			c.drop(set)
		}
	}
	return c.improve(ctx, c.work+work)
}

func (c *setCover) improve(ctx context.Context, until int64) (best []int32) {
	random, taken := rand.New(rand.NewPCG(3, 3)), int32(-1)
	for step, improved := int64(1), int64(0); ; step++ {
		if len(c.uncovered.items) == 0 {
			best, improved = slices.Clone(c.chosen.items), step
		}
		isHopeless := len(best) <= 1 || step-improved > 200*int64(len(best))
		if isHopeless || c.work > until || step%256 == 0 && ctx.Err() != nil {
			return best
		}
		dropped := c.cheapest(random, taken)
		c.drop(dropped)
		c.moved[dropped] = step
		for len(c.uncovered.items) > 0 && len(c.chosen.items) < len(best)-1 {
			taken = c.bestFor(c.uncovered.items[random.IntN(len(c.uncovered.items))], dropped)
			c.take(taken)
			c.moved[taken] = step
		}
		for _, element := range c.uncovered.items {
			c.weight[element]++
			c.credit(element, 1)
		}
	}
}

// cheapest returns a chosen set that holds little alone, and if it can, not the one that has just come.
func (c *setCover) cheapest(random *rand.Rand, taken int32) int32 {
	best := taken
	for i := range min(len(c.chosen.items), 128) {
		if len(c.chosen.items) > 128 {
			i = random.IntN(len(c.chosen.items))
		}
		set := c.chosen.items[i]
		if best == taken || set != taken && (c.score[set] < c.score[best] || c.score[set] == c.score[best] && c.moved[set] < c.moved[best]) {
			best = set
		}
		c.work++
	}
	return best
}

// bestFor returns the set that gains most among those of an element, and if it can, not the one that has just gone.
func (c *setCover) bestFor(element, dropped int32) int32 {
	best := c.setsOf[element][0]
	for _, set := range c.setsOf[element] {
		if best == dropped || set != dropped && (c.score[set] > c.score[best] || c.score[set] == c.score[best] && c.moved[set] < c.moved[best]) {
			best = set
		}
	}
	return best
}

func (c *setCover) credit(element int32, weight int64) {
	for _, set := range c.setsOf[element] {
		c.score[set] += weight
	}
	c.work += int64(len(c.setsOf[element]))
}

func (c *setCover) take(set int32) {
	c.chosen.add(set)
	for _, element := range c.members[set] {
		switch c.holders[element] {
		case 0:
			c.uncovered.remove(element)
			c.credit(element, -c.weight[element])
			c.score[set] += c.weight[element]
		case 1:
			c.score[c.sum[element]] -= c.weight[element]
		}
		c.holders[element]++
		c.sum[element] ^= set
	}
	c.work += 4 * int64(len(c.members[set]))
}

func (c *setCover) drop(set int32) {
	c.chosen.remove(set)
	for _, element := range c.members[set] {
		c.holders[element]--
		c.sum[element] ^= set
		switch c.holders[element] {
		case 0:
			c.uncovered.add(element)
			c.score[set] -= c.weight[element]
			c.credit(element, c.weight[element])
		case 1:
			c.score[c.sum[element]] += c.weight[element]
		}
	}
	c.work += 4 * int64(len(c.members[set]))
}
