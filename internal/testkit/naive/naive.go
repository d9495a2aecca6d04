// Package naive is the plainest fault simulator: every gate, for each fault, 64 patterns a word.
// It shares no code with the real one, and exists so that tests and benchmarks have something to compare with.
package naive

import (
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/netlist"
)

// Simulate returns the word at each output, given one at each input, with all the faults present.
// Bridged nets both carry the bridge's function of the values that they have with no fault.
func Simulate(n *netlist.Netlist, inputs []uint64, faults ...fault.Fault) []uint64 {
	nets := Nets(n, inputs, faults...)
	outputs := make([]uint64, len(n.Outputs()))
	for i, o := range n.Outputs() {
		outputs[i] = nets[o.Net]
	}
	return outputs
}

// Nets is like [Simulate], but returns the word on every net.
func Nets(n *netlist.Netlist, inputs []uint64, faults ...fault.Fault) []uint64 {
	forced := make([]uint64, len(faults))
	for i, f := range faults {
		forced[i] = forcedValue(n, inputs, f)
	}
	values := make([]uint64, n.NumNets())
	copy(values, inputs[:n.NumInputs()])
	var pins []uint64
	for net := range netlist.Net(n.NumNets()) {
		pins = pins[:0]
		for _, in := range n.Fanins(net) {
			pins = append(pins, values[in])
		}
		for i, f := range faults {
			if f.Net == net && f.Pin != fault.NoPin {
				pins[f.Pin] = forced[i]
			}
		}
		if int(net) >= n.NumInputs() {
			values[net] = Gate(n.Kind(net), n.Cover(net), pins)
		}
		for i, f := range faults {
			if f.Pin == fault.NoPin && (f.Net == net || f.Other == net) {
				values[net] = forced[i]
			}
		}
	}
	return values
}

func forcedValue(n *netlist.Netlist, inputs []uint64, f fault.Fault) uint64 {
	if !f.Kind.IsBridge() {
		return -uint64(f.Kind - fault.Stuck0)
	}
	good := Nets(n, inputs)
	kind := [...]netlist.Kind{netlist.And, netlist.Or, netlist.Nand, netlist.Nor}[f.Kind-fault.AndBridge]
	return Gate(kind, nil, []uint64{good[f.Net], good[f.Other]})
}

// Gate returns the word at a gate, given those at its pins. Only a Sum has a cover.
func Gate(kind netlist.Kind, cover *netlist.Cover, pins []uint64) uint64 {
	and, or, xor := ^uint64(0), uint64(0), uint64(0)
	for _, pin := range pins {
		and, or, xor = and&pin, or|pin, xor^pin
	}
	switch kind {
	case netlist.Const1, netlist.Buf, netlist.And:
		return and
	case netlist.Const0, netlist.Not, netlist.Nand:
		return ^and
	case netlist.Or:
		return or
	case netlist.Nor:
		return ^or
	case netlist.Xor:
		return xor
	case netlist.Xnor:
		return ^xor
	default:
		return sum(cover, pins)
	}
}

func sum(cover *netlist.Cover, pins []uint64) uint64 {
	var result uint64
	for _, row := range cover.Rows {
		product := ^uint64(0)
		for i, pin := range pins {
			switch row[i] {
			case '1':
				product &= pin
			case '0':
				product &^= pin
			}
		}
		result |= product
	}
	if cover.OffSet {
		return ^result
	}
	return result
}

// Tables returns each output's truth table over all inputs, one pattern to an element.
func Tables(n *netlist.Netlist, faults ...fault.Fault) [][]bool {
	size := 1 << n.NumInputs()
	tables := make([][]bool, len(n.Outputs()))
	inputs := make([]uint64, n.NumInputs())
	for base := 0; base < size; base += 64 {
		clear(inputs)
		for i := range inputs {
			for bit := range 64 {
				inputs[i] |= uint64((base+bit)>>i&1) << bit
			}
		}
		for o, word := range Simulate(n, inputs, faults...) {
			for bit := range min(64, size) {
				tables[o] = append(tables[o], word>>bit&1 == 1)
			}
		}
	}
	return tables
}
