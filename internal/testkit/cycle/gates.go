package cycle

import (
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/netlist"
)

// settleGates needs one pass, since each gate comes after all that it reads.
func (s *Simulator) settleGates() {
	for at := s.firstStale; int(at) < len(s.nets); at++ {
		w := &s.nets[at]
		if !w.stale {
			continue
		}
		value := s.evaluate(at)
		changed := value != w.value
		w.value, w.stale = value, false
		for _, reader := range s.n.Fanouts(at) {
			// A driver of a bus can turn on or off and keep its value.
			if changed || s.nets[reader].bus != nil {
				s.nets[reader].stale = true
			}
		}
	}
	s.firstStale = netlist.Net(len(s.nets))
}

func (s *Simulator) evaluate(at netlist.Net) uint64 {
	w := &s.nets[at]
	value := w.source
	if int(at) >= s.n.NumInputs() {
		value = naive.Gate(s.n.Kind(at), s.n.Cover(at), s.pinsOf(at))
	}
	if w.bus != nil {
		value = s.resolve(at, value)
	}
	for _, f := range w.faults {
		if f.Pin == fault.NoPin {
			value = spread(f.Kind == fault.Stuck1)
		}
	}
	return value
}

// pinsOf returns what a gate reads, until the next call.
func (s *Simulator) pinsOf(at netlist.Net) []uint64 {
	s.pins = s.pins[:0]
	for _, in := range s.n.Fanins(at) {
		s.pins = append(s.pins, s.nets[in].value)
	}
	for _, f := range s.nets[at].faults {
		if f.Pin != fault.NoPin {
			s.pins[f.Pin] = spread(f.Kind == fault.Stuck1)
		}
	}
	return s.pins
}

// resolve corrects the value of a bus's gate in the lanes where the bus floats or is fought over.
func (s *Simulator) resolve(at netlist.Net, value uint64) uint64 {
	w := &s.nets[at]
	var high, low uint64
	for i, driver := range s.n.Fanins(at) {
		on, driven := naive.Gate(netlist.Sum, w.bus.Enables[i], s.pinsOf(driver)), s.pinsOf(at)[i]
		high, low = high|on&driven, low|on&^driven
	}
	w.fights = high & low
	floats, unknown := ^(high | low), w.fights
	switch {
	case w.bus.Pulled:
	case w.bus.Kept:
		value = value&^floats | w.source&floats
	default:
		unknown |= floats
	}
	return value&^unknown | w.noise&unknown
}
