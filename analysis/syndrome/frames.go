package syndrome

import (
	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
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
	var extra *sweeper // For the members that do not stay.
	misses := 0
	p.sights = map[int32]*sight{}
	for i := 0; i < len(p.members) && misses < 4+len(p.members)/32 && m.Steps()-start < most; i++ {
		if extra != nil {
			extra.makeRoom()
		} else if m.Nodes() > room || misses > 0 {
			extra = f.newSweeper(p.frame)
		}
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
	if extra != nil {
		extra.rewind()
	}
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

// spare returns the nodes by which a frame may grow. A small one stays in the cache, but long flips are worth keeping.
func (f *framing) spare() int { return int(max(spareNodes, f.perClass/128)) }

// sweeper takes a frame back to the state that it had, once it has grown much.
type sweeper struct {
	*frame.Frame
	rewind  func()
	crowded int
}

func (f *framing) newSweeper(base *frame.Frame) *sweeper {
	nodes := base.Manager.Nodes()
	return &sweeper{base, base.Checkpoint(), min(2*(nodes+f.spare()), (nodes+f.a.memory.Nodes(f.budget))/2)}
}

func (s *sweeper) sweep() {
	s.rewind()
	s.Manager.Collect()
}

func (s *sweeper) makeRoom() {
	if s.Manager.Nodes() > s.crowded {
		s.sweep()
	}
}
