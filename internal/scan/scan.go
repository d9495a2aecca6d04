// Package scan gives a design scan chains and their patterns, or a test that it runs on itself.
//
// Patterns are made for the chip as its gates show it to be, and not as it was meant: package stitch edits the
// design, and package trace then finds the chains again, as it does those of any other tool.
package scan

import (
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/scan/stitch"
	"github.com/faultline-eda/faultline/internal/scan/trace"
	"github.com/faultline-eda/faultline/netlist"
)

// longestChain is how many cells a chain may have before there is another, unless the user says how many there are.
const longestChain = 1000

// Limits bounds the work on a test. The zero value is ready to use.
type Limits struct {
	Effort   int   // Of test generation, or of the search for test points.
	Jobs     int   // Threads; 0 means all cores. The result does not depend on it.
	Memory   int64 // In bytes; 0 means 2 GiB.
	Progress func(stage string, done, total int)
}

func (l Limits) stage(name string) func(done, total int) {
	if l.Progress == nil {
		return nil
	}
	return func(done, total int) { l.Progress(name, done, total) }
}

// Options says how a design is to be scanned.
type Options struct {
	Library  stitch.Library
	Hazards  []faultset.Hazard
	Clock    netlist.Net          // The port that stands in for clocks that logic makes, or None to choose one.
	Held     map[netlist.Net]bool // Inputs that the tester keeps at a level.
	DontScan map[int]bool         // Cells.
	Chains   int                  // 0 means one for each clock, and more if they would be long.
	Fixed    bool                 // Whether the vectors will be given.
}

// Design is a source with scan chains.
type Design struct {
	Source *netlist.Netlist
	Edits  *edit.Draft      // Nil if the source had its chains already.
	Ties   map[edit.ID]bool // The levels of the added inputs in normal use.
	Model  *trace.Model

	// Violations are in the nets of the source.
	Violations []trace.Violation

	nets   []netlist.Net           // By ID: the net of the chip.
	sets   map[netlist.Net]edit.ID // As in [stitch.Scanned].
	behind map[netlist.Net]edit.ID
}

// Insert adds chains to a design.
func Insert(source *netlist.Netlist, opt Options) (*Design, error) {
	s, err := stitch.Insert(edit.New(source), stitch.Options{
		Library: opt.Library, Hazards: opt.Hazards, Clock: opt.Clock, Held: opt.Held, DontScan: opt.DontScan, Fixed: opt.Fixed,
		Chains: func(cells []int) (int, error) { return countChains(cells, opt.Chains) },
	})
	if err != nil {
		return nil, err
	}
	return traceStitched(s, opt.Held, false)
}

func countChains(cells []int, wanted int) (chains int, err error) {
	total := 0
	for _, count := range cells {
		total, chains = total+count, chains+(count+longestChain-1)/longestChain
	}
	if wanted > total {
		return 0, netlist.Errorf(netlist.Position{}, "--chains is %d, but there are only %d cells to scan", wanted, total)
	}
	if wanted > 0 {
		return wanted, nil
	}
	return chains, nil
}

func traceStitched(s *stitch.Scanned, held map[netlist.Net]bool, isSelfTest bool) (*Design, error) {
	chip, nets := s.Whole()
	d := &Design{Source: s.Source, Edits: s.Draft, Ties: map[edit.ID]bool{}, Violations: s.Violations, nets: nets, sets: s.Sets, behind: s.Behind}
	setup := trace.Setup{Shift: map[netlist.Net]bool{}, Faultless: make([]bool, chip.NumNets()), Outs: []int{}, Blind: isSelfTest}
	for _, id := range s.Inputs {
		if id != s.ImpliedClock {
			d.Ties[id] = false
		}
	}
	for _, net := range nets[s.Source.NumNets():] {
		setup.Faultless[net] = true
	}
	for _, mux := range s.Behind {
		setup.Faultless[nets[mux]] = false
	}
	for _, levels := range []map[netlist.Net]bool{held, edit.Supplies(s.Source), {s.Test: true}} {
		for id, level := range levels {
			setup.Shift[nets[id]] = level
		}
	}
	setup.Capture = maps.Clone(setup.Shift)
	setup.Shift[nets[s.Enable]], setup.Capture[nets[s.Enable]] = true, false
	for i, in := range s.Ins {
		setup.Outs = append(setup.Outs, edit.PrimaryOutputs(s.Source)+i)
		if !isSelfTest {
			setup.Capture[nets[in]] = false
		}
	}
	for _, pulse := range s.Pulses {
		setup.Shift[nets[pulse]] = false
	}
	return d, d.trace(chip, setup)
}

func (d *Design) trace(chip *netlist.Netlist, setup trace.Setup) error {
	traced, err := trace.Trace(chip, setup)
	if err == nil {
		d.Model, err = traced.Model()
	}
	if err != nil {
		return err
	}
	own := slices.Repeat([]netlist.Net{netlist.None}, chip.NumNets())
	for id, net := range d.nets[:d.Source.NumNets()] {
		own[net] = netlist.Net(id)
	}
	for _, v := range traced.Violations {
		for i, net := range v.Nets {
			v.Nets[i] = own[net]
		}
		v.Nets = slices.DeleteFunc(v.Nets, func(net netlist.Net) bool { return net == netlist.None })
		if len(v.Nets) > 0 {
			v.At = d.Source.Position(v.Nets[0])
		}
		d.Violations = append(d.Violations, v)
	}
	return nil
}

// Existing finds the chains that a design has already. They shift while a port is at either of its levels.
func Existing(source *netlist.Netlist, enable netlist.Net, held map[netlist.Net]bool) (*Design, error) {
	var best *Design
	var failure error
	for _, level := range []bool{true, false} {
		setup := trace.Setup{Shift: edit.Supplies(source)}
		maps.Copy(setup.Shift, held)
		setup.Capture = maps.Clone(setup.Shift)
		setup.Shift[enable], setup.Capture[enable] = level, !level
		d, err := asItIs(source, setup)
		switch {
		case err != nil && failure == nil:
			failure = err
		case err == nil && d.Cells() > best.Cells():
			best = d
		}
	}
	// A path that happens to shift at the other level must not hide why the real chains cannot.
	if failure != nil && (best == nil || !best.Model.Shift[enable]) {
		return nil, failure
	}
	if best == nil {
		return nil, netlist.Errorf(source.Position(enable), "no chain of flip-flops leads from an input to an output at either level of %q", source.NetName(enable)).
			WithHint("check the name; set any test-mode input with --hold; or leave out --existing, to have chains inserted")
	}
	best.noteResets()
	return best, nil
}

func asItIs(source *netlist.Netlist, setup trace.Setup) (*Design, error) {
	d := &Design{Source: source, nets: make([]netlist.Net, source.NumNets())}
	for net := range d.nets {
		d.nets[net] = netlist.Net(net)
	}
	return d, d.trace(source, setup)
}

// noteResets lists, for a design that was not edited, what insertion would have.
func (d *Design) noteResets() {
	for _, r := range d.Model.Resets {
		cells := slices.Sorted(maps.Keys(r.Gives))
		v := trace.AtCell(d.Source, cells[0], trace.PortReset, "from the port "+d.Source.NetName(r.Port)+": "+trace.HeldOff)
		v.Nets = []netlist.Net{r.Port}
		for _, cell := range cells {
			v.Cells = append(v.Cells, trace.CellName(d.Source, cell))
		}
		d.Violations = append(d.Violations, v)
	}
	for _, port := range d.Model.Clocks[1:] {
		d.Violations = append(d.Violations, trace.AtNet(d.Source, port, trace.Clocks, trace.PulsedApart))
	}
}

// Cells returns how many flip-flops are in the chains. The design may be nil.
func (d *Design) Cells() (count int) {
	for i := 0; d != nil && i < len(d.Model.Chains); i++ {
		count += len(d.Model.Chains[i].Cells)
	}
	return count
}

// place returns where some faults of the source are in the chip.
func (d *Design) place(faults []fault.Fault) []fault.Fault {
	placed := slices.Clone(faults)
	for i, f := range faults {
		if mux, ok := d.behind[f.Net]; ok {
			f.Net = mux
		}
		placed[i].Net = d.nets[f.Net]
	}
	return placed
}

// enter names a step that has nothing to count.
func (l Limits) enter(step string) {
	if l.Progress != nil {
		l.Progress(step, 0, 1)
	}
}
