package syndrome

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/count"
	"github.com/faultline-eda/faultline/internal/model/frame"
)

const (
	framesAtOnce  = 4 // Fixed, as is the next, so that results do not depend on the threads.
	leastChunks   = 16
	keptOrders    = 64
	fullShare     = 1024 // The classes that are worth a whole budget.
	stepsPerInput = 64   // With fewer, just looking for ports would cost more than the budget.
	frameNodes    = 1 << 22
	spareNodes    = 100_000
)

// pass is one round of the open outputs with frames.
type pass struct {
	maxSupport  int
	steps       int64 // For each try at a frame, if enough classes wait for it.
	perClass    int64 // The steps that a unit may take, for each class that it has left, before it next decides one.
	patience    int   // The outputs of a frame in a row that may tell a unit nothing.
	widestFirst bool  // The narrowest outputs are the cheapest, but the widest decide the most.
}

// framing is the state of a pass.
type framing struct {
	pass
	*seeding
	budget count.Budget
}

// byFrames counts the ones gained and lost on BDDs whose variables and order suit a datapath.
func byFrames(p pass) rung {
	return func(a *analysis) {
		if len(a.units) == 0 {
			return
		}
		f := framing{p, newSeeding(a, p.maxSupport, p.widestFirst), count.Budget{Nodes: frameNodes, Steps: p.steps}}
		for _, u := range a.units {
			f.refill(u)
		}
		managers := a.memory.Managers(f.budget)
		for a.ctx.Err() == nil && len(f.queue) > 0 {
			plots := f.next(min(framesAtOnce, managers))
			parallel.Each(a.ctx, a.opt.Jobs, len(plots), func(_, i int) { f.build(plots[i]) })
			units := f.served(plots)
			a.inChunks(managers, units, min(max(len(units)/leastChunks, unitsPerClone), 8*unitsPerClone), func(on *worker, units []*unit) {
				for _, p := range plots {
					f.countChunk(on, units, p)
				}
			})
		}
	}
}

// refill renews a unit's allowance, and returns the classes that it has left.
func (f *framing) refill(u *unit) (classes int) {
	classes = f.a.wanting(u)
	u.allowance = f.perClass * int64(2+classes)
	return classes
}

func (a *analysis) wanting(u *unit) (classes int) {
	for _, c := range u.live {
		if a.wants(c, u.open[0].Output) {
			classes++
		}
	}
	return classes
}

func (f *framing) build(p *plot) {
	a, budget := f.a, f.budget
	budget.Steps = f.steps * int64(min(p.classes, fullShare)) / fullShare
	if budget.Steps < int64(stepsPerInput*len(a.supports[p.seed])) {
		return
	}
	p.frame, p.hard = a.frames.Build(a.ctx, a.circuit.Output(int(p.seed)), p.support, budget, a.frameOrders)
	if budget.Steps < f.steps/8 {
		p.hard = logic.False
	}
	if p.frame == nil {
		return
	}
	f.admit(p, budget.Steps/4)
}

// admit builds each member that takes no more steps than the seed did, until all have taken so many. The first stay built.
func (f *framing) admit(p *plot, most int64) {
	a, m := f.a, p.frame.Manager
	start, room := m.Steps(), min(2*m.Nodes()+f.spare(), a.memory.Nodes(f.budget)/4)
	makeRoom, rewind, misses := func() {}, func() {}, 0
	p.sights = map[int32]*sight{}
	for i, full := 0, false; i < len(p.members) && misses < 4+len(p.members)/32 && m.Steps()-start < most; i++ {
		if !full && (m.Nodes() > room || misses > 0) {
			makeRoom, rewind, full = f.sweeper(p.frame), p.frame.Checkpoint(), true
		}
		makeRoom()
		m.ClearErr()
		m.SetStepBudget(start + spareNodes/4)
		o := p.members[i].output
		ref := p.frame.Ref(a.circuit.Output(int(o)))
		if ref == bdd.Invalid {
			misses++
			continue
		}
		p.sights[o] = &sight{}
		if a.syndromes.Ones[o] == nil && !a.uncounted {
			a.syndromes.Ones[o] = p.frame.Ones(ref, len(a.supports[o]))
		}
	}
	count.Charge(a.ctx, count.StepWork*(m.Steps()-start))
	rewind()
	m.Collect()
}

// served closes the plots, and returns the units that wait for their frames, so that neighbours share most BDDs.
func (f *framing) served(plots []*plot) (units []*unit) {
	listed := map[*unit]bool{}
	for _, p := range plots {
		f.close(p)
		if p.frame != nil {
			f.a.frameOrders = append(f.a.frameOrders[max(len(f.a.frameOrders)-keptOrders, 0):], p.frame.Order)
		}
		for _, m := range p.members {
			for _, u := range f.unitsOf[m.output] {
				if p.sights[m.output] != nil && !listed[u] {
					units, listed[u] = append(units, u), true
				}
			}
		}
	}
	return units
}

// countChunk keeps the BDDs of one unit for the next, which shares its anchors, until they crowd the manager.
func (f *framing) countChunk(on *worker, units []*unit, p *plot) {
	defer on.Reset()
	var clone *frame.Frame
	var makeRoom func()
	told := map[int32]int{} // By output: the classes that it has decided.
	for _, u := range units {
		if p.frame == nil || u.allowance <= 0 || f.a.ctx.Err() != nil {
			continue
		}
		paths := slices.DeleteFunc(slices.Clone(u.open), func(path circuit.Path) bool { return p.sights[path.Output] == nil })
		if len(paths) == 0 {
			continue
		}
		if clone == nil {
			clone = p.frame.Clone(on.Graph)
			makeRoom = f.sweeper(clone)
		}
		f.countUnit(u, clone.Manager, f.promising(paths, told), func(path circuit.Path) bool {
			makeRoom()
			before := f.a.wanting(u)
			counted := f.a.countAt(on, clone.Manager, clone.Ref, u, path, p.sights[path.Output])
			told[path.Output] += before - f.a.wanting(u)
			return counted
		})
	}
}

func (f *framing) spare() int { return int(max(spareNodes, f.perClass/64)) }

// sweeper returns a function that takes a frame back to its present state, if it has grown much.
func (f *framing) sweeper(clone *frame.Frame) func() {
	m, rewind := clone.Manager, clone.Checkpoint()
	crowded := min(2*(m.Nodes()+f.spare()), (m.Nodes()+f.a.memory.Nodes(f.budget))/2)
	return func() {
		if m.Nodes() > crowded {
			rewind()
			m.Collect()
		}
	}
}

func (f *framing) countUnit(u *unit, m *bdd.Manager, paths []circuit.Path, countAt func(circuit.Path) bool) {
	var settled []circuit.Path
	m.ClearErr()
	for idle, left := 0, f.a.wanting(u); idle < f.patience && left > 0 && u.allowance > 0 && len(settled) < len(paths); {
		path, before := paths[len(settled)], m.Steps()
		m.SetStepBudget(u.allowance)
		counted := countAt(path)
		u.allowance -= m.Steps() - before
		count.Charge(f.a.ctx, count.StepWork*(m.Steps()-before))
		if !counted {
			break
		}
		settled, idle = append(settled, path), idle+1
		if f.a.wanting(u) < left {
			idle, left = 0, f.refill(u)
		}
	}
	f.a.memory.Note(f.budget, m.Err())
	slices.SortFunc(settled, f.byRank)
	f.a.settle(u, settled, BDD)
}

// promising orders paths: the one at the end that the pass starts from, the two that have decided the most, and then the rest
// in leaps, since neighbours are much alike.
func (f *framing) promising(paths []circuit.Path, told map[int32]int) []circuit.Path {
	const leap = 1<<31 - 1 // A prime, so that each is reached once.
	if f.widestFirst {
		slices.Reverse(paths)
	}
	order := make([]circuit.Path, len(paths))
	for i := range order {
		order[i] = paths[int64(i)*leap%int64(len(paths))]
	}
	for _, place := range []int{0, 2} {
		for i := place + 1; i < len(order); i++ {
			if told[order[i].Output] > told[order[place].Output] {
				order[place], order[i] = order[i], order[place]
			}
		}
	}
	return order
}
