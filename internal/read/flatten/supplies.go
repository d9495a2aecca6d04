package flatten

import (
	"bytes"
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/netlist"
)

// supply is the evidence that a net carries power.
type supply struct {
	level design.Net // Zero, One, or Float if it is not known.
	sure  bool       // False if only the name of a black box's pin says so.
	at    design.Place
}

// markSupply records that a net is on a supply pin.
func (e *expander) markSupply(net netlist.Net, s supply) {
	known, ok := e.supplies[net]
	switch {
	case !ok || s.sure && (!known.sure || known.level == design.Float):
		e.supplies[net] = s
	case s.sure && s.level != design.Float && s.level != known.level && known.at.Known():
		e.Warn(e.Errorf(s.at, "one net is on both power and ground pins").WithHint("the other pin is at %s, and decides its level", e.Position(known.at)))
		e.supplies[net] = supply{level: known.level, sure: true}
	}
}

// markPin marks the nets on a supply pin that a cell does not list.
func (e *expander) markPin(parent *frame, conn *design.Conn) {
	level, known := e.levels[conn.Pin]
	if !known {
		level = design.SupplyLevel(conn.Pin)
		if level == netlist.None {
			level = design.Float
		}
		e.levels[conn.Pin] = level
	}
	for _, local := range parent.Nets(conn.Bits) {
		if local >= 0 {
			e.markSupply(e.net(parent, local, conn.At), supply{level, true, conn.At})
		}
	}
}

// isSupplyInput reports whether a net is an input that is declared as a supply.
func (p *plan) isSupplyInput(net design.Net) bool {
	if p.supplyInputs == nil {
		p.supplyInputs = map[design.Net]bool{}
		for _, port := range p.Ports {
			for i := 0; port.IsSupply() && i < len(port.Bits); i++ {
				p.supplyInputs[port.Bits[i]] = true
			}
		}
	}
	return p.supplyInputs[net]
}

// settleSupplies finds the ports that carry power, and gives the logic that reads a supply a constant in its place.
func (e *expander) settleSupplies(top *frame, ports []netlist.Port) {
	for _, net := range slices.Sorted(maps.Keys(e.supplies)) {
		root := net
		for steps := 0; e.sources[root] != root && steps < len(e.sources); steps++ {
			root = e.sources[root]
		}
		e.markSupply(root, e.supplies[net])
	}
	for i, p := range top.Ports {
		levels := bytes.Repeat([]byte{'-'}, len(p.Bits))
		for j, net := range ports[i].Bits {
			level := e.levelOf(p, net)
			delete(e.supplies, net)
			if level == netlist.None {
				continue
			}
			levels[j] = "01"[design.Zero-level]
			if e.read[net] {
				e.b.Gate(e.Position(p.At), net, constantKind(level))
				e.driven[net], ports[i].Bits[j] = true, e.newNet(p.BitName(j), false)
			}
		}
		if bytes.ContainsAny(levels, "01") {
			ports[i].Supply = string(levels)
		}
	}
	for _, net := range slices.Sorted(maps.Keys(e.supplies)) {
		if s := e.supplies[net]; s.sure && s.level != design.Float && e.read[net] && !e.driven[net] {
			e.b.Gate(e.Position(s.at), net, constantKind(s.level))
			e.driven[net] = true
		}
	}
}

// levelOf returns Zero or One if a bit of a top port is a supply, and otherwise None. In a mapped design
// the name is enough for a port that nothing reads, as those of a pad frame are.
func (e *expander) levelOf(p design.Port, net netlist.Net) design.Net {
	s, onPin := e.supplies[net]
	switch {
	case p.Dir == design.Out || e.driven[net]:
	case p.IsSupply():
		return p.Supply
	case onPin && s.sure && s.level != design.Float:
		return s.level
	case onPin || e.chip.Mapped && !e.read[net]:
		return design.SupplyLevel(p.Name)
	}
	return netlist.None
}
