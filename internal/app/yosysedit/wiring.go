package yosysedit

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/faultline-eda/faultline/netlist"
)

// wiring matches the network with the design by position, since a writer may have respelt the names.
func (n *network) wiring() ([]byte, error) {
	inputs, outputs := portBits(n.ports, false), portBits(n.ports, true)
	reads, drives := n.places(false, n.AddedInputs), n.places(true, n.AddedOutputs)
	if len(inputs) != len(reads) || len(outputs) != len(drives) {
		return nil, netlist.Errorf(netlist.Position{}, "the network has %d inputs and %d outputs, where the design needs %d and %d",
			len(inputs), len(outputs), len(reads), len(drives))
	}
	if n.TieOff {
		inputs, outputs = inputs[:n.source.NumInputs()], outputs[:len(n.source.Outputs())]
	}
	var text bytes.Buffer
	fmt.Fprintln(&text, n.Module)
	for i, bit := range inputs {
		fmt.Fprintln(&text, "read", bit, reads[i])
	}
	for i, bit := range outputs {
		if !n.staysWired(i, reads, drives) {
			fmt.Fprintln(&text, "drive", bit, drives[i])
		}
	}
	return text.Bytes(), nil
}

const loopPlace = "loop "

// staysWired reports whether no gate is on the path to an output, before or after. The old wires of a loop never stay.
func (n *network) staysWired(output int, reads, drives []string) bool {
	if output >= len(n.source.Outputs()) {
		return false
	}
	net := n.source.Outputs()[output].Net
	return int(net) < n.source.NumInputs() && n.gates.Outputs()[output].Net == net &&
		!strings.HasPrefix(reads[net], loopPlace) && !strings.HasPrefix(drives[output], loopPlace)
}

// places says where in the Yosys module each input, or each output, of the network belongs.
func (n *network) places(output bool, added []string) (places []string) {
	for _, bit := range portBits(n.source.Ports(), output) {
		places = append(places, "port "+bit.String())
	}
	for _, c := range n.source.Cells() {
		pins := c.Outputs
		if c.Type == netlist.LoopType {
			places = append(places, loopPlace+n.source.NetName(pins[0].Net)+" 0")
			continue
		}
		if output {
			pins = c.Inputs
		} else if c.Kind != netlist.BlackBox {
			places = append(places, "state "+c.Name+" "+n.source.NetName(pins[0].Net))
			continue
		}
		for _, pin := range pins {
			places = append(places, "cell "+c.Name+" "+yosysPin(c, pin.Name))
		}
	}
	for _, name := range added {
		places = append(places, "new "+name+" 0")
	}
	return places
}

// yosysPin undoes the reader's naming of pins for what they do: in Yosys, a reset to 1 is still R.
func yosysPin(c netlist.Cell, name string) string {
	if c.Kind != netlist.BlackBox && name == "S" && !strings.Contains(c.Type, "SR") {
		return "R"
	}
	return name
}
