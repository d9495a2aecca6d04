package scan

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/model/view"
	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/internal/scan/trace"
	"github.com/faultline-eda/faultline/netlist"
)

// Test is serial patterns, and what they detect.
type Test struct {
	Program *tester.Program
	*Coverage
	Complete bool // False if a deadline cut the work short.
}

// Test returns patterns for the chains: the given vectors of the source's full-scan view or, if that is nil, few that
// detect all that can be. If ctx ends, what is not known by then is undecided.
func (d *Design) Test(ctx context.Context, given *sim.Vectors, seed uint64, limits Limits) (*Test, error) {
	c := newCoverage(d)
	limits.enter("following the faults along the chains")
	effects, err := d.Model.Effects(ctx, c.placed)
	if err != nil { // Time is up, so nothing below detects any fault.
		for i := range c.placed {
			c.mayBeDetected(i, byTime)
		}
	}
	targets, numbers := c.inModel(effects)
	var vs *sim.Vectors
	isSearched := true
	if given == nil {
		vs, isSearched, err = d.generate(ctx, targets, seed, limits)
	} else {
		vs, err = d.adopt(given), nil
	}
	if err == nil && (given != nil || !isSearched) {
		_, err = targets.Grade(ctx, vs, 0, sim.Options{Jobs: limits.Jobs, Progress: limits.stage("vectors")})
	}
	if err != nil {
		return nil, err
	}
	limits.enter("making the patterns")
	masks, err := faultset.Unknown(d.Model.Logic, vs)
	if err != nil {
		return nil, err
	}
	program, err := d.program(vs, masks)
	if err != nil {
		return nil, err
	}
	offset := len(program.Patterns) - vs.Len()
	for i, number := range numbers {
		c.Detect(number, targets.First[i], offset)
		switch {
		case targets.Status[i] == faultset.Detected:
		case ctx.Err() != nil:
			c.mayBeDetected(number, byTime)
		case !isSearched:
			c.Reasons[number] = byTime
		case given != nil:
			c.Reasons[number] = byPatterns
		case targets.Status[i] == faultset.Undecided:
			c.Reasons[number] = byEffort
		}
	}
	err = c.findUnknowns(ctx, numbers, vs, masks, limits)
	if err != nil {
		return nil, err
	}
	limits.enter("simulating the faults that upset the chains")
	c.gradeShifting(ctx, effects, program, limits)
	err = c.account(ctx, limits)
	return &Test{program, c, isSearched && ctx.Err() == nil}, err
}

// inModel returns the faults that act only in the capture cycle, as faults of its model, and their numbers.
func (c *Coverage) inModel(effects map[int]trace.Effect) (targets *faultset.Set, numbers []int) {
	var faults []fault.Fault
	for i, f := range c.placed {
		if _, shifts := effects[i]; !shifts && c.design.Model.Net(f.Net) != netlist.None {
			faults, numbers = append(faults, c.design.Model.Fault(f)), append(numbers, i)
		}
	}
	return faultset.Of(c.design.Model.Logic, faultset.Stuck, faults, nil), numbers
}

// generate leaves a quarter of any time limit, since the vectors of a search that is not complete have yet to be graded.
func (d *Design) generate(ctx context.Context, targets *faultset.Set, seed uint64, limits Limits) (vs *sim.Vectors, complete bool, err error) {
	ctx, stop := parallel.ShareOfTime(ctx, 0.75)
	defer stop()
	found, err := targets.Generate(ctx, atpg.Options{
		Start: d.resetPatterns(), Effort: limits.Effort, Seed: seed, Jobs: limits.Jobs, Memory: limits.Memory / 2,
		Progress: limits.stage("steps of proof and compaction"),
	})
	if err != nil {
		return nil, false, err
	}
	for i, first := range found.First {
		targets.Detect(i, first, 0)
	}
	return faultset.Remake(found.Vectors, func(_ int, row []bool) { d.Model.Applied(row) }), found.Complete, nil
}

// resetPatterns returns a vector for each reset port, which asserts it alone, with no clock, against the state of each of its cells.
// Their pins have no faults of their own, so nothing else would ask for that.
func (d *Design) resetPatterns() *sim.Vectors {
	m := d.Model
	vs := sim.NewVectors(m.Logic.NumInputs())
	for _, r := range m.Resets {
		row := make([]bool, vs.Width())
		for _, other := range m.Resets {
			row[slices.Index(m.Ports, other.Port)] = other.Active == (other.Port == r.Port)
		}
		for i, chain := range m.Chains {
			for at, cell := range chain.Cells {
				row[m.CellInput(i, at)] = !r.Gives[cell.Index]
			}
		}
		vs.Append(row)
	}
	return vs
}

// adopt turns vectors of the source's full-scan view into those of the model. Each is repeated for the clocks that must pulse apart.
func (d *Design) adopt(given *sim.Vectors) *sim.Vectors {
	m, columns := d.Model, map[netlist.Net]int{}
	for input := range netlist.Net(d.Source.NumInputs()) {
		columns[d.nets[input]] = int(input)
		if cell, ok := d.sets[input]; ok {
			columns[d.nets[cell]] = int(input)
		}
	}
	inputs := slices.Clone(m.Ports)
	for _, chain := range m.Chains {
		for _, cell := range chain.Cells {
			inputs = append(inputs, m.Netlist.Cells()[cell.Index].Outputs[0].Net)
		}
	}
	groups := m.ClockGroups()
	if len(groups) == 0 {
		groups = []uint64{0}
	}
	vs, row := sim.NewVectors(m.Logic.NumInputs()), make([]bool, m.Logic.NumInputs())
	for vector := range given.Len() {
		for i, net := range inputs {
			column, ok := columns[net]
			row[i] = ok && given.At(vector, column)
		}
		m.Applied(row)
		for _, group := range groups {
			for clock := range m.Clocks {
				if input := m.PulseInput(clock); input >= 0 {
					row[input] = group>>clock&1 != 0
				}
			}
			vs.Append(row)
		}
	}
	return vs
}

// findUnknowns marks those of some missed faults that make a compared response unknown, and so may be seen after all.
func (c *Coverage) findUnknowns(ctx context.Context, numbers []int, vs, masks *sim.Vectors, limits Limits) error {
	if masks == nil {
		return nil
	}
	numbers = slices.DeleteFunc(slices.Clone(numbers), func(i int) bool { return c.Status[i] == faultset.Detected })
	faults := make([]fault.Fault, len(numbers))
	for i, number := range numbers {
		faults[i] = c.design.Model.Fault(c.placed[number])
	}
	v := view.New(c.design.Model.Logic, view.Unknown, false)
	graded, err := sim.Grade(ctx, v.Netlist, v.Faults(faults), vs, sim.Options{Ignore: masks, Jobs: limits.Jobs})
	for i, first := range graded.First {
		if first >= 0 || !graded.Complete {
			c.mayBeDetected(numbers[i], "")
		}
	}
	return err
}
