package points

import (
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// correct holds the model to exact simulation. It vetoes the vectors that it wrongly takes to detect a fault,
// and returns how many faults those were.
func (f *fitter) correct() (wrong int) {
	s := f.search
	e := &exact{fitter: f, layout: f.layOut(s.plan())}
	e.stage, e.vectors = e.withOutputs(f.compiled), e.layout.columns(f.columns).vectors()
	missed, _ := e.missedIn(e.stage)
	suspects := map[netlist.Net]bool{}
	for _, t := range missed {
		own, ok := f.from(e.stage, t)
		if !ok || s.status[own.line()]>>own.value()&missed0 != 0 || s.price[own] == 0 {
			continue
		}
		wrong++
		suspects[f.stem(f.gate[own.line()])] = true
	}
	done := map[netlist.Net]row{}
	for stems := slices.Sorted(maps.Keys(suspects)); len(stems) > 0; {
		exact := s.Make(len(stems))
		s.each(len(stems), func(t *trial, i int) { t.exactlySeen(exact[i], stems[i]) })
		clear(suspects)
		for i, stem := range stems {
			done[stem] = exact[i]
		}
		for i, stem := range stems {
			s.andNot(s.spare[0], s.seen(line(stem)), exact[i])
			for _, pin := range s.readers[stem] {
				s.and(s.spare[1], s.spare[0], s.seen(pin))
				next := f.stem(f.gate[pin])
				if _, ok := done[next]; !ok && s.Any(s.spare[1]) && x("CULPRIT", 0) > 0 {
					suspects[next] = true
				}
			}
		}
		stems = slices.Sorted(maps.Keys(suspects))
	}
	for _, stem := range slices.Backward(slices.Sorted(maps.Keys(done))) {
		s.vetoes[stem] = row{}
		s.touch(stem, staleSeen)
		s.settleBack(stem)
		s.andNot(done[stem], s.seen(line(stem)), done[stem])
		if s.Any(done[stem]) {
			s.vetoes[stem] = done[stem]
			s.touch(stem, staleSeen)
		}
	}
	s.settle()
	s.commit()
	Log("correct", wrong, len(done), len(s.missed()), len(s.plan()))
	return wrong
}

const missed0 = missed

// stem returns the first net from a gate on that branches, or is seen directly.
func (f *fitter) stem(net netlist.Net) netlist.Net {
	for len(f.readers[net]) == 1 && !f.isOutput[net] && f.search.points[net]&observed == 0 {
		net = f.gate[f.readers[net][0]]
	}
	return net
}

// exactlySeen sets out to the vectors under which a flip of a net reaches an output or an observation point.
func (t *trial) exactlySeen(out row, net netlist.Net) {
	defer t.undo(t.mark())
	defer t.forward.clear()
	t.and(out, t.zeros, t.zeros)
	t.invert(t.next(), t.value(net))
	for gate := net; ; {
		slot, value := t.valueSlot(gate), t.next()
		if t.isOutput[gate] || t.points[gate]&observed != 0 {
			t.xor(value, value, t.base[slot])
			t.or(out, out, value)
			if t.Equal(out, t.ones) {
				return
			}
		} else {
			t.Mux(value, out, t.base[slot], value, 0, 0) // A vector that has shown the flip need not be followed.
			if t.store(slot) {
				t.show(gate)
			}
		}
		gate = t.forward.popFirst()
		if gate == netlist.None {
			return
		}
		t.load(gate)
		t.run(t.next(), t.functions[gate].value, t.ones)
	}
}
