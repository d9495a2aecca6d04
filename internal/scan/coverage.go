package scan

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/scan/trace"
	"github.com/faultline-eda/faultline/netlist"
)

// The reasons that are no [trace.Kind].
const (
	ByChainTest = "chain_test" // Of a fault that is detected.
	byShifting  = "shifting"
	byAliasing  = "aliased"
	byPatterns  = "patterns"
	byEffort    = "effort"
	byTime      = "timeout"
	byTestMode  = "test_mode"
	byFlipFlop  = "flip_flop"
)

// Coverage is what a test does about each stuck-at fault of the source.
type Coverage struct {
	*faultset.Set
	// Reasons says why each fault is neither detected nor redundant, or that it takes the test of the chains.
	Reasons []string

	design   *Design
	placed   []fault.Fault // In the chip.
	doubtful []bool        // Whether a real chip may fail with it, though none is sure to.
}

func newCoverage(d *Design) *Coverage {
	faults := fault.StuckAt(d.Source)
	return &Coverage{
		Set: faultset.Of(d.Source, faultset.Stuck, faults, nil), Reasons: make([]string, len(faults)),
		design: d, placed: d.place(faults), doubtful: make([]bool, len(faults)),
	}
}

// mayBeDetected marks a fault as undecided. The reason may be left to the violations.
func (c *Coverage) mayBeDetected(i int, reason string) {
	c.doubtful[i], c.Reasons[i] = true, cmp.Or(reason, c.Reasons[i])
}

// account proves which of the missed faults are redundant in the source, and gives each of the rest a reason.
func (c *Coverage) account(ctx context.Context, limits Limits) error {
	_, err := c.Decide(ctx, atpg.Options{Effort: 1, Jobs: limits.Jobs, Progress: limits.stage("proofs of redundancy")})
	blame := sync.OnceValue(func() *blame { return newBlame(c.design) })
	for i, status := range c.Status {
		switch {
		case status == faultset.Detected:
			continue
		case c.doubtful[i] && status != faultset.OnBus:
			c.Status[i] = faultset.Undecided
		case status == faultset.Redundant || status == faultset.Constrained:
			c.Reasons[i] = ""
			continue
		}
		switch own := c.Reasons[i]; {
		case status == faultset.OnBus:
			c.Reasons[i] = string(trace.Bus)
		case own == "" || own == byPatterns && c.design.Model != nil:
			c.Reasons[i] = blame().reason(c.Singles[i].Net, c.design.Model.Net(c.placed[i].Net) != netlist.None, own)
		}
	}
	return err
}

// blame says which kind of violation is the nearest to each net of the source. It is a hint, and proves nothing.
type blame struct {
	at, before, beside []trace.Kind
}

func newBlame(d *Design) *blame {
	n := d.Source
	b := &blame{make([]trace.Kind, n.NumNets()), make([]trace.Kind, n.NumNets()), make([]trace.Kind, n.NumNets())}
	mark := func(kinds []trace.Kind, kind trace.Kind, roots []netlist.Net) {
		for net, in := range n.Cone(roots...) {
			if in {
				kinds[net] = cmp.Or(kinds[net], kind)
			}
		}
	}
	var kinds []trace.Kind
	for _, v := range d.Violations {
		if !slices.Contains(kinds, v.Kind) {
			kinds = append(kinds, v.Kind)
		}
	}
	for _, kind := range kinds {
		var nets, masked []netlist.Net
		unknown := make([]bool, n.NumNets())
		for _, v := range d.Violations {
			for i := 0; v.Kind == kind && i < len(v.Nets); i++ {
				net := v.Nets[i]
				nets, b.at[net], unknown[net] = append(nets, net), cmp.Or(b.at[net], kind), unknown[net] || v.Masks && int(net) < n.NumInputs()
			}
		}
		unknown = edit.Behind(n, unknown)
		for _, o := range n.Outputs() {
			if unknown[o.Net] {
				masked = append(masked, o.Net)
			}
		}
		mark(b.before, kind, nets)
		mark(b.beside, kind, masked)
	}
	return b
}

// reason returns why a fault at a net is missed, given whether a compared output depends on that.
func (b *blame) reason(net netlist.Net, isSeen bool, otherwise string) string {
	if !isSeen {
		return cmp.Or(string(cmp.Or(b.at[net], b.before[net], b.beside[net])), byTestMode)
	}
	return cmp.Or(string(cmp.Or(b.at[net], b.beside[net])), otherwise, string(b.before[net]), byTestMode)
}
