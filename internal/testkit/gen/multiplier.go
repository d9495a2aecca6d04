package gen

import (
	"fmt"

	"github.com/faultline-eda/faultline/netlist"
)

// Multiplier returns an unsigned array multiplier of two-input AND, OR and XOR gates, one ripple adder a row.
func Multiplier(bits int) *netlist.Netlist {
	var nowhere netlist.Position
	b := netlist.NewBuilder(fmt.Sprintf("mult%d", bits))
	gates := 0
	gate := func(kind netlist.Kind, x, y netlist.Net) netlist.Net {
		gates++
		out := b.Net(fmt.Sprintf("g%d", gates))
		b.Gate(nowhere, out, kind, x, y)
		return out
	}
	add := func(x, y, z netlist.Net) (sum, carry netlist.Net) {
		if y == netlist.None {
			y, z = z, y
		}
		if y == netlist.None {
			return x, netlist.None
		}
		sum, carry = gate(netlist.Xor, x, y), gate(netlist.And, x, y)
		if z == netlist.None {
			return sum, carry
		}
		return gate(netlist.Xor, sum, z), gate(netlist.Or, carry, gate(netlist.And, sum, z))
	}
	inputs := make([]netlist.Net, 2*bits)
	total := make([]netlist.Net, 2*bits)
	for i := range inputs {
		inputs[i], total[i] = b.Input(nowhere, fmt.Sprintf("%c%d", "ab"[i/bits], i%bits)), netlist.None
	}
	for row := range bits {
		carry := netlist.None
		for i := range bits {
			total[row+i], carry = add(gate(netlist.And, inputs[i], inputs[bits+row]), total[row+i], carry)
		}
		total[row+bits] = carry
	}
	for i, net := range total {
		if net != netlist.None {
			b.Output(nowhere, fmt.Sprintf("p%d", i), net)
		}
	}
	return mustBuild(b)
}
