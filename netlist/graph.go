package netlist

import (
	"slices"

	"gonum.org/v1/gonum/graph"
)

// A netlist is a gonum graph whose nodes are its nets, with an edge from each net to each gate that reads it.
var _ graph.Directed = (*Netlist)(nil)

// ID makes a net a [graph.Node].
func (net Net) ID() int64 { return int64(net) }

func (n *Netlist) has(id int64) bool { return id >= 0 && id < int64(n.NumNets()) }

// Node returns the net with the given number, or nil.
func (n *Netlist) Node(id int64) graph.Node {
	if !n.has(id) {
		return nil
	}
	return Net(id)
}

// Nodes returns all nets, in rising order.
func (n *Netlist) Nodes() graph.Nodes { return &nodes{size: n.NumNets()} }

// From returns the gates that read a net, each once.
func (n *Netlist) From(id int64) graph.Nodes {
	if !n.has(id) {
		return graph.Empty
	}
	return distinct(n.Fanouts(Net(id)))
}

// To returns the nets that a gate reads, each once.
func (n *Netlist) To(id int64) graph.Nodes {
	if !n.has(id) {
		return graph.Empty
	}
	return distinct(n.Fanins(Net(id)))
}

// HasEdgeFromTo reports whether gate vid reads net uid.
func (n *Netlist) HasEdgeFromTo(uid, vid int64) bool {
	return n.has(uid) && n.has(vid) && slices.Contains(n.Fanins(Net(vid)), Net(uid))
}

// HasEdgeBetween reports whether either net's gate reads the other.
func (n *Netlist) HasEdgeBetween(xid, yid int64) bool {
	return n.HasEdgeFromTo(xid, yid) || n.HasEdgeFromTo(yid, xid)
}

// Edge returns the edge from net uid to gate vid, or nil.
func (n *Netlist) Edge(uid, vid int64) graph.Edge {
	if !n.HasEdgeFromTo(uid, vid) {
		return nil
	}
	return edge{Net(uid), Net(vid)}
}

type edge struct{ from, to Net }

func (e edge) From() graph.Node         { return e.from }
func (e edge) To() graph.Node           { return e.to }
func (e edge) ReversedEdge() graph.Edge { return edge{e.to, e.from} }

// nodes iterates over a list of nets or, without one, over the nets below size.
type nodes struct {
	list       []Net
	size, next int
}

func distinct(nets []Net) graph.Nodes {
	list := slices.Clone(nets)
	slices.Sort(list)
	list = slices.Compact(list)
	return &nodes{list: list, size: len(list)}
}

func (it *nodes) Len() int { return max(it.size-it.next, 0) }
func (it *nodes) Reset()   { it.next = 0 }

func (it *nodes) Next() bool {
	it.next = min(it.next, it.size) + 1
	return it.next <= it.size
}

func (it *nodes) Node() graph.Node {
	switch {
	case it.next == 0 || it.next > it.size:
		return nil
	case it.list == nil:
		return Net(it.next - 1)
	}
	return it.list[it.next-1]
}
