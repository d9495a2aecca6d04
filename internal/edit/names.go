package edit

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

// Names returns the names that an added port must not have: those of a design's ports, states and instances.
func Names(n *netlist.Netlist) names.Set {
	taken := names.Set{}
	for _, p := range n.Ports() {
		taken.Take(p.Name)
	}
	for _, c := range n.Cells() {
		taken.Take(c.Name)
	}
	for _, name := range slices.Concat(n.InputNames(), n.OutputNames()) {
		taken.Take(name)
	}
	for net := range netlist.Net(n.NumNets()) {
		if site, ok := n.Site(net); ok {
			taken.Take(site.Instance)
		}
	}
	return taken
}

// AllNames is [Names] with those of the nets too, for edits that keep the design's gates.
func AllNames(n *netlist.Netlist) names.Set {
	taken := Names(n)
	for net := range netlist.Net(n.NumNets()) {
		taken.Take(n.NetName(net))
	}
	for _, alias := range n.Aliases() {
		taken.Take(alias.Name)
	}
	return taken
}

// DraftNames is [AllNames] with those of a draft's added nets.
func DraftNames(d *Draft) names.Set {
	taken := AllNames(d.Source)
	for _, g := range d.Gates[d.Source.NumNets():] {
		taken.Take(g.Name)
	}
	return taken
}
