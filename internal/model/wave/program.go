package wave

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/kernel"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/netlist"
)

// Program is a circuit as ops of the kernel, in which every net can be flipped, for [Sim.Sweep].
// Unlike a program of package logic, it neither merges nor reorders gates. It is immutable.
type Program struct {
	ops     []kernel.Op
	end     []int32         // By net: the number of ops once it is computed.
	wires   []wire          // By net: where it is from then until its last reader has run.
	tenants [][]netlist.Net // By slot: the nets that it holds in turn.
	outputs []netlist.Net   // Sorted, each once.
	stem    []netlist.Net   // By net: the first from there on that has not just one way on.
	reach   []netlist.Net   // By net: the last output that it has a path to.
}

// Compile returns the program of a circuit. Time is O(pins), plus the size of the covers.
func Compile(c *circuit.Circuit) *Program {
	n := c.Netlist
	p := &Program{end: make([]int32, n.NumNets()), wires: make([]wire, n.NumNets()), tenants: make([][]netlist.Net, spare.number()+1)}
	p.findWays(c)
	var free []wire
	unread := make([]int32, n.NumNets())
	for net := range netlist.Net(n.NumNets()) {
		unread[net] = int32(len(n.Fanouts(net)))
		if len(free) == 0 {
			free, p.tenants = append(free, wire(2*len(p.tenants))), append(p.tenants, nil)
		}
		place := free[len(free)-1]
		free, p.tenants[place.number()] = free[:len(free)-1], append(p.tenants[place.number()], net)
		if int(net) < n.NumInputs() {
			p.wires[net] = place
			continue
		}
		p.wires[net] = muxer(p.mux).gate(place, n, net, p.wires)
		p.end[net] = int32(len(p.ops))
		for _, in := range n.Fanins(net) {
			unread[in]--
			if unread[in] == 0 {
				free = append(free, p.wires[in]&^1)
			}
		}
		if unread[net] == 0 {
			free = append(free, place)
		}
	}
	return p
}

func (p *Program) mux(out, sel, one, zero wire) wire {
	if sel&1 != 0 {
		one, zero = zero, one
	}
	slot := func(w wire) kernel.Slot { return kernel.Slot(w.number()) }
	p.ops = append(p.ops, kernel.Mux(slot(out), slot(sel), slot(one), (one^zero)&1 != 0, slot(zero)))
	return out | zero&1
}

func (p *Program) findWays(c *circuit.Circuit) {
	n := c.Netlist
	p.stem, p.reach = make([]netlist.Net, n.NumNets()), make([]netlist.Net, n.NumNets())
	for _, o := range n.Outputs() {
		p.outputs, p.reach[o.Net] = append(p.outputs, o.Net), o.Net
	}
	slices.Sort(p.outputs)
	p.outputs = slices.Compact(p.outputs)
	for net := netlist.Net(n.NumNets() - 1); net >= 0; net-- {
		p.stem[net] = net
		if next, pin := onlyWay(c, net); pin >= 0 {
			p.stem[net] = p.stem[next]
		}
		for _, in := range n.Fanins(net) {
			p.reach[in] = max(p.reach[in], p.reach[net])
		}
	}
}

// onlyWay returns the pin through which every path from a net to an output goes, or a pin of -1.
func onlyWay(c *circuit.Circuit, net netlist.Net) (gate netlist.Net, pin int) {
	if root := c.Root(net); root == net || root == netlist.None {
		return netlist.None, -1
	}
	return c.Dominator(net)
}

// span returns the outputs from the first of some sorted stems to the last that they reach.
func (p *Program) span(stems []netlist.Net) []netlist.Net {
	last := stems[0]
	for _, stem := range stems {
		last = max(last, p.reach[stem])
	}
	from, _ := slices.BinarySearch(p.outputs, stems[0])
	to, _ := slices.BinarySearch(p.outputs, last+1)
	return p.outputs[from:to]
}
