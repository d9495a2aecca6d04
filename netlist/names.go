package netlist

import (
	"strconv"

	"github.com/faultline-eda/faultline/internal/engine/nametable"
)

// namer hands out names that are unique within a design.
type namer struct {
	taken nametable.Table[Net]
	tried map[string]int // The last suffix given to each name that clashed.
}

// claim returns name if it is free or already means net, and otherwise name with a suffix.
func (m *namer) claim(name string, net Net) string {
	for candidate := name; ; candidate = name + "$" + strconv.Itoa(m.tried[name]) {
		if owner, clash := m.taken.Put(candidate); !clash || *owner == net {
			*owner = net
			return candidate
		}
		m.tried[name]++
	}
}

// nameNets names each net and output. Ports choose first, then the user's names, then generated ones.
func (a *assembly) nameNets() {
	n := a.n
	n.names = make([]string, n.NumNets())
	m := &namer{tried: map[string]int{}}
	m.taken.Reserve(n.NumNets())
	for _, output := range []bool{false, true} {
		for _, p := range n.ports {
			if p.Output != output {
				continue
			}
			for i, net := range p.Bits {
				name := m.claim(p.BitName(i), net)
				if n.names[net] == "" {
					n.names[net] = name
				}
				if output {
					n.outputs = append(n.outputs, Label{name, net})
				}
			}
		}
	}
	for _, generated := range []bool{false, true} {
		for i := range a.wires {
			w, net := &a.wires[i], a.final[i]
			switch {
			case w.generated != generated || net < 0 || w.name == n.names[net] && w.name != "":
			case n.names[net] == "" && w.name == "":
				n.names[net] = m.claim("$net", net)
			case n.names[net] == "":
				n.names[net] = m.claim(w.name, net)
			case w.name != "":
				n.aliases = append(n.aliases, Label{w.name, net})
			}
		}
	}
	for _, l := range a.aliases {
		n.aliases = append(n.aliases, Label{l.Name, a.final[l.Net]})
	}
	a.nameCellPins(m)
}

// nameCellPins names the outputs that cells add: "q.D" after a flip-flop's state, which is the same
// in every format, and "instance.pin" for a black box.
func (a *assembly) nameCellPins(m *namer) {
	n := a.n
	for _, c := range n.cells {
		owner := c.Name
		if c.Kind != BlackBox {
			owner = n.names[c.Outputs[0].Net]
		}
		for _, pin := range c.Inputs {
			unique := None - Net(len(n.outputs))
			n.outputs = append(n.outputs, Label{m.claim(owner+"."+pin.Name, unique), pin.Net})
		}
	}
}
