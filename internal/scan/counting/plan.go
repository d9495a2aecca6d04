// Package counting builds the hardware that exhausts the cones of a cut design, all from one counter, and counts their ones.
//
// A cut net x becomes (x AND m) OR (p AND t), where p is an XOR of the counter's bits. Normal use has m=1 and t=0,
// and a driven net m=0 and t=1. A multiplexer would not do: a stuck select swaps x for p, and both may be half ones.
package counting

import (
	"context"
	"errors"
	"slices"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/dft/repair"
	"github.com/faultline-eda/faultline/internal/cones"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/netlist"
)

// AllDriven is the class of a count that is taken with no cut in normal use.
const AllDriven = -1

// Plan says how the cones of a design are driven and counted.
type Plan struct {
	// View is the test view, with one more output for the input of each cut. Its inputs are the source's, the cuts and the controls.
	View *netlist.Netlist
	Nets []netlist.Net // By ID of the repair's draft: its net in View, or None.
	// Class has, for each output of View, the class of cuts that is in normal use while it is counted.
	Class   []int
	Classes int
	Bits    int // Of the counter.

	draft   *edit.Draft
	cuts    int
	ties    []bool   // By control.
	masks   []uint64 // By input of View.
	hazards []faultset.Hazard
}

// NewPlan plans the test of a design that was repaired with cuts.
func NewPlan(ctx context.Context, fixed *repair.Result, jobs int) (p *Plan, err error) {
	p = &Plan{draft: edit.Of(fixed), cuts: len(fixed.Cuts)}
	for _, c := range fixed.Controls {
		p.ties = append(p.ties, c.Tie)
	}
	shown, source := p.draft.Clone(), p.draft.Source
	taken := edit.DraftNames(shown)
	for _, input := range shown.Inputs[:p.cuts] {
		shown.AddOutput(taken.Fresh(shown.Gates[input].Name+"_shown"), input)
	}
	p.View, p.Nets = shown.Network()

	inputs, outputs := make([]netlist.Net, p.cuts), make([]int, p.cuts)
	for i := range p.cuts {
		inputs[i], outputs[i] = netlist.Net(source.NumInputs()+i), len(source.Outputs())+i
	}
	p.Class = slices.Repeat([]int{AllDriven}, len(p.View.Outputs()))
	for i, class := range cones.Classes(p.View, inputs, outputs) {
		p.Class[outputs[i]], p.Classes = class, max(p.Classes, class+1)
	}
	p.Bits, p.masks, err = cones.Sums(ctx, p.View)
	if err != nil {
		return nil, err
	}
	p.Bits = max(p.Bits, 1)
	return p, errors.Join(p.check(), p.findHazards(ctx, jobs))
}

// check holds the search to what the guarantee rests on.
func (p *Plan) check() error {
	if !cones.Independent(p.View, p.masks) {
		return errors.New("internal error: the sums that drive a cone are not independent")
	}
	first := p.draft.Source.NumInputs()
	for output, support := range p.View.Supports() {
		for _, input := range support {
			if cut := int(input) - first; cut >= 0 && cut < p.cuts && p.Class[output] == p.classOf(cut) {
				return errors.New("internal error: a cut has its own class in its support")
			}
		}
	}
	return nil
}

func (p *Plan) classOf(cut int) int { return p.Class[len(p.draft.Source.Outputs())+cut] }

func (p *Plan) findHazards(ctx context.Context, jobs int) (err error) {
	p.hazards, err = faultset.Hazards(ctx, p.View, jobs)
	for _, h := range p.hazards {
		if h.Fights != atpg.Undetectable {
			return netlist.Errorf(p.View.Position(h.Bus), "a test of every pattern would turn on two drivers of the bus %q", p.View.NetName(h.Bus)).
				WithHint("use \"faultline selftest --method lfsr\" or \"faultline scan\", which let only one be on")
		}
	}
	return err
}

// Counted returns the outputs of View that one counter must count, each in a pass of its own.
func (p *Plan) Counted() (outputs []int) {
	seen := map[[2]int]bool{}
	for i, o := range p.View.Outputs() {
		if key := [2]int{int(o.Net), p.Class[i]}; !seen[key] {
			seen[key], outputs = true, append(outputs, i)
		}
	}
	return outputs
}
