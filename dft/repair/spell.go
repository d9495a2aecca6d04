package repair

import (
	"slices"
	"strconv"

	"github.com/faultline-eda/faultline/netlist"
)

// maxXorPins is the widest XOR that BLIF is written with. The verdicts must be those of the written gates.
const maxXorPins = 8

func isXor(kind netlist.Kind) bool { return kind == netlist.Xor || kind == netlist.Xnor }

// plain reports whether a gate is unate in each pin and can take a control, or needs none.
func (g gate) plain() bool { return g.kind != netlist.Sum && !isXor(g.kind) }

// speller replaces one gate with several.
type speller struct {
	*draft
	target id
	made   int
	nots   map[id]id
}

// rewrite returns a draft in which spell has replaced each gate that chosen picks.
func (d *draft) rewrite(chosen func(id) bool, spell func(*speller, gate) gate) *draft {
	order := d.order
	d = d.clone()
	d.order = nil
	for _, at := range order {
		if chosen(at) {
			if d.gates[at].original {
				d.rewritten++
			}
			last := spell(&speller{draft: d, target: at, nots: map[id]id{}}, d.gates[at])
			last.name = d.gates[at].name
			d.gates[at] = last
		}
		d.order = append(d.order, at)
	}
	return d
}

// add makes a helper gate, named after the gate that it is part of.
func (s *speller) add(kind netlist.Kind, pins ...id) id {
	s.made++
	s.gates = append(s.gates, gate{name: s.free(s.gates[s.target].name + "$" + kind.String() + strconv.Itoa(s.made)), kind: kind, pins: pins})
	s.order = append(s.order, id(len(s.gates)-1))
	return id(len(s.gates) - 1)
}

func (d *draft) withWideXorsSplit() *draft {
	return d.rewrite(func(at id) bool { return isXor(d.gates[at].kind) && len(d.gates[at].pins) > maxXorPins },
		func(s *speller, g gate) gate {
			return gate{kind: g.kind, pins: s.pairUp(g.pins, func(a, b id) id { return s.add(netlist.Xor, a, b) })}
		})
}

// pairUp joins pins as a balanced tree until at most two are left.
func (s *speller) pairUp(pins []id, join func(a, b id) id) []id {
	pins = slices.Clone(pins)
	for len(pins) > 2 {
		pins = append(pins[2:], join(pins[0], pins[1]))
	}
	return pins
}

// spell returns the last of the plain gates that do what g does.
func (s *speller) spell(g gate) gate {
	if g.kind == netlist.Sum {
		return s.sum(s.source.Cover(s.target), g.pins)
	}
	halves := func(a, b id) []id { return []id{s.add(netlist.Or, a, b), s.add(netlist.Nand, a, b)} }
	pins := s.pairUp(g.pins, func(a, b id) id { return s.add(netlist.And, halves(a, b)...) })
	if len(pins) == 2 {
		pins = halves(pins[0], pins[1])
	}
	if g.kind == netlist.Xnor {
		return gate{kind: netlist.Nand, pins: pins}
	}
	return gate{kind: netlist.And, pins: pins}
}

func (s *speller) sum(cover *netlist.Cover, pins []id) gate {
	kinds := [3]netlist.Kind{netlist.Const0, netlist.And, netlist.Or} // For no row, one and several.
	if cover.OffSet {
		kinds = [3]netlist.Kind{netlist.Const1, netlist.Nand, netlist.Nor}
	}
	var terms []id
	for _, row := range cover.Rows {
		switch literals := s.literals(row, pins); {
		case len(literals) == 0:
			terms = append(terms, s.add(netlist.Const1))
		case len(literals) == 1 || len(cover.Rows) == 1:
			terms = append(terms, literals...)
		default:
			terms = append(terms, s.add(netlist.And, literals...))
		}
	}
	return gate{kind: kinds[min(len(cover.Rows), 2)], pins: terms}
}

func (s *speller) literals(row string, pins []id) (literals []id) {
	for i, pin := range pins {
		if _, made := s.nots[pin]; row[i] == '0' && !made {
			s.nots[pin] = s.add(netlist.Not, pin)
		}
		switch row[i] {
		case '0':
			literals = append(literals, s.nots[pin])
		case '1':
			literals = append(literals, pin)
		}
	}
	return literals
}
