package syndrome

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/count"
)

// anchoredSteps is what one output may cost a unit before it gives up anchors. Where a control picks another word,
// the patterns under which an anchor flips take the product of two large BDDs.
const anchoredSteps = 1 << 19

// counting is one clone of a frame. It keeps the BDDs of a unit for the next, which shares its anchors, until they crowd it.
type counting struct {
	*framing
	*sweeper
	on     *worker
	sights map[int32]*sight
	told   map[int32]int // By output: the classes that it has decided.
}

func (f *framing) countChunk(on *worker, units []*unit, p *plot) {
	defer on.Reset()
	c := counting{framing: f, on: on, sights: p.sights, told: map[int32]int{}}
	for _, u := range units {
		if p.frame == nil || u.allowance <= 0 || f.a.ctx.Err() != nil {
			continue
		}
		paths := slices.DeleteFunc(slices.Clone(u.open), func(path circuit.Path) bool { return p.sights[path.Output] == nil })
		if len(paths) == 0 {
			continue
		}
		if c.sweeper == nil {
			c.sweeper = f.newSweeper(p.frame.Clone(on.Graph))
		}
		c.countUnit(u, c.promising(paths))
	}
}

func (c *counting) countUnit(u *unit, paths []circuit.Path) {
	settled, anchored := 0, true
	for idle, left := 0, c.a.wanting(u); idle < c.patience && left > 0 && u.allowance > 0 && settled < len(paths); {
		path := paths[settled]
		if !c.countAt(u, path, anchored) {
			if !anchored || u.allowance <= 0 {
				break
			}
			anchored = false
			c.sweep()
			continue
		}
		settled, idle = settled+1, idle+1
		if decided := left - c.a.wanting(u); decided > 0 {
			c.told[path.Output] += decided
			idle, left = 0, c.refill(u)
		}
	}
	c.a.memory.Note(c.budget, c.Manager.Err())
	slices.SortFunc(paths[:settled], c.byRank)
	c.a.settle(u, paths[:settled], BDD)
}

// countAt is [analysis.countAt] at the unit's expense.
func (c *counting) countAt(u *unit, path circuit.Path, anchored bool) bool {
	c.makeRoom()
	m, steps := c.Manager, u.allowance
	var through *sight
	if anchored {
		through, steps = c.sights[path.Output], min(steps, anchoredSteps)
	}
	before := m.Steps()
	m.ClearErr()
	m.SetStepBudget(steps)
	counted := c.a.countAt(c.on, m, c.Ref, u, path, through)
	u.allowance -= m.Steps() - before
	count.Charge(c.a.ctx, count.StepWork*(m.Steps()-before))
	return counted
}

// promising orders paths from the end that the pass starts at, in leaps, since neighbours are much alike.
// The two outputs that have decided the most come first and third.
func (c *counting) promising(paths []circuit.Path) []circuit.Path {
	const leap = 1<<31 - 1 // A prime, so that each is reached once.
	if c.widestFirst {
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
