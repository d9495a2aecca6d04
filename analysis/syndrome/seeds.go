package syndrome

import (
	"cmp"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/frame"
)

const (
	strayInputs  = 12      // That an output may read beyond the support of its seed.
	wordInputs   = 8       // That it may read outside the cone of its seed. With more it has words of its own, which the order may not suit.
	twinNodes    = 64      // An output with no more nodes outside the cone of its seed fails with it.
	largestCone  = 1 << 17 // Of a seed, in nodes.
	manyOutputs  = 1 << 12
	hopelessXors = 16  // In a row, as in a multiplier. A pass for the cheapest outputs leaves those.
	lookAhead    = 256 // Seeds that are looked at for one round.
)

// priority says which outputs a pass takes first.
type priority int

const (
	narrowest priority = iota // They are the cheapest.
	widest                    // They decide the most.
	worthiest                 // Those at which sampling promises the most for the least. The others are left out.
)

// seeding chooses the outputs that get a frame, and those that share it.
type seeding struct {
	a        *analysis
	queue    []int32   // The outputs that were open at the start.
	rank     []int32   // By output.
	unitsOf  [][]*unit // By output: those that had it open when it was last looked at.
	tried    []bool    // By output.
	hard     []bool    // By node: whether its cone holds one that did not fit.
	cone     logic.Walker
	*ranking // Its fields are zero unless the worthiest come first.
}

// plot is a seed, and the outputs that may share its frame.
type plot struct {
	seed    int32
	classes int      // That wait for the seed.
	members []member // The likest first.
	support []int    // Of them all.

	frame  *frame.Frame   // Nil if the seed did not fit.
	hard   logic.Lit      // Then the node to blame, if any.
	serves map[int32]bool // The outputs of the members, once there is a frame.
}

type member struct {
	output int32
	added  int  // Nodes outside the cone of the seed.
	fits   bool // Whether the frame has built it.
}

func newSeeding(a *analysis, first priority) *seeding {
	s := &seeding{a: a, rank: make([]int32, len(a.supports)), hard: make([]bool, a.circuit.GoodNodes()), ranking: &ranking{}}
	for i, o := range a.byRank {
		s.rank[o] = int32(i)
	}
	switch first {
	case worthiest:
		s.ranking = newRanking(a)
	case narrowest:
		for node, xors := range a.circuit.Graph.XorDepths() {
			s.hard[node] = xors > hopelessXors
		}
	case widest:
	}
	return s
}

// enqueue starts over with the open outputs of at most so many inputs.
func (s *seeding) enqueue(maxSupport int, first priority) {
	a := s.a
	s.queue, s.unitsOf, s.tried, s.debt = nil, make([][]*unit, len(a.supports)), make([]bool, len(a.supports)), 0
	for _, u := range a.units {
		for _, p := range u.open {
			if len(a.supports[p.Output]) <= maxSupport {
				s.unitsOf[p.Output] = append(s.unitsOf[p.Output], u)
			}
		}
	}
	for _, o := range a.byRank {
		if len(s.unitsOf[o]) > 0 {
			s.queue = append(s.queue, int32(o))
		}
	}
	if first == widest {
		slices.Reverse(s.queue)
	}
}

func (s *seeding) byRank(p, q circuit.Path) int { return int(s.rank[p.Output] - s.rank[q.Output]) }

// waiting returns the units that can still use an output, unless it is of no use to try it.
func (s *seeding) waiting(output int32) []*unit {
	if s.tried[output] || s.hard[s.a.circuit.Output(int(output)).Node()] {
		return nil
	}
	s.unitsOf[output] = slices.DeleteFunc(s.unitsOf[output], func(u *unit) bool {
		_, open := slices.BinarySearchFunc(u.open, circuit.Path{Output: output}, s.byRank)
		return !open || u.allowance <= 0
	})
	return s.unitsOf[output]
}

// next returns at most so many plots, whose seeds are for the most part wanted by different units, and not by busy ones.
func (s *seeding) next(most int, busy []*unit) (plots []*plot) {
	if s.aims != nil {
		s.queue = s.reorder(s.a, s.queue)
	}
	for len(s.queue) > 0 && len(s.waiting(s.queue[0])) == 0 {
		s.queue = s.queue[1:]
	}
	claimed, planned := map[*unit]bool{}, map[int32]bool{}
	for _, u := range busy {
		claimed[u] = true
	}
	for _, seed := range s.queue[:min(len(s.queue), lookAhead)] {
		if planned[seed] || len(plots) == most {
			continue
		}
		units, shared := s.waiting(seed), 0
		for _, u := range units {
			if claimed[u] {
				shared++
			}
		}
		if 2*shared >= len(units) {
			continue
		}
		p := s.plot(seed, planned)
		plots = append(plots, p)
		for _, m := range p.members {
			planned[m.output] = true
			for _, u := range s.unitsOf[m.output] {
				claimed[u] = true
			}
		}
	}
	return plots
}

// plot gathers the outputs whose support and cone are much like the seed's.
func (s *seeding) plot(seed int32, planned map[int32]bool) *plot {
	a, own := s.a, s.a.supports[seed]
	p := &plot{seed: seed, members: []member{{output: seed}}, support: slices.Clone(own)}
	for _, u := range s.unitsOf[seed] {
		p.classes += len(u.live)
	}
	if s.aims != nil {
		p.classes = s.worth[seed] / aimlessWorth
	}
	s.cone.Rewind(0)
	size := len(s.cone.Visit(a.circuit.Graph, a.circuit.Output(int(seed))))
	if size > largestCone {
		p.classes = 0
		return p
	}
	for _, o := range s.neighbours(own) {
		if o == seed || planned[o] || s.tried[o] || len(s.unitsOf[o]) == 0 || 4*len(a.supports[o]) < len(own) {
			continue
		}
		strays, few := straysOf(a.supports[o], own)
		if !few || len(s.waiting(o)) == 0 {
			continue
		}
		nodes := s.cone.Visit(a.circuit.Graph, a.circuit.Output(int(o)))
		added, reads := len(nodes), s.inputsRead(nodes)
		s.cone.Rewind(size)
		if added <= twinNodes+size/8 && reads <= wordInputs {
			p.members, p.support = append(p.members, member{output: o, added: added}), append(p.support, strays...)
		}
	}
	slices.SortStableFunc(p.members, func(x, y member) int { return cmp.Compare(x.added, y.added) })
	slices.Sort(p.support)
	p.support = slices.Compact(p.support)
	return p
}

// inputsRead returns how many inputs some nodes read directly.
func (s *seeding) inputsRead(nodes []int32) int {
	g, read := s.a.circuit.Graph, map[int32]bool{}
	for _, node := range nodes {
		for _, in := range g.Reads(node) {
			if !g.IsMux(int(in)) {
				read[in] = true
			}
		}
	}
	return len(read)
}

// neighbours returns the outputs that read the busiest input of a support. One that nearly all read, as a reset, tells nothing.
func (s *seeding) neighbours(support []int) (outputs []int32) {
	for _, input := range support {
		if readers := s.a.frames.OutputsOf(input); len(readers) > len(outputs) && len(readers) <= manyOutputs {
			outputs = readers
		}
	}
	return outputs
}

// straysOf returns the inputs of a support that another lacks, if they are few.
func straysOf(support, other []int) (strays []int, few bool) {
	for _, input := range support {
		for len(other) > 0 && other[0] < input {
			other = other[1:]
		}
		if len(other) == 0 || other[0] != input {
			strays = append(strays, input)
		}
		if len(strays) > strayInputs {
			return nil, false
		}
	}
	return strays, true
}

// close takes the outputs of a plot off the queue, or if it has no frame, those that would fail as its seed did.
func (s *seeding) close(p *plot) {
	for _, m := range p.members {
		s.tried[m.output] = m.fits || m.output == p.seed || p.frame == nil && m.added <= twinNodes
	}
	if p.frame == nil && s.aims != nil {
		for _, u := range s.unitsOf[p.seed] {
			s.aims[u].misses++
		}
	}
	if p.hard <= logic.True {
		return
	}
	s.hard[p.hard.Node()] = true
	for node := p.hard.Node() + 1; node < len(s.hard); node++ {
		sel, high, low := s.a.circuit.Graph.Operands(node)
		s.hard[node] = s.hard[node] || s.hard[sel.Node()] || s.hard[high.Node()] || s.hard[low.Node()]
	}
}
