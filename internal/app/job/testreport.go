package job

import (
	"io"
	"maps"
	"path/filepath"
	"slices"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/scan"
	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/internal/scan/trace"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// What scan and selftest share: their ports, their report and their folder.

const (
	testbenchFile = "testbench.v"
	patternsFile  = "patterns.stil"
	reportFile    = "report.json"

	addedHardware = "test_hardware" // A reason for gates to carry no faults.
)

var (
	modelsFile = filepath.Join("chip", "cells.v")
	testFiles  = []string{chipFile, modelsFile, testbenchFile, patternsFile, reportFile}
)

// testFolder is where the files of a test go. Its paths are those of testFiles, or nil if nothing is written.
type testFolder struct {
	run   *run
	paths []string
}

func (r *run) testFolder(out string) (testFolder, error) {
	paths, err := r.filesIn(out, testFiles...)
	return testFolder{r, paths}, err
}

// write puts a chip, some more files and the report in place, and lists them there. Any other file of an earlier run goes.
func (f testFolder) write(chip *testChip, result api.Result, listed *[]string, more map[string]func(io.Writer) error) error {
	writers := map[string]func(io.Writer) error{
		chipFile: bytesOf(chip.text), modelsFile: bytesOf(chip.models), reportFile: func(w io.Writer) error { return api.WriteJSON(w, result) },
	}
	maps.Copy(writers, more)
	for i, path := range f.paths {
		if writers[testFiles[i]] != nil {
			*listed = append(*listed, path)
		}
	}
	for i, path := range f.paths {
		var err error
		if write := writers[testFiles[i]]; write != nil {
			err = f.run.files.Add(path, write)
		} else {
			err = f.run.files.Remove(path)
		}
		if err != nil {
			return err
		}
	}
	return f.run.finish()
}

func (r *run) scanLimits(effort int) scan.Limits {
	limits := scan.Limits{Effort: effort, Jobs: r.jobs, Memory: r.memory}
	if r.progress != nil {
		limits.Progress = func(stage string, done, total int) { r.stage(stage)(done, total) }
	}
	return limits
}

// inputPort returns the one bit of an input port that a flag names.
func (r *run) inputPort(flag, name string) (netlist.Net, error) {
	var ports []string
	supplies := edit.Supplies(r.n)
	for _, port := range r.n.Ports() {
		for i, net := range port.Bits {
			if _, isSupply := supplies[net]; port.Output || isSupply {
				continue
			}
			if port.BitName(i) == name {
				return net, nil
			}
			ports = append(ports, port.BitName(i))
		}
	}
	return netlist.None, usagef("%s: %s has no one-bit input port %q", flag, r.n.Name(), name).WithHint("its inputs are %s", some(ports))
}

func (r *run) clockPort(name string) (netlist.Net, error) {
	if name == "" {
		return netlist.None, nil
	}
	if _, held := r.header.Held[name]; held {
		return netlist.None, usagef("--clock: %q is held by --hold", name)
	}
	return r.inputPort("--clock", name)
}

// warnOfFights is for chains that are not ours, where nothing keeps a state from turning on two drivers.
func (r *run) warnOfFights() {
	at := slices.IndexFunc(r.hazards, func(h faultset.Hazard) bool { return h.Fights != atpg.Undetectable })
	if at >= 0 {
		bus := r.hazards[at].Bus
		r.header.Warnings = append(r.header.Warnings,
			netlist.Errorf(r.n.Position(bus), "nothing is inserted, so the patterns may turn on two drivers of the bus %q", r.n.NetName(bus)).
				WithHint("make sure that the design's own test mode prevents that, or leave out --existing"))
	}
}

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
		Coverage: *coverageOf(coverage.Set), Lost: map[string]int{}, Files: []string{}, Faults: r.graded(coverage.Set),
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
	for i, reason := range coverage.Reasons {
		t.Faults[i].Reason = reason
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
