package syndrome

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/count"
	"github.com/faultline-eda/faultline/internal/model/frame"
)

// A unit takes its first outputs each within its own care set. If it needs more, and they are costly,
// it tries to build its flip everywhere, so that they can share it.
const (
	outputsApart = 2
	worthSharing = 1 << 15 // Steps an output.
)

const waryUnits = 6 // That are skipped after a failure; see [counting.countApart].

// counting is one clone of a frame, and what it has taught.
type counting struct {
	*framing
	clone *frame.Frame
	on    *worker
	wary  int           // The long flips to skip.
	told  map[int32]int // By output: the classes that it has decided.
}

// countChunk keeps the BDDs of a unit for the next, until they crowd the clone.
func (f *framing) countChunk(on *worker, units []*unit, p *plot) {
	if p.frame == nil {
		return
	}
	defer on.Reset()
	nodes := p.frame.Manager.Nodes()
	crowded := min(2*(nodes+f.spare()), (nodes+f.a.memory.Nodes(f.budget))/2)
	c := counting{framing: f, on: on, told: map[int32]int{}}
	var rewind func()
	for _, u := range units {
		if u.allowance <= 0 || f.a.ctx.Err() != nil {
			continue
		}
		paths := slices.DeleteFunc(slices.Clone(u.open), func(path circuit.Path) bool { return !p.serves[path.Output] })
		paths = f.aims[u].first(c.promising(paths), c.isBlind)
		if len(paths) == 0 {
			continue
		}
		switch {
		case c.clone == nil:
			c.clone = p.frame.Clone(on.Graph)
			rewind = c.clone.Checkpoint()
		case c.clone.Manager.Nodes() > crowded || on.Graph.Len() > on.GoodNodes()+spareNodes:
			rewind()
			on.Reset()
			c.clone.Manager.Collect()
		}
		c.countUnit(u, paths)
	}
}

// countUnit takes the paths in turn, until one is too costly.
func (c *counting) countUnit(u *unit, paths []circuit.Path) {
	m, settled, start := c.clone.Manager, 0, c.clone.Manager.Steps()
	shares, wanting := true, c.a.wanting(u)
	for left := wanting; left > 0 && u.allowance > 0 && settled < len(paths); settled++ {
		price := c.aims[u].price(paths[settled].Output)
		before, steps := m.Steps(), max(min(u.allowance, c.stepsFor(left))/price, 1)
		counted := false
		if settled >= outputsApart && shares && before-start >= int64(settled)*worthSharing {
			c.allow(min(steps, 4*(1+before-start)))
			counted = c.a.countAt(c.on, m, c.clone.Ref, u, paths[settled])
			shares = counted
		}
		if !counted {
			counted = c.countApart(u, paths[settled], steps)
		}
		count.Charge(c.a.ctx, count.StepWork*(m.Steps()-before))
		u.allowance -= price * max(m.Steps()-before-c.free, 0)
		decided := left - c.a.wanting(u)
		if decided > 0 {
			c.told[paths[settled].Output] += decided
			left = c.refill(u)
		}
		if !counted {
			if c.first == worthiest { // Even if it did not start, so that it no longer draws frames.
				u.allowance -= max(steps-(m.Steps()-before), 0)
			}
			break
		}
	}
	c.a.memory.Note(c.budget, m.Err())
	c.aims[u].close(paths[:settled], c.a.wanting(u) < wanting)
	slices.SortFunc(paths[:settled], c.byRank)
	c.a.settle(u, paths[:settled], BDD)
}

// countApart counts one output within its own care set. Neighbouring units are much alike, so once
// a long flip has run out of steps, a pass that takes only the worthiest skips the next few long ones.
func (c *counting) countApart(u *unit, p circuit.Path, steps int64) bool {
	isLong := func() bool {
		return c.clone.Unbuilt(c.on.Flip(nil, u.root, c.a.n.Outputs()[p.Output].Net)[0]) > tracedGates
	}
	if c.wary > 0 && isLong() {
		c.wary--
		return false
	}
	c.allow(steps)
	counted := c.a.countWithin(c.on, c.clone, u, p, steps)
	if c.first == worthiest && c.clone.Manager.Err() != nil && isLong() {
		c.wary = waryUnits
	}
	return counted
}

func (c *counting) allow(steps int64) {
	c.clone.Manager.ClearErr()
	c.clone.Manager.SetStepBudget(steps)
}

func (p pass) stepsFor(classes int) int64 { return p.perClass * int64(1+classes) }

// refill renews a unit's allowance, and returns the classes that it has left.
func (f *framing) refill(u *unit) (classes int) {
	classes = f.a.wanting(u)
	u.allowance = f.tries * f.stepsFor(classes)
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

// promising orders paths from the end that the pass starts at, in leaps, since neighbours are much alike.
// The two outputs that have decided the most come first and third.
func (c *counting) promising(paths []circuit.Path) []circuit.Path {
	const leap = 1<<31 - 1 // A prime, so that each is reached once.
	if c.first == widest {
		slices.Reverse(paths)
	}
	order := make([]circuit.Path, len(paths))
	for i := range order {
		order[i] = paths[int64(i)*leap%int64(len(paths))]
	}
	for _, place := range []int{0, 2} {
		for i := place + 1; i < len(order); i++ {
			if c.told[order[i].Output] > c.told[order[place].Output] {
				order[place], order[i] = order[i], order[place]
			}
		}
	}
	return order
}
