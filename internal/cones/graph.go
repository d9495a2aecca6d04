package cones

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/cones/search"
	"github.com/faultline-eda/faultline/netlist"
)

const noNode = -1

// graph is what the search sees of a source. It looks through buffers, inverters, constants and barred nets.
type graph struct {
	source *netlist.Netlist
	inView []bool
	nodes  []search.Node
	netOf  []netlist.Net // By node: its net, or the wide gate that it is a part of.
	nodeOf []int32       // By net, or noNode.
	shows  [][]int32     // By net: the nodes that its readers read.
	wide   map[netlist.Net]*wideGate
}

func newGraph(n *netlist.Netlist, maxSupport int) *graph {
	g := &graph{
		source: n, inView: netsInView(n), nodeOf: slices.Repeat([]int32{noNode}, n.NumNets()),
		shows: make([][]int32, n.NumNets()), wide: map[netlist.Net]*wideGate{},
	}
	barred := barredNets(n)
	for net := range netlist.Net(n.NumNets()) {
		if !g.inView[net] {
			continue
		}
		pins := n.Fanins(net)
		fanins := g.read(pins...)
		if len(fanins) > maxSupport && canSplit(n, net) {
			g.wide[net], fanins = g.addParts(net)
		}
		g.shows[net] = fanins
		if len(fanins) < 2 && n.Kind(net) != netlist.Input {
			continue
		}
		g.nodeOf[net] = g.add(net, search.Node{Fanins: fanins})
		if !barred[net] || n.Kind(net) == netlist.Input {
			g.shows[net] = []int32{g.nodeOf[net]}
		}
	}
	for _, o := range n.Outputs() {
		if node := g.nodeOf[o.Net]; node != noNode {
			g.nodes[node].Output = true
		} else if len(g.shows[o.Net]) == 1 {
			g.nodes[g.shows[o.Net][0]].Output = true
		}
	}
	return g
}

func (g *graph) add(net netlist.Net, node search.Node) int32 {
	g.nodes, g.netOf = append(g.nodes, node), append(g.netOf, net)
	return int32(len(g.nodes) - 1)
}

// read returns the nodes that a reader of some nets reads.
func (g *graph) read(nets ...netlist.Net) (nodes []int32) {
	for _, net := range nets {
		nodes = append(nodes, g.shows[net]...)
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

// checkWidths fails if a node would be too wide even with all that it reads cut.
func (g *graph) checkWidths(maxSupport int) error {
	widest, width := netlist.None, maxSupport
	for node, net := range g.netOf {
		if len(g.nodes[node].Fanins) > width {
			widest, width = net, len(g.nodes[node].Fanins)
		}
	}
	if widest == netlist.None {
		return nil
	}
	n := g.source
	what, name := "the logic of a three-state bus at", n.NetName(widest)
	if site, _ := n.Site(widest); inCell(n, widest) {
		what, name = "cell", site.Instance
	}
	return netlist.Errorf(n.Position(widest), "%s %q has %d inputs and cannot be split, so no cuts bring its support down to %d", what, name, width, maxSupport).
		WithHint("the least support that works for this design is %d", width)
}
