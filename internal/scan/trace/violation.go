package trace

import "github.com/faultline-eda/faultline/netlist"

// Kind is a way in which a design can break the rules of scan.
type Kind string

// The kinds, as reports spell them.
const (
	PortReset      Kind = "port_reset"
	LogicReset     Kind = "logic_reset"
	ClockGate      Kind = "clock_gate"
	GeneratedClock Kind = "generated_clock"
	FallingEdge    Kind = "falling_edge"
	Clocks         Kind = "several_clocks"
	ClockAsData    Kind = "clock_as_data"
	Latch          Kind = "latch"
	BlackBox       Kind = "black_box"
	Loop           Kind = "loop"
	Bus            Kind = "bus"
	NotScanned     Kind = "not_scanned"
)

// What is done about some, whoever made the chains.
const (
	HeldOff     = "it is held off while shifting, and asserted in a capture cycle"
	PulsedApart = "no capture depends on the order of two clocks: they pulse apart, or the response is masked"
)

// Violation is a place that breaks a rule, and what was done about it.
type Violation struct {
	Kind     Kind
	Instance string // A net, where the design has no cells.
	At       netlist.Position
	Action   string
	Cells    []string      // The flip-flops and latches that it concerns.
	Nets     []netlist.Net // Those whose faults it may hide.
	Masks    bool          // Whether it leaves those nets unknown, and so hides faults beside them too.
}

// CellName returns the instance that a cell is, or else the name of its state.
func CellName(n *netlist.Netlist, cell int) string {
	c := &n.Cells()[cell]
	if c.Name != "" || len(c.Outputs) == 0 {
		return c.Name
	}
	return n.NetName(c.Outputs[0].Net)
}

// AtCell returns a violation at a flip-flop, latch or black box.
func AtCell(n *netlist.Netlist, cell int, kind Kind, action string) Violation {
	v, c := Violation{Kind: kind, Instance: CellName(n, cell), Action: action}, &n.Cells()[cell]
	for _, pins := range [][]netlist.Pin{c.Outputs, c.Inputs} {
		for _, pin := range pins {
			v.Nets = append(v.Nets, pin.Net)
		}
	}
	if len(v.Nets) > 0 {
		v.At = n.Position(v.Nets[0])
	}
	return v
}

// AtNet returns a violation at what drives a net.
func AtNet(n *netlist.Netlist, net netlist.Net, kind Kind, action string) Violation {
	v := Violation{Kind: kind, Instance: n.NetName(net), At: n.Position(net), Action: action, Nets: []netlist.Net{net}}
	if n.Bus(net) != nil {
		net = n.Fanins(net)[0]
	}
	if site, ok := n.Site(net); ok {
		v.Instance = site.Instance
	}
	return v
}
