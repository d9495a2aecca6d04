package stitch

import (
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

// gateKey is a gate of at most three pins. Its kind is Sum for a multiplexer.
type gateKey struct {
	kind netlist.Kind
	pins [3]edit.ID
}

// name returns a free name for a net that serves another, which may be None.
func (s *stitcher) name(serves edit.ID, suffix string) string {
	if serves == netlist.None {
		return s.Names.Fresh(suffix)
	}
	return s.Names.Fresh(names.Identifier(s.Gates[serves].Name) + "_" + suffix)
}

// gate returns a gate beside a net, which it adds unless there is an equal one already.
func (s *stitcher) gate(beside edit.ID, suffix string, kind netlist.Kind, pins ...edit.ID) edit.ID {
	key := gateKey{kind, [3]edit.ID{netlist.None, netlist.None, netlist.None}}
	copy(key.pins[:], pins)
	id, ok := s.made[key]
	switch {
	case ok:
	case kind == netlist.Sum:
		id = s.AddCover(beside, s.name(beside, suffix), edit.Multiplexer, pins...)
	default:
		id = s.Add(beside, s.name(beside, suffix), kind, pins...)
	}
	s.made[key] = id
	return id
}

func (s *stitcher) notIf(id edit.ID, invert bool) edit.ID {
	if !invert {
		return id
	}
	return s.gate(id, "n", netlist.Not, id)
}

// inTest returns a net that is one in normal use and another in test mode.
func (s *stitcher) inTest(beside, normal, test edit.ID) edit.ID {
	return s.gate(beside, "test", netlist.Sum, s.Test, normal, test)
}

// force returns a net that is another, but has a level while a control is 1.
func (s *stitcher) force(beside, id, control edit.ID, one bool) edit.ID {
	if one {
		return s.gate(beside, "high", netlist.Or, id, control)
	}
	return s.gate(beside, "low", netlist.And, id, s.notIf(control, true))
}

// forcePin forces a pin of a gate of the source.
func (s *stitcher) forcePin(gate netlist.Net, pin int, control edit.ID, one bool) {
	s.MovePin(gate, pin, s.force(gate, s.Gates[gate].Pins[pin], control, one))
}

// forceInput forces an input of a flip-flop or latch of the source.
func (s *stitcher) forceInput(cell, pin int, control edit.ID, one bool) {
	s.MoveOutput(s.first[cell]+pin, s.force(s.state(cell), s.pin(cell, pin), control, one))
}
