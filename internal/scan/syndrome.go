package scan

import (
	"cmp"
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/syndrome"
	"github.com/faultline-eda/faultline/dft/repair"
	"github.com/faultline-eda/faultline/internal/cones"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/scan/counting"
	"github.com/faultline-eda/faultline/internal/scan/fold"
	"github.com/faultline-eda/faultline/internal/scan/trace"
	"github.com/faultline-eda/faultline/netlist"
)

// Counted is a design that tests itself by counting the ones of every cone. It has no chains, and so no Model.
type Counted struct {
	*Design
	*Coverage
	Hardware *counting.SelfTest
	Plan     *counting.Plan
	Schedule *cones.Schedule
}

// CountingSelfTest gives a design that was repaired with cuts the hardware that exhausts it. clock may be None.
func CountingSelfTest(ctx context.Context, fixed *repair.Result, clock netlist.Net, limits Limits) (*Counted, error) {
	plan, err := counting.NewPlan(ctx, fixed, limits.Jobs)
	if err != nil {
		return nil, err
	}
	found := syndrome.Analyze(ctx, plan.View, syndrome.Options{Jobs: limits.Jobs, Memory: limits.Memory, Progress: limits.stage("faults decided")})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	sharing := cones.ShareOptions{Bits: plan.Bits, Class: plan.Class, Jobs: limits.Jobs, Progress: limits.stage("faults proved to move a sum")}
	for _, d := range found.Faults {
		if d.Verdict == syndrome.Testable {
			sharing.Faults = append(sharing.Faults, d.Fault)
		}
	}
	c := &Counted{Plan: plan}
	c.Schedule, err = cones.Share(ctx, plan.View, sharing)
	if err != nil {
		return nil, err
	}
	c.Hardware = plan.WithController(c.Schedule, clock)
	repaired := edit.Of(fixed)
	c.Design = &Design{Source: repaired.Source, Edits: c.Hardware.Draft, Ties: map[edit.ID]bool{}, nets: plan.Nets}
	for _, id := range c.Edits.Inputs {
		if id != c.Hardware.ImpliedClock {
			c.Ties[id] = false
		}
	}
	c.noteCells()
	c.Coverage = newCoverage(c.Design)
	c.grade(repaired, found.Faults)
	return c, c.account(ctx, limits)
}

func (c *Counted) noteCells() {
	for k, cell := range c.Source.Cells() {
		const action = "in test mode the counter drives its readers, and what it reads is counted; it is not tested itself"
		switch {
		case cell.Type == netlist.LoopType:
			c.Violations = append(c.Violations, trace.AtNet(c.Source, cell.Inputs[0].Net, trace.Loop, "the loop is open in test mode"))
		case cell.Kind == netlist.BlackBox:
			c.Violations = append(c.Violations, trace.AtCell(c.Source, k, trace.BlackBox, action))
		case cell.Kind == netlist.Latch:
			c.Violations = append(c.Violations, trace.AtCell(c.Source, k, trace.Latch, action))
		}
	}
}

// grade carries the verdicts of the view over to the source's faults. One on a pin of a gate that was rebuilt
// has no place in the chip, and is detected if all are that can be, in the gates that stand for it.
func (c *Counted) grade(repaired *edit.Draft, decisions []syndrome.Decision) {
	verdicts, worst := map[fault.Fault]syndrome.Verdict{}, make([]syndrome.Verdict, c.Plan.View.NumNets())
	isOpen := func(v syndrome.Verdict) bool { return v == syndrome.Untestable || v == syndrome.Undecided }
	for _, d := range decisions {
		verdicts[d.Fault] = d.Verdict
		if !isOpen(worst[d.Fault.Net]) && d.Verdict != syndrome.Redundant {
			worst[d.Fault.Net] = d.Verdict
		}
	}
	for id := len(repaired.Gates) - 1; id >= c.Source.NumNets(); id-- {
		if served := repaired.Gates[id].Before; served != netlist.None && c.nets[id] != netlist.None && c.nets[served] != netlist.None && isOpen(worst[c.nets[id]]) {
			worst[c.nets[served]] = worst[c.nets[id]]
		}
	}
	outside, owners := c.outsideView(), fold.Owners(c.Source)
	for i, f := range c.Singles {
		placed := c.placed[i]
		if int(f.Net) < len(owners) && owners[f.Net] >= 0 && c.Source.Cells()[owners[f.Net]].Type == netlist.LoopType {
			placed.Net = c.nets[c.Source.Cells()[owners[f.Net]].Inputs[0].Net] // It is one wire.
		}
		verdict := verdicts[placed]
		if f.Pin != fault.NoPin && repaired.Gates[f.Net].State != edit.Kept && placed.Net != netlist.None {
			verdict = worst[placed.Net]
		}
		switch reason := outside[f.Net]; {
		case reason == string(trace.Bus) || verdict == syndrome.Undecided:
			c.mayBeDetected(i, cmp.Or(reason, byEffort))
		case reason == "" && verdict == syndrome.Testable:
			c.Status[i] = faultset.Detected
		default:
			c.Reasons[i] = cmp.Or(reason, byPatterns)
		}
	}
}

// outsideView gives, by net of the source, why no count is sure to show its faults: they are inside a cell
// that holds a state, or may leave a bus with no value.
func (c *Counted) outsideView() []string {
	n := c.Source
	reasons, holders := make([]string, n.NumNets()), map[string]string{}
	for _, cell := range n.Cells() {
		reason := [...]string{netlist.FlipFlop: byFlipFlop, netlist.Latch: string(trace.Latch), netlist.BlackBox: string(trace.BlackBox)}[cell.Kind]
		for i := 0; cell.Type != netlist.LoopType && i < len(cell.Outputs); i++ {
			reasons[cell.Outputs[i].Net] = reason
			if site, ok := n.Site(cell.Outputs[i].Net); ok {
				holders[site.Instance] = reason
			}
		}
	}
	var drivers, enables []netlist.Net
	for _, bus := range n.Buses() {
		for i, driver := range n.Fanins(bus) {
			drivers = append(drivers, driver)
			for pin, in := range n.Fanins(driver) {
				if slices.ContainsFunc(n.Bus(bus).Enables[i].Rows, func(row string) bool { return row[pin] != '-' }) {
					enables = append(enables, in)
				}
			}
		}
	}
	mayFloat := n.Cone(enables...)
	for _, driver := range drivers {
		mayFloat[driver] = true
	}
	for net := range netlist.Net(n.NumNets()) {
		if site, ok := n.Site(net); ok {
			reasons[net] = cmp.Or(reasons[net], holders[site.Instance])
		}
		if mayFloat[net] {
			reasons[net] = cmp.Or(reasons[net], string(trace.Bus))
		}
	}
	return reasons
}
