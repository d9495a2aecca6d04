package faultset_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
)

// randomChip returns a small design with asynchronous sets and resets, which may depend on any state, and
// with three-state buses.
func randomChip(t *testing.T, seed uint64, flipFlops, buses int) *netlist.Netlist {
	t.Helper()
	r := rand.New(rand.NewPCG(seed, 3))
	nets := []string{"a", "b", "c"}
	for i := range flipFlops {
		nets = append(nets, fmt.Sprint("q", i))
	}
	pick := func() string { return nets[r.IntN(len(nets))] }
	var text strings.Builder
	for i := range 10 {
		out := fmt.Sprint("n", i)
		switch kind := []string{"AND", "OR", "XOR", "NAND", "ANDNOT", "MUX"}[r.IntN(6)]; {
		case i%3 == 1 && i/3 < buses && r.IntN(2) == 0:
			enable := pick()
			fmt.Fprintf(&text, "\\$_TBUF_ t%d(.A(%s), .E(%s), .Y(%s));\nnot(e%[1]d, %[3]s);\n", i, pick(), enable, out)
			fmt.Fprintf(&text, "\\$_TBUF_ u%d(.A(%s), .E(e%[1]d), .Y(%[3]s));\n", i, pick(), out)
		case i%3 == 1 && i/3 < buses:
			for k := range 1 + r.IntN(3) {
				fmt.Fprintf(&text, "\\$_TBUF_ t%d_%d(.A(%s), .E(%s), .Y(%s));\n", i, k, pick(), pick(), out)
			}
			if pull := r.IntN(4); pull < 2 {
				fmt.Fprintf(&text, "PULL%d p%d(.Y(%s));\n", pull, i, out)
			}
		case kind == "MUX":
			fmt.Fprintf(&text, "\\$_MUX_ g%d(.A(%s), .B(%s), .S(%s), .Y(%s));\n", i, pick(), pick(), pick(), out)
		default:
			fmt.Fprintf(&text, "\\$_%s_ g%d(.A(%s), .B(%s), .Y(%s));\n", kind, i, pick(), pick(), out)
		}
		nets = append(nets, out)
	}
	for i := range flipFlops {
		kind, pins := []string{"DFF_PP0", "DFF_PN1", "DFFSR_PPN", "ALDFF_PP"}[r.IntN(4)], ".R("+pick()+")"
		switch kind {
		case "DFFSR_PPN":
			pins += ", .S(" + pick() + ")"
		case "ALDFF_PP":
			pins = ".L(" + pick() + "), .AD(" + pick() + ")"
		}
		fmt.Fprintf(&text, "\\$_%s_ f%d(.C(clk), .D(%s), %s, .Q(q%[2]d));\n", kind, i, pick(), pins)
	}
	const pulls = `library(l) { cell(PULL0) { pin(Y) { direction: output; driver_type: pull_down; } }
		cell(PULL1) { pin(Y) { direction: output; driver_type: pull_up; } } }`
	source := "module m(input clk, a, b, c, output n9, n8, n6);\n" + text.String() + "endmodule\n"
	n, err := parser.Load(t.Context(), []parser.Source{{Name: "m.v", Data: []byte(source)}},
		parser.Options{Liberty: []parser.Source{{Name: "pulls.lib", Data: []byte(pulls)}}})
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return n
}

func holds(cover *netlist.Cover, pins []bool) bool {
	return cover.OffSet != slices.ContainsFunc(cover.Rows, func(row string) bool {
		for i, pin := range pins {
			if row[i] != '-' && row[i] == '1' != pin {
				return false
			}
		}
		return true
	})
}

func primitive(kind netlist.Kind, pins []bool) bool {
	ones := len(slices.DeleteFunc(slices.Clone(pins), func(pin bool) bool { return !pin }))
	return [...]bool{
		netlist.Const1: true, netlist.Buf: ones > 0, netlist.Not: ones == 0, netlist.And: ones == len(pins), netlist.Nand: ones < len(pins),
		netlist.Or: ones > 0, netlist.Nor: ones == 0, netlist.Xor: ones%2 == 1, netlist.Xnor: ones%2 == 0, netlist.Sum: false,
	}[kind]
}

// simulate gives every net a value. Bus i takes bit i of chance while it floats or is fought over.
func simulate(n *netlist.Netlist, vector []bool, chance int, faults []fault.Fault) []bool {
	values, pinsOf := make([]bool, n.NumNets()), make([][]bool, n.NumNets())
	line := func(net netlist.Net, pin int, value bool) bool {
		for _, f := range faults {
			if f.Net == net && int(f.Pin) == pin {
				value = f.Kind == fault.Stuck1
			}
		}
		return value
	}
	for net := range netlist.Net(n.NumNets()) {
		var pins []bool
		for pin, in := range n.Fanins(net) {
			pins = append(pins, line(net, pin, values[in]))
		}
		value := primitive(n.Kind(net), pins)
		if int(net) < n.NumInputs() {
			value = vector[net]
		} else if cover := n.Cover(net); cover != nil {
			value = holds(cover, pins)
		}
		if bus := n.Bus(net); bus != nil {
			rest, driven := n.Kind(net) == netlist.And, map[bool]bool{}
			for i, driver := range n.Fanins(net) {
				if pins[i] != rest || holds(bus.Enables[i], pinsOf[driver]) {
					driven[pins[i]] = true
				}
			}
			if len(driven) == 2 || len(driven) == 0 && !bus.Pulled {
				value = chance>>slices.Index(n.Buses(), net)&1 != 0
			}
		}
		values[net], pinsOf[net] = line(net, fault.NoPin, value), pins
	}
	return values
}

// respond returns '0', '1' or 'x' for each output.
func respond(n *netlist.Netlist, vector []bool, faults ...fault.Fault) []byte {
	response := make([]byte, len(n.Outputs()))
	for chance := range 1 << len(n.Buses()) {
		values := simulate(n, vector, chance, faults)
		for i, o := range n.Outputs() {
			value := byte('0')
			if values[o.Net] {
				value = '1'
			}
			if chance > 0 && response[i] != value {
				value = 'x'
			}
			response[i] = value
		}
	}
	return response
}

func surelyDiffer(good, faulty []byte) bool {
	for i := range good {
		if good[i]^faulty[i] == '0'^'1' {
			return true
		}
	}
	return false
}

// allowed reports whether every flip-flop can hold its state, whatever the buses do.
func allowed(n *netlist.Netlist, vector []bool) bool {
	for chance := range 1 << len(n.Buses()) {
		values := simulate(n, vector, chance, nil)
		for _, c := range n.Cells() {
			for _, r := range c.Rules {
				if !r.Async || values[c.Inputs[r.When].Net] == r.Low {
					continue
				}
				if values[c.Outputs[0].Net] != (r.Do == netlist.Set || r.Do == netlist.Load && values[c.Inputs[r.From].Net]) {
					return false
				}
			}
		}
	}
	return true
}

func everyVector(n *netlist.Netlist) (vectors [][]bool) {
	for point := range 1 << n.NumInputs() {
		vector := make([]bool, n.NumInputs())
		for i := range vector {
			vector[i] = point>>i&1 != 0
		}
		vectors = append(vectors, vector)
	}
	return vectors
}
