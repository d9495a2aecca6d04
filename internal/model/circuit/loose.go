package circuit

import (
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/netlist"
)

// Loose lowers gates that are in no netlist, as those of a draft. It serves one goroutine; the zero value is ready to use.
type Loose struct{ circuit Circuit }

// Gate adds to g a gate with the given functions at its pins, which it overwrites. Only a Sum has a cover.
func (l *Loose) Gate(g *logic.Graph, kind netlist.Kind, cover *netlist.Cover, pins []logic.Lit) logic.Lit {
	l.circuit.Graph = g
	if kind == netlist.Sum {
		return l.circuit.instantiate(l.template(cover, len(pins)), pins)
	}
	return l.circuit.apply(kind, nil, pins)
}

// Parity returns the parities of the paths through one of so many pins of a gate.
func (l *Loose) Parity(kind netlist.Kind, cover *netlist.Cover, pins, pin int) Parity {
	if kind == netlist.Sum {
		return l.template(cover, pins).parity[pin]
	}
	return primitiveParity(kind, pins)
}

func (l *Loose) template(cover *netlist.Cover, pins int) *template {
	if l.circuit.design == nil {
		l.circuit.design = &design{templates: map[*netlist.Cover]*template{}}
	}
	t := l.circuit.templates[cover]
	if t == nil {
		t = (&factorer{g: logic.NewGraph(pins)}).template(cover, pins)
		l.circuit.templates[cover] = t
	}
	return t
}
