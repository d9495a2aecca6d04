package frame

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/model/count"
)

const (
	improvable   = 1 << 17 // Nodes. A larger BDD is no better a start than any other.
	siftedWhole  = 1 << 15 // Nodes. A smaller BDD is sifted only once it is built, since its parts would lead the order astray.
	sampledNodes = 48
	startsAtOnce = 2 // Fixed, so that results do not depend on the threads.
)

// A start is an order to sift, and a way to build the function meanwhile.
type start struct {
	order guess
	whole bool // Whether to build each node under it everywhere. That takes longer, but the order then suits them too.
}

// starts returns ways to begin that differ much, since sifting seldom recovers from a poor one.
func (s *search) starts(first []int, own, short guess, warm []guess) []start {
	starts := []start{
		{own, false},
		{own, true},
		{short, true},
		{func() []int { return s.descended(first, 2*descentWidth) }, false},
		{given(first), true},
		{func() []int { return s.To.ShallowFirst([]logic.Lit{s.root}, first) }, true},
		{func() []int { return s.order(s.steering.ByDecoders(orderReaders)) }, true},
		{func() []int {
			order := s.To.Order([]logic.Lit{s.root}, nil)
			slices.Reverse(order)
			return order
		}, true},
	}
	if warm != nil {
		starts = slices.Insert(starts, 1, start{warm[0], true})
	}
	return starts
}

// siftedAnew takes the starts a few at a time, until one fits.
func (s *search) siftedAnew(starts []start) (best candidate) {
	for some := range slices.Chunk(starts[:min(len(starts), s.Starts)], startsAtOnce) {
		found := make([]candidate, len(some))
		parallel.Each(s.ctx, s.Workers, len(some), func(_, i int) { found[i] = s.sifted(some[i], true) })
		for _, c := range found {
			best = better(best, c)
			if s.hard == logic.False {
				s.hard = c.failed
			}
		}
		if best.Diagrams != nil || s.ctx.Err() != nil {
			break
		}
	}
	return best
}

func (s *search) improved(c candidate) candidate {
	c.isSifted = true
	return better(c, s.sifted(start{given(s.read(count.Order(c.Diagrams))), true}, c.size > siftedWhole))
}

// sifted looks for an order under which the function fits, while it is built or only then. Sifting is slow in proportion
// to the nodes alive, so it keeps few under the function, and has only the variables that the function reads.
func (s *search) sifted(from start, meanwhile bool) candidate {
	d := s.diagrams(from.order(), bdd.Options{MaxSteps: s.Budget.Steps, AutoReorder: meanwhile, Hasty: true})
	defer s.note(d)
	build := d.Top
	if from.whole {
		build = func(l logic.Lit) bdd.Ref { return d.Only(l)[0] }
	}
	if build(s.root) == bdd.Invalid {
		return candidate{failed: d.Failed()}
	}
	d.Manager.SetAutoReorder(false)
	if from.whole {
		d.Manager.SetStepBudget(s.Budget.Steps / 16)
		d.Only(s.sample()...)
		d.Manager.ClearErr()
	}
	d.Manager.SetStepBudget(s.Budget.Steps / 2)
	d.Manager.Reorder()
	c := s.built(count.Order(d), s.Budget.Steps/8)
	c.isSifted = true
	return c
}

// sample returns some nodes under the function, most of them deep ones. The function may hardly need a comparator
// that a fault makes it need, so the best order for it alone can be far from the best for them.
func (s *search) sample() (nodes []logic.Lit) {
	cone := s.To.Cone(s.root)
	depths := s.To.Depths(cone)
	slices.SortStableFunc(cone, func(a, b int32) int { return int(depths[b] - depths[a]) })
	for i := range sampledNodes {
		nodes = append(nodes, logic.Lit(cone[len(cone)*i/sampledNodes*i/sampledNodes])<<1)
	}
	return nodes
}
