package repair

import (
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/model/count"
	"github.com/faultline-eda/faultline/internal/model/view"
	"github.com/faultline-eda/faultline/netlist"
)

type verdict uint8

const (
	unknown verdict = iota // It has not been asked for since the last change.
	testable
	untestable
	redundant
	undecided
)

// state is what is known of a fault.
type state struct {
	verdict verdict
	witness id // For a testable fault, a shown net whose count it changes. Only a change that reaches that can spoil it.
}

// board is a draft, and the verdicts on its faults. Faults have IDs for nets.
type board struct {
	*draft
	states [][]state // By gate and then by slot.

	// These are kept up by a move.
	readers [][]id
	shown   []*output // By ID; nil unless an output shows it.

	behindBus []bool // By ID, as of the last call of index.
	sorted
}

// sorted is a draft's network, as of the last call of sort or index.
type sorted struct {
	network *netlist.Netlist
	nets    []netlist.Net // By ID.
	ids     []id          // By net.
	order   []id          // The gates of the network, each after those that it reads.
	asOf    int           // The draft's edits.
}

// output is a net whose ones are counted.
type output struct {
	support  int
	controls []id // Those in its support.
	changed  int  // The last round in which a move reached it.
	misses   int  // Moves that have failed to help it since.
}

func slotOf(f fault.Fault) int { return 2*int(f.Pin+1) + int(f.Kind) }

func faultAt(gate id, slot int) fault.Fault { return fault.OnPin(gate, slot/2-1, slot%2 == 1) }

func slots(pins int) int { return 2 * (pins + 1) }

// state returns what is known of a fault, which may be on a line that a move would add.
func (b *board) state(f fault.Fault) state {
	if int(f.Net) >= len(b.states) || slotOf(f) >= len(b.states[f.Net]) {
		return state{}
	}
	return b.states[f.Net][slotOf(f)]
}

func (b *board) set(f fault.Fault, to state) { b.states[f.Net][slotOf(f)] = to }

func (b *board) count(v verdict) (faults int) {
	for _, states := range b.states {
		for _, s := range states {
			if s.verdict == v {
				faults++
			}
		}
	}
	return faults
}

// isHidden reports whether a fault of a gate needs a cure. No tap can decide one that lies behind a bus.
func (b *board) isHidden(gate id, s state) bool {
	return s.verdict == untestable || s.verdict == undecided && b.maxSupport > 0 && !b.isBehindBus(gate)
}

func (b *board) isBehindBus(net id) bool { return int(net) < len(b.behindBus) && b.behindBus[net] }

// hides reports whether a gate has a hidden fault.
func (b *board) hides(gate id) bool {
	return slices.ContainsFunc(b.states[gate], func(s state) bool { return b.isHidden(gate, s) })
}

// clone returns a copy that must be indexed before use.
func (b *board) clone() *board {
	c := &board{draft: b.draft.clone(), sorted: b.sorted, states: make([][]state, len(b.states))}
	for gate, states := range b.states {
		c.states[gate] = slices.Clone(states)
	}
	return c
}

// sort builds the network, which puts the gates in order.
func (b *board) sort() {
	if b.network != nil && b.asOf == b.edits {
		return
	}
	b.network, b.nets = b.Network()
	b.asOf = b.edits
	b.ids = make([]id, b.network.NumNets())
	for at, net := range b.nets {
		if net != netlist.None {
			b.ids[net] = id(at)
		}
	}
	b.order = b.ids[b.network.NumInputs():]
}

// index catches up with any edits. The faults of new gates are unknown.
func (b *board) index() {
	b.sort()
	n := b.network
	b.readers, b.shown = make([][]id, len(b.Gates)), make([]*output, len(b.Gates))
	b.states, b.behindBus = append(b.states, make([][]state, len(b.Gates)-len(b.states))...), make([]bool, len(b.Gates))
	for net, behind := range view.BehindBuses(n, n.Buses()) {
		b.behindBus[b.ids[net]] = behind
		b.fit(b.ids[net])
	}
	for _, at := range b.order {
		for _, pin := range b.Gates[at].Pins {
			b.readers[pin] = append(b.readers[pin], at)
		}
	}
	for i, support := range count.Supports(n) {
		o := &output{support: len(support)}
		for _, c := range b.controls {
			if slices.Contains(support, int(b.nets[c.net])) {
				o.controls = append(o.controls, c.net)
			}
		}
		b.shown[b.Outputs[i].Net] = o
	}
}

// fit gives a gate a state for each of its faults.
func (b *board) fit(gate id) {
	b.states[gate] = append(b.states[gate], make([]state, slots(len(b.Gates[gate].Pins))-len(b.states[gate]))...)
}

// hasRoom reports whether a move keeps each of the outputs that it reaches narrow enough.
func (b *board) hasRoom(m move, reached []id) bool {
	return b.maxSupport <= 0 || !slices.ContainsFunc(reached, func(at id) bool {
		o := b.shown[at]
		return o.support >= b.maxSupport && (m.control == len(b.controls) || !slices.Contains(o.controls, b.controls[m.control].net))
	})
}

// apply makes a move that reaches some outputs, and returns the gate that reads the control. It changes no verdict.
func (b *board) apply(m move, reached []id) id {
	pins, added := b.pinsOf(m), id(len(b.Gates))
	reader := b.make(m)
	for ; int(added) < len(b.Gates); added++ {
		b.states, b.readers, b.shown = append(b.states, nil), append(b.readers, nil), append(b.shown, nil)
		b.fit(added)
	}
	b.fit(reader)
	control := b.controls[m.control].net
	b.readers[control] = append(b.readers[control], reader)
	if reader != m.gate { // The gates that it feeds may stay among the readers of its source, since they are still behind that.
		source := b.Gates[reader].Pins[0]
		b.readers[source] = append(b.readers[source], reader)
		for _, at := range pins {
			b.readers[reader] = append(b.readers[reader], at.gate)
		}
	}
	for _, at := range reached {
		o := b.shown[at]
		if !slices.Contains(o.controls, control) {
			o.support, o.controls = o.support+1, append(o.controls, control)
		}
	}
	return reader
}

// Where a gate stands to the hidden faults.
const (
	apart      = iota
	beside     // It feeds a gate that is downstream.
	downstream // Some hidden fault is on it, or has a path to it.
)

func (b *board) standings() []int {
	standing := make([]int, len(b.Gates))
	for _, at := range b.ids {
		if b.hides(at) {
			standing[at] = downstream
		}
		for _, pin := range b.Gates[at].Pins {
			standing[at] = max(standing[at], standing[pin])
		}
	}
	for _, at := range slices.Backward(b.order) {
		for _, pin := range b.Gates[at].Pins {
			standing[pin] = max(standing[pin], min(standing[at], beside))
		}
	}
	return standing
}
