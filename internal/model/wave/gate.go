package wave

import "github.com/faultline-eda/faultline/netlist"

// A gate other than a sum is an AND or an XOR, with its pins and its result inverted by these masks.
var (
	pinMask    = [netlist.Sum + 1]uint64{netlist.Or: All, netlist.Nor: All}
	resultMask = [netlist.Sum + 1]uint64{netlist.Const0: All, netlist.Not: All, netlist.Nand: All, netlist.Or: All, netlist.Xnor: All}
)

// gate returns a gate's value from the present values at its pins.
func (s *Sim) gate(gate netlist.Net) uint64 {
	kind, value := s.n.Kind(gate), s.value
	if kind >= netlist.Xor {
		return s.gateOf(gate, s.pinWords(gate))
	}
	and, invert := All, pinMask[kind]
	for _, in := range s.n.Fanins(gate) {
		and &= value[in] ^ invert
	}
	return and ^ resultMask[kind]
}

// pinWords returns, in scratch memory, the present values at a gate's pins.
func (s *Sim) pinWords(gate netlist.Net) []uint64 {
	s.words = append(s.words[:0], 0)
	for _, in := range s.n.Fanins(gate) {
		s.words = append(s.words, s.value[in])
	}
	return s.words[1:]
}

// gateOf is gate for the result of pinWords, which the caller may have changed.
func (s *Sim) gateOf(gate netlist.Net, pins []uint64) (result uint64) {
	kind := s.n.Kind(gate)
	switch kind {
	case netlist.Sum:
		result, s.words = s.c.SumWord(gate, s.words)
	case netlist.Xor, netlist.Xnor:
		for _, pin := range pins {
			result ^= pin
		}
	default:
		result = All
		for _, pin := range pins {
			result &= pin ^ pinMask[kind]
		}
	}
	return result ^ resultMask[kind]
}

// passes returns the patterns under which a flip of one pin flips the gate.
func (s *Sim) passes(gate netlist.Net, pin int) uint64 {
	kind, fanins := s.n.Kind(gate), s.n.Fanins(gate)
	switch {
	case kind == netlist.Sum:
		pins := s.pinWords(gate)
		pins[pin] ^= All
		return s.gateOf(gate, pins) ^ s.good[gate]
	case kind >= netlist.Xor || len(fanins) == 1:
		return All
	case len(fanins) == 2:
		return s.good[fanins[1-pin]] ^ pinMask[kind]
	}
	// Either no pin controls the gate, or this one does and no other. So a wide gate is read only once.
	m := s.memo(gate)
	if !m.counted {
		var once uint64
		for _, in := range fanins {
			controls := ^(s.good[in] ^ pinMask[kind])
			once, m.blocked = once|controls, m.blocked|once&controls
		}
		m.counted = true
	}
	return (s.good[gate] ^ resultMask[kind] | ^(s.good[fanins[pin]] ^ pinMask[kind])) &^ m.blocked
}
