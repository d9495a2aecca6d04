package repair

import (
	"context"
	"slices"
	"strconv"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// maxXorPins is the widest XOR that BLIF is written with. The verdicts must be those of the written gates.
const maxXorPins = 8

func isXor(kind netlist.Kind) bool { return kind == netlist.Xor || kind == netlist.Xnor }

// plain reports whether a gate is unate in each pin and can take a control, or needs none.
func plain(kind netlist.Kind) bool { return kind != netlist.Sum && !isXor(kind) }

// speller replaces one gate with several.
type speller struct {
	*draft
	target id
	made   int
	nots   map[id]id
}

// spellOut rewrites the gates around the hidden faults until all of them are plain, unless cells are kept.
func (s *search) spellOut(ctx context.Context, b *board) {
	for ctx.Err() == nil && !b.keepsCells() {
		standing := b.standings()
		chosen := func(at id) bool {
			_, onBus := b.onBus[at]
			return standing[at] != apart && !plain(b.Gates[at].Kind) && !onBus
		}
		if !b.rewrite(chosen, (*speller).spell) {
			break
		}
		s.refresh(ctx, b)
	}
}

// rewrite has spell replace each gate that chosen picks, and reports whether there was one. The function of each
// net stays as it was, and so do the verdicts on all other gates.
func (b *board) rewrite(chosen func(id) bool, spell func(*speller, edit.Gate) edit.Gate) (some bool) {
	for _, at := range b.order {
		if chosen(at) {
			b.respell(at, spell)
			b.states[at], some = nil, true
		}
	}
	return some
}

func (d *draft) respell(gate id, spell func(*speller, edit.Gate) edit.Gate) {
	if d.Gates[gate].State == edit.Kept {
		d.rewritten++
	}
	d.edits++
	s := &speller{draft: d, target: gate, nots: map[id]id{}}
	last := spell(s, d.Gates[gate])
	d.Replace(gate, last.Kind, s.narrowed(last.Kind, last.Pins)...)
}

// narrowed joins the first pins of an AND or OR gate until the library has a cell for the rest.
func (s *speller) narrowed(kind netlist.Kind, pins []id) []id {
	inner := netlist.Or
	if kind == netlist.And || kind == netlist.Nand {
		inner = netlist.And
	}
	for s.keepsCells() && !isXor(kind) && len(pins) > s.maxPins {
		take := min(s.maxPins, len(pins)-s.maxPins+1)
		pins = append(slices.Clip(pins[take:]), s.add(inner, pins[:take]...))
	}
	return pins
}

// add makes a helper gate, named after the gate that it is part of.
func (s *speller) add(kind netlist.Kind, pins ...id) id {
	pins = s.narrowed(kind, pins)
	s.made++
	return s.Add(s.target, s.free(s.Gates[s.target].Name+"$"+kind.String()+strconv.Itoa(s.made)), kind, pins...)
}

func (b *board) splitWideXors() (some bool) {
	return b.rewrite(func(at id) bool { return isXor(b.Gates[at].Kind) && len(b.Gates[at].Pins) > maxXorPins },
		func(s *speller, g edit.Gate) edit.Gate {
			return edit.Gate{Kind: g.Kind, Pins: s.pairUp(g.Pins, func(a, b id) id { return s.add(netlist.Xor, a, b) })}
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
func (s *speller) spell(g edit.Gate) edit.Gate {
	if g.Kind == netlist.Sum {
		return s.sum(g.Cover, g.Pins)
	}
	halves := func(a, b id) []id { return []id{s.add(netlist.Or, a, b), s.add(netlist.Nand, a, b)} }
	pins := s.pairUp(g.Pins, func(a, b id) id { return s.add(netlist.And, halves(a, b)...) })
	if len(pins) == 2 {
		pins = halves(pins[0], pins[1])
	}
	if g.Kind == netlist.Xnor {
		return edit.Gate{Kind: netlist.Nand, Pins: pins}
	}
	return edit.Gate{Kind: netlist.And, Pins: pins}
}

func (s *speller) sum(cover *netlist.Cover, pins []id) edit.Gate {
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
	return edit.Gate{Kind: kinds[min(len(cover.Rows), 2)], Pins: terms}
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
