package wave

import (
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/netlist"
)

// memo is what has been worked out about a net under the present patterns.
type memo struct {
	epoch   uint32
	counted bool   // Whether blocked is set.
	blocked uint64 // Where two or more pins control its gate.
	known   uint64 // Where seen is valid.
	seen    uint64 // Where a flip of it flips its root or, if it is a root, a compared output.
	wanted  uint64 // Where, for a root, seen is about to be asked for.
}

func (s *Sim) memo(net netlist.Net) *memo {
	m := &s.memos[net]
	if m.epoch != s.epoch {
		*m = memo{epoch: s.epoch}
	}
	return m
}

// Detects returns those patterns of mask under which a fault changes a compared output.
func (s *Sim) Detects(f fault.Fault, mask uint64) uint64 {
	if f.Kind.IsBridge() {
		return s.detectsBridge(f, mask)
	}
	return s.seen(f.Net, s.Excites(f)&mask)
}

// DetectsEach sets detected[i] to Detects(faults[which[i]], mask), but follows each root only once.
func (s *Sim) DetectsEach(detected []uint64, faults []fault.Fault, which []int32, mask uint64) {
	for i, index := range which {
		f := faults[index]
		if f.Kind.IsBridge() {
			continue
		}
		detected[i] = s.Excites(f) & mask
		if detected[i] != 0 {
			root := s.c.Root(f.Net)
			detected[i] &= s.possible(f.Net) & s.possible(root)
			s.memo(root).wanted |= detected[i]
		}
	}
	for i, index := range which {
		if f := faults[index]; f.Kind.IsBridge() {
			detected[i] = s.detectsBridge(f, mask)
		} else {
			detected[i] = s.seen(f.Net, detected[i])
		}
	}
}

// Excites returns the patterns under which a stuck line flips its root.
func (s *Sim) Excites(f fault.Fault) uint64 {
	wrong := s.wrong(f)
	if wrong == 0 {
		return 0
	}
	return wrong & s.Observed(f.Net)
}

// wrong returns the patterns under which a stuck line flips its net, or the gate whose pin it is.
func (s *Sim) wrong(f fault.Fault) uint64 {
	line, stuck := f.Net, -uint64(f.Kind-fault.Stuck0)
	if f.Pin != fault.NoPin {
		line = s.n.Fanins(f.Net)[f.Pin]
	}
	wrong := s.good[line] ^ stuck
	if wrong != 0 && f.Pin != fault.NoPin {
		wrong &= s.passes(f.Net, int(f.Pin))
	}
	return wrong
}

// Observed returns the patterns under which a flip of net flips its root.
func (s *Sim) Observed(net netlist.Net) uint64 {
	root := s.c.Root(net)
	if root == netlist.None {
		return 0
	}
	seen := All
	s.path = s.path[:0]
	for at := net; at != root; at, _ = s.c.Dominator(at) {
		if m := s.memo(at); m.known != 0 {
			seen = m.seen
			break
		}
		s.path = append(s.path, at)
	}
	for _, at := range slices.Backward(s.path) {
		switch next, pin := s.c.Dominator(at); {
		case seen == 0:
		case pin >= 0:
			seen &= s.passes(next, pin)
		case s.GaveUp():
			return 0
		default:
			seen = s.flipUpTo(at, seen, next)
		}
		s.memos[at].known, s.memos[at].seen = All, seen
	}
	return seen
}

// flipUpTo returns where a flip of net under mask flips last.
func (s *Sim) flipUpTo(net netlist.Net, mask uint64, last netlist.Net) uint64 {
	s.change(net, s.good[net]^mask)
	for gate := s.pending.Pop(); gate != netlist.None && gate < last; gate = s.pending.Pop() {
		s.change(gate, s.gate(gate))
	}
	flipped := s.gate(last) ^ s.good[last]
	s.restore()
	return flipped
}

// seen returns those patterns of mask under which a flip of net's root flips a compared output.
func (s *Sim) seen(net netlist.Net, mask uint64) uint64 {
	if mask == 0 {
		return 0
	}
	root := s.c.Root(net)
	m := s.memo(root)
	if mask&^m.known != 0 && !s.GaveUp() {
		open := (mask | m.wanted) &^ m.known
		m.known |= open
		m.seen |= s.flipToOutputs(root, open)
	}
	return m.seen & mask
}

// flipToOutputs stops following each pattern as soon as an output shows it.
func (s *Sim) flipToOutputs(root netlist.Net, mask uint64) uint64 {
	open := mask &^ s.watched[root]
	s.change(root, s.good[root]^open)
	for gate := s.pending.Pop(); gate != netlist.None && open != 0; gate = s.pending.Pop() {
		flipped := s.gate(gate) ^ s.good[gate]
		open &^= flipped & s.watched[gate]
		s.change(gate, s.good[gate]^flipped&open)
	}
	s.restore()
	return mask &^ open
}
