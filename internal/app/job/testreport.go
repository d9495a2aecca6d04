package job

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/scan"
	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/internal/scan/trace"
	"github.com/faultline-eda/faultline/plugin/api"
)

// addedHardware is a reason for gates to carry no faults.
const addedHardware = "test_hardware"

func (c *testChip) testerPorts() (ports []tester.Port) {
	directions := [...]tester.Direction{design.In: tester.In, design.Out: tester.Out, design.InOut: tester.InOut}
	for _, p := range c.ports {
		if len(p.Bits) > 0 {
			ports = append(ports, tester.Port{Name: p.Name, Dir: directions[p.Dir], Width: len(p.Bits)})
		}
	}
	return ports
}

// nameCells gives the added cells of the chains the names that they have in the written chip.
func (c *testChip) nameCells(p *tester.Program, source *design.Chip, d *scan.Design) {
	for i, chain := range d.Model.Chains {
		for at, cell := range chain.Cells {
			if added := cell.Index - len(d.Source.Cells()); added >= 0 {
				p.Chains[i].Cells[at].Name = trace.CellName(c.netlist, source.AddedCellsAt()+added)
			}
		}
	}
}

// describeTestChip also notes the added hardware in the run's header.
func (r *run) describeTestChip(d *scan.Design, chip *testChip, coverage *scan.Coverage) api.TestChip {
	t := api.TestChip{
		Equivalent: true, TieOffs: map[string]int{}, AddedOutputs: []string{}, Area: chip.area, BlackBoxes: listOf(chip.unmodelled), Violations: []api.Violation{},
		Coverage: *coverageOf(coverage.Set), Lost: map[string]int{}, Files: []string{},
		Listing: r.graded(coverage.Set, coverage.Reasons),
	}
	if d.Edits != nil {
		signals, inputs := scan.Signals(chip.netlist), scan.InputSignals(d.Edits)
		for id, level := range d.Ties {
			t.TieOffs[signals[slices.Index(inputs, id)].Name] = bit(level)
		}
		for _, signal := range signals[len(inputs):] {
			t.AddedOutputs = append(t.AddedOutputs, signal.Name)
		}
		r.header.LeftOut[addedHardware] = max(chip.netlist.NumGates()-r.n.NumGates(), 0) + len(d.Edits.AddedCells())
	}
	for _, v := range d.Violations {
		t.Violations = append(t.Violations, api.Violation{
			Kind: string(v.Kind), Instance: v.Instance, File: v.At.File, Line: v.At.Line, Action: v.Action, Cells: listOf(v.Cells),
		})
	}
	for _, reason := range coverage.Reasons {
		switch reason {
		case "":
		case scan.ByChainTest:
			t.ChainTest++
		default:
			t.Lost[reason]++
		}
	}
	return t
}
