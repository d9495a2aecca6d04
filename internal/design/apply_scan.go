package design

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// scanMultiplexer is a gate of the draft that a flip-flop takes in.
type scanMultiplexer struct {
	enable, data, in edit.ID
	inverted         bool
}

// scanSwap is a flip-flop of the source that becomes its scan version.
type scanSwap struct {
	scanMultiplexer
	frame   int32
	state   edit.ID
	version *scanVersion
}

// absorb takes a scan multiplexer out of the draft, so that no gate is placed for it.
func (e *editor) absorb(id edit.ID) scanMultiplexer {
	g := &e.d.Gates[id]
	g.State = edit.Dropped
	const enabledWithZeros = 1
	return scanMultiplexer{g.Pins[0], g.Pins[1], g.Pins[2], Holds(g.Cover, enabledWithZeros)}
}

// absorbScanMultiplexers leaves a draft that asks of each scan version only what it does while it is not shifting.
func (e *editor) absorbScanMultiplexers() (swaps []scanSwap) {
	for k, outputs := range e.cellOutputs() {
		c := &e.Netlist.Cells()[k]
		load := slices.IndexFunc(c.Rules, func(r netlist.Rule) bool { return !r.Async && r.Do == netlist.Load })
		if load < 0 {
			continue
		}
		data := &outputs[c.Rules[load].From].Net
		if !e.d.Gates[*data].InCell || e.scanVersion(k) == nil {
			continue
		}
		swap := scanSwap{e.absorb(*data), e.Cells[k].Frame, c.Outputs[0].Net, e.scanVersion(k)}
		*data, swaps = swap.data, append(swaps, swap)
	}
	return swaps
}

func (e *editor) swapCell(s scanSwap) {
	at := site{e.around(s.frame), s.frame, s.state}
	enable := e.sharedInverse(at, e.reach(at.frame, s.enable), s.version.enableLow)
	in := e.inverse(at, e.reach(at.frame, s.in), s.inverted != s.version.inverted)
	inst, parent := e.instance(s.frame), e.own(at.frame)
	inst.Type, inst.Of = s.version.Name, s.version.Module
	added := []Conn{{Pin: s.version.enable, Bits: parent.Span(enable)}, {Pin: s.version.in, Bits: parent.Span(in)}}
	parent.SetConnections(inst, slices.Concat(parent.Connections(inst), added))
}
