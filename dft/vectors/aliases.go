package vectors

import (
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// acceptStateAliases lets a column call a flip-flop by any of its names. Which of them is the net's own
// depends on how a synthesiser wrote the design: Yosys turns q[1] into an alias of a new q_reg[1].
func (t *table) acceptStateAliases() {
	type state struct {
		pins  []netlist.Pin
		first int // The output of the first pin.
	}
	states, next := map[netlist.Net]state{}, edit.PrimaryOutputs(t.n)
	for _, c := range t.n.Cells() {
		if c.Kind != netlist.BlackBox {
			states[c.Outputs[0].Net] = state{c.Inputs, next}
		}
		next += len(c.Inputs)
	}
	for _, alias := range t.n.Aliases() {
		if s, ok := states[alias.Net]; ok {
			t.inputs.columns.alias(alias.Name, int(alias.Net))
			for i, pin := range s.pins {
				t.outputs.columns.alias(alias.Name+"."+pin.Name, s.first+i)
			}
		}
	}
}

// alias gives a signal another name, unless that is taken.
func (c *columns) alias(name string, signal int) {
	if c.exact[name] == nil {
		c.exact[name] = []int{signal}
	}
}
