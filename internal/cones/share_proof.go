package cones

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/netlist"
)

// region is the faults that reach the outputs through one root.
type region struct {
	root   netlist.Net
	paths  []circuit.Path // To the outputs that have seats.
	claims []*claim
}

// claim is that some equivalent faults change a sum.
type claim struct {
	fault.Fault
	region *region
	faults int
	parity circuit.Parity // Of its paths to the root.
	shifts []int64        // By path: how far it moves that output's count over a pass, or uncounted. It may be nil.
}

const uncounted = math.MinInt64

func (c *claim) shift(path int) int64 {
	if c.shifts == nil {
		return uncounted
	}
	return c.shifts[path]
}

// prover shows that the faults change sums, and mends the layout where they do not.
type prover struct {
	*layout
	opt      ShareOptions
	view     *netlist.Netlist
	supports [][]int
	circuit  *circuit.Circuit // Holds only the good functions.
	counters []*shiftCounter  // By thread; each is made on first use.
	regions  []*region
	claims   []*claim // Region by region.
	reported int

	byPass  []passShift // Scratch.
	touched []int       // The passes that the last claim reached.
}

// passShift is what is known of one claim in one pass.
type passShift struct {
	outputs int
	parity  circuit.Parity
	sum     int64
	moves   bool // Whether some count is known to change.
	cost    int  // Of counting the rest; 0 if all is known.
}

func newProver(view *netlist.Netlist, supports [][]int, l *layout, opt ShareOptions) *prover {
	p := &prover{layout: l, opt: opt, view: view, supports: supports, circuit: circuit.New(view), counters: make([]*shiftCounter, parallel.Workers(opt.Jobs))}
	sizes := make([]int, len(opt.Faults))
	for _, leader := range fault.Collapse(view, opt.Faults) {
		sizes[leader]++
	}
	byRoot := map[netlist.Net]*region{}
	for i, f := range opt.Faults {
		if sizes[i] == 0 {
			continue
		}
		root := p.circuit.Root(f.Net)
		if byRoot[root] == nil {
			byRoot[root] = p.addRegion(root)
		}
		r := byRoot[root]
		r.claims = append(r.claims, &claim{Fault: f, region: r, faults: sizes[i], parity: p.circuit.ParityToRoot(f.Net, int(f.Pin))})
	}
	for _, r := range p.regions {
		p.claims = append(p.claims, r.claims...)
	}
	return p
}

func (p *prover) addRegion(root netlist.Net) *region {
	r := &region{root: root}
	if root != netlist.None {
		r.paths = slices.DeleteFunc(p.circuit.Paths(nil, root), func(path circuit.Path) bool { return !p.counted[path.Output] })
	}
	p.regions = append(p.regions, r)
	return r
}

// proveAll ends with a layout under which every claim holds. Mending keeps each claim that has ever failed
// true, so every round but the last adds to those.
func (p *prover) proveAll(ctx context.Context) error {
	var hard []*claim
	for {
		failed := p.check(ctx)
		if len(failed) == 0 || ctx.Err() != nil {
			return ctx.Err()
		}
		for _, c := range failed {
			if !slices.ContainsFunc(c.shifts, func(shift int64) bool { return shift != 0 }) {
				return netlist.Errorf(p.view.Position(c.Net), "fault %s changes no output's count, so no sum can show it", c.Name(p.view))
			}
		}
		hard = append(hard, failed...)
		newMender(p, hard).mend(ctx)
	}
}

// check counts as little as will decide each claim, and returns those that fail. All their shifts are then known.
func (p *prover) check(ctx context.Context) (failed []*claim) {
	open, done := slices.Clone(p.claims), 0
	for passes := 1; len(open) > 0 && ctx.Err() == nil; passes = min(2*passes, len(p.passes)) {
		var wanted []question
		open = slices.DeleteFunc(open, func(c *claim) bool {
			if p.holds(c) {
				done += c.faults
				return true
			}
			before := len(wanted)
			wanted = p.askCheapest(wanted, c, passes)
			if len(wanted) == before {
				failed = append(failed, c)
			}
			return len(wanted) == before
		})
		if p.opt.Progress != nil && done > p.reported {
			p.reported = done
			p.opt.Progress(done, len(p.opt.Faults))
		}
		p.countShifts(ctx, wanted)
	}
	return failed
}

// holds reports whether what is known proves a claim. Shifts cannot cancel in a pass where the fault reaches one
// output, or moves all the same way. So it is enough that it changes a count in such a pass, or, since it is
// given that it changes some count, that it can change none in any other.
func (p *prover) holds(c *claim) bool {
	p.gather(c)
	mayCancel, mayMove := false, false
	for _, pass := range p.touched {
		s := p.byPass[pass]
		cannotCancel := s.outputs == 1 || s.parity != circuit.Both
		if s.cost == 0 && s.sum != 0 || cannotCancel && s.moves {
			return true
		}
		if s.moves || s.cost > 0 {
			mayMove, mayCancel = true, mayCancel || !cannotCancel
		}
	}
	return mayMove && !mayCancel
}

// gather sets byPass and touched.
func (p *prover) gather(c *claim) {
	for _, pass := range p.touched {
		p.byPass[pass] = passShift{}
	}
	p.touched, p.byPass = p.touched[:0], append(p.byPass, make([]passShift, len(p.passes)-len(p.byPass))...)
	for i, path := range c.region.paths {
		at, shift := p.seats[path.Output], c.shift(i)
		if shift == 0 {
			continue
		}
		s := &p.byPass[at.pass]
		if s.outputs == 0 {
			p.touched = append(p.touched, at.pass)
		}
		s.outputs, s.parity = s.outputs+1, s.parity|c.parity.Then(path.Parity)
		if shift == uncounted {
			s.cost += 1 << len(p.supports[path.Output])
		} else {
			s.moves, s.sum = true, s.sum+shift<<p.weights[at.lane]
		}
	}
}

// askCheapest appends what is unknown of the claim that was last gathered, in so many passes.
func (p *prover) askCheapest(wanted []question, c *claim, passes int) []question {
	open := slices.DeleteFunc(slices.Clone(p.touched), func(pass int) bool { return p.byPass[pass].cost == 0 })
	slices.SortFunc(open, func(a, b int) int { return cmp.Or(cmp.Compare(p.byPass[a].cost, p.byPass[b].cost), a-b) })
	open = open[:min(passes, len(open))]
	if c.shifts == nil {
		c.shifts = slices.Repeat([]int64{uncounted}, len(c.region.paths))
	}
	for i, path := range c.region.paths {
		if c.shifts[i] == uncounted && slices.Contains(open, p.seats[path.Output].pass) {
			wanted = append(wanted, question{c, i})
		}
	}
	return wanted
}
