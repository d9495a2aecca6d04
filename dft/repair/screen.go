package repair

import (
	"context"
	"math"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/model/circuit"
)

const (
	screenedFaults = 400
	screenInputs   = 15  // Up to here all patterns are counted, and past it as many random ones.
	significance   = 3.5 // Standard deviations by which a sampled shift must differ from zero.
)

// screen estimates how many of the untestable faults each candidate cures. It ignores those that a move spoils.
func (s *search) screen(ctx context.Context, j *judged, list []*candidate) {
	faults := spread(j.untestable, screenedFaults)
	type tools struct {
		compiler logic.Compiler
		machine  logic.Machine
	}
	workers := make([]tools, s.opt.Jobs)
	parallel.Each(ctx, s.opt.Jobs, len(list), func(w, i int) {
		if c := list[i]; c.screened != j {
			cured := shifting(ctx, j.with(c.move), faults, &workers[w].compiler, &workers[w].machine)
			c.cures, c.screened = cured*len(j.untestable)/len(faults), j
		}
	})
}

// shifting returns how many of the faults seem to change some syndrome of a draft.
func shifting(ctx context.Context, d *draft, faults []fault.Fault, compiler *logic.Compiler, m *logic.Machine) int {
	n, nets := d.Network()
	c := circuit.New(n)
	var probes []logic.Probe
	var owners []int
	flips := map[id][]logic.Probe{}
	for i, f := range faults {
		root := c.Root(nets[f.Net])
		if flips[root] == nil {
			var targets []id
			for _, p := range c.Paths(nil, root) {
				targets = append(targets, n.Outputs()[p.Output].Net)
			}
			for k, flipped := range c.Flip(nil, root, targets...) {
				good := c.Good(targets[k])
				flips[root] = append(flips[root], logic.Probe{Differs: c.Graph.Xor(flipped, good), Good: good})
			}
		}
		excites := c.Excites(nets[f.Net], int(f.Pin), f.Kind == fault.Stuck1)
		for _, probe := range flips[root] {
			probe.When = excites
			probes, owners = append(probes, probe), append(owners, i)
		}
	}
	m.Load(compiler.Compile(c.Graph, nil, probes))
	noise := run(ctx, m, n.NumInputs())
	cured := map[int]bool{}
	for i, t := range m.Tallies() {
		if gained, lost := float64(t.Gained), float64(t.Lost); math.Abs(gained-lost) > noise*math.Sqrt(gained+lost) {
			cured[owners[i]] = true
		}
	}
	return len(cured)
}

// run applies the patterns, and returns the standard deviations that chance could explain.
func run(ctx context.Context, m *logic.Machine, inputs int) float64 {
	if inputs > screenInputs {
		for block := range logic.Blocks(screenInputs) {
			m.Sample(2 * block) // Even blocks have even odds.
		}
		return significance
	}
	support := make([]int, inputs)
	for i := range support {
		support[i] = i
	}
	_ = m.Enumerate(ctx, support, 0, logic.Blocks(inputs), nil) // The caller sees that ctx has ended.
	return 0
}
