package points

import (
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/netlist"
)

// line is a net or, past those, a pin.
type line int32

// target is a stuck-at fault: twice its line, plus the value.
type target int32

func (l line) stuckAt(value int) target { return target(2*int(l) + value) }
func (f target) line() line             { return line(f >> 1) }
func (f target) value() int             { return int(f & 1) }

// graph is a combinational netlist with numbered lines.
type graph struct {
	n         *netlist.Netlist
	nets      line
	firstPin  []line        // By net, and one more.
	gate      []netlist.Net // By line: the net that it is, or is a pin of.
	source    []netlist.Net // By line: the net that it is, or reads.
	readers   [][]line      // By net.
	functions []*function   // By net; nil for an input.
	isOutput  []bool
}

func newGraph(n *netlist.Netlist, fs functions) *graph {
	size := n.NumNets()
	g := &graph{n: n, nets: line(size), readers: make([][]line, size), functions: make([]*function, size), isOutput: make([]bool, size)}
	for net := range netlist.Net(size) {
		g.gate, g.source = append(g.gate, net), append(g.source, net)
	}
	for net := range netlist.Net(size) {
		g.firstPin = append(g.firstPin, g.lines())
		for _, in := range n.Fanins(net) {
			g.readers[in] = append(g.readers[in], g.lines())
			g.gate, g.source = append(g.gate, net), append(g.source, in)
		}
		if int(net) >= n.NumInputs() {
			g.functions[net] = fs.of(n, net)
		}
	}
	g.firstPin = append(g.firstPin, g.lines())
	for _, o := range n.Outputs() {
		g.isOutput[o.Net] = true
	}
	return g
}

func (g *graph) lines() line { return line(len(g.gate)) }

func (g *graph) isPin(l line) bool { return l >= g.nets }

// pin returns which of its gate's pins a line is, or [fault.NoPin].
func (g *graph) pin(l line) int {
	if !g.isPin(l) {
		return fault.NoPin
	}
	return int(l - g.firstPin[g.gate[l]])
}

func (g *graph) line(net netlist.Net, pin int) line {
	if pin == fault.NoPin {
		return line(net)
	}
	return g.firstPin[net] + line(pin)
}

func (g *graph) fault(f target) fault.Fault {
	return fault.OnPin(g.gate[f.line()], g.pin(f.line()), f.value() == 1)
}

func (g *graph) target(f fault.Fault) target {
	return g.line(f.Net, int(f.Pin)).stuckAt(int(f.Kind - fault.Stuck0))
}
