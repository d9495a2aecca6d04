// Package yosysedit tells the Yosys pass what to change, so that the pass itself can stay thin.
//
// The pass writes design.v into a folder, and reads these files back. Names hold no white space.
//
//	marks       lines of "VERDICT NET FAULT", for the faults that are not testable
//	network.il  the modules to add, in RTLIL
//	wiring      the name of the network, then lines of "read|drive PORT BIT PLACE" for the bits of its ports
//
// A PLACE is "port NAME BIT", "cell NAME PIN", "state CELL NET" for a flip-flop's output, "loop NET 0" for either
// end of a cut in a loop, or "new NAME 0" for a port to add. Bits count from the least significant.
// An output that has no line is left open.
//
// A mapped design, or any with scan chains, comes back whole, and has these files in place of the last two:
//
//	cells       the names of the library's cells, which the pass asks for before it writes the design
//	chip.v      the design with its edits
//	notes       lines of "tie PORT 0|1", "invert PORT INPUT", and "show NAME -" for a made-up name that the vectors use
package yosysedit

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"slices"

	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
	"github.com/faultline-eda/faultline/plugin/api"
)

// Protocol changes when those files do, so that an old pass refuses to work with a new binary.
const Protocol = "1"

// Folder is the temporary folder that the pass and the binary share.
type Folder string

// Design returns the path of the netlist that the pass wrote.
func (f Folder) Design() string { return f.File("design.v") }

// File returns a path in the folder.
func (f Folder) File(name string) string { return filepath.Join(string(f), name) }

func (f Folder) write(name string, text []byte) error {
	if err := os.WriteFile(f.File(name), text, 0o600); err != nil {
		return netlist.Errorf(netlist.Position{}, "cannot answer Yosys: %v", err)
	}
	return nil
}

// WriteMarks lists the faults whose wires are to be marked.
func (f Folder) WriteMarks(faults iter.Seq[api.SyndromeFault]) error {
	var text bytes.Buffer
	for fault := range faults {
		if fault.Verdict != "testable" && fault.Net != "$false" && fault.Net != "$true" { // A constant is no wire in Yosys.
			fmt.Fprintln(&text, fault.Verdict, fault.Net, fault.Fault)
		}
	}
	return f.write("marks", text.Bytes())
}

// Network describes the result of a dft or repair job on the design.
type Network struct {
	File, Module string // The job's network.v, and the combinational module in it.

	AddedInputs, AddedOutputs []string
	TieOffs                   map[string]int
	Complements               map[string]string

	TieOff     bool // Whether to give the mission-only view: plain gates, and no added ports.
	WholeGates bool // Whether a wide AND or OR must stay one cell. A tree keeps its stuck-at coverage, but not its syndromes.
}

// WriteNetwork writes the network and its wiring. It returns how many gates had to be one cell and were too wide for that.
func (f Folder) WriteNetwork(ctx context.Context, description Network) (split int, err error) {
	source, err := parser.Load(ctx, []parser.Source{{Name: f.Design()}}, parser.Options{CutBlackBoxes: true, CutLoops: true})
	if err != nil {
		return 0, err
	}
	if err := checkBuses(ctx, source); err != nil {
		return 0, err
	}
	gates, err := parser.Load(ctx, []parser.Source{{Name: description.File}}, parser.Options{Top: description.Module})
	if err != nil {
		return 0, err
	}
	n := &network{Network: description, source: source, gates: gates, ports: distinctPorts(gates)}
	wiring, err := n.wiring()
	if err != nil {
		return 0, err
	}
	text, split := n.rtlil()
	return split, cmp.Or(f.write("network.il", text), f.write("wiring", wiring))
}

// checkBuses refuses a bus for which the network's plain gates, which always drive, are no replacement.
func checkBuses(ctx context.Context, source *netlist.Netlist) error {
	hazards, err := faultset.Hazards(ctx, source, 0)
	if err != nil || len(hazards) == 0 {
		return err
	}
	bus := hazards[0].Bus
	return netlist.Errorf(source.Position(bus), "plain gates cannot replace the three-state bus %q, which may float or be fought over", source.NetName(bus)).
		WithHint("-cut-blackboxes keeps a driver that is alone on its net; to keep several, put them in a submodule marked keep_hierarchy too")
}

// network is a [Network] with its files read. The ports of gates are those of source's full-scan view, then the added ones.
type network struct {
	Network
	source, gates *netlist.Netlist
	ports         []netlist.Port // Those of gates, as Yosys will name them.
}

// distinctPorts renames an output bus whose bits have the names of inputs, as those of a register on an
// output do. Verilog tells q[0] from an escaped \q[0], but the BLIF that Yosys writes would not.
func distinctPorts(n *netlist.Netlist) []netlist.Port {
	ports, taken := slices.Clone(n.Ports()), names.Set{}
	for _, p := range ports {
		taken.Take(p.Name)
	}
	for net := range netlist.Net(n.NumNets()) {
		taken.Take(n.NetName(net))
	}
	inputs := map[string]bool{}
	for _, name := range n.InputNames() {
		inputs[name] = true
	}
	for i, p := range ports {
		clashes := false
		for bit := range p.Bits {
			clashes = clashes || p.Output && inputs[p.BitName(bit)]
		}
		for clashes && taken.Has(ports[i].Name) {
			ports[i].Name += "$out"
		}
		taken.Take(ports[i].Name)
	}
	return ports
}

// portBit is one bit of a port.
type portBit struct {
	port   string
	offset int
}

func (b portBit) String() string { return fmt.Sprint(b.port, " ", b.offset) }

// portBits returns the declared inputs or outputs, in order.
func portBits(ports []netlist.Port, output bool) (bits []portBit) {
	for _, p := range ports {
		for offset := 0; p.Output == output && offset < len(p.Bits); offset++ {
			bits = append(bits, portBit{p.Name, offset})
		}
	}
	return bits
}
