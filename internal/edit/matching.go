package edit

import (
	"maps"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

// named is what one name stands for.
type named struct {
	nets  []netlist.Net
	gates []netlist.Net // Those of an instance, whose nets are in nets too.
}

// Matched is a part of a design, by its nets.
type Matched struct {
	Net  map[netlist.Net]bool // Those that are named, or that something named drives.
	Gate map[netlist.Net]bool // Those whose gates are in a named instance.
}

// Matching finds what the patterns of a flag name: nets, instances of cells, and instances of modules with all that is in them.
func Matching(n *netlist.Netlist, flag string, patterns []string) (Matched, error) {
	found := Matched{Net: map[netlist.Net]bool{}, Gate: map[netlist.Net]bool{}}
	if len(patterns) == 0 {
		return found, nil
	}
	things := namesIn(n)
	all := slices.Sorted(maps.Keys(things))
	for _, pattern := range patterns {
		matches := names.Matching(pattern, all)
		if len(matches) == 0 {
			matches = names.Matching(strings.ReplaceAll(pattern, "/", "."), all) // As other tools spell a path.
		}
		if len(matches) == 0 {
			return found, netlist.Errorf(nowhere, "%s: no net or instance of %s matches %q", flag, n.Name(), pattern).
				WithHint("names are the design's own, such as a[3], u1.carry or u1; * matches any text")
		}
		for _, i := range matches {
			for _, net := range things[all[i]].nets {
				found.Net[net] = true
			}
			for _, gate := range things[all[i]].gates {
				found.Gate[gate] = true
			}
		}
	}
	return found, nil
}

func namesIn(n *netlist.Netlist) map[string]named {
	things := map[string]named{}
	add := func(name string, net netlist.Net, isGate bool) {
		thing := things[name]
		thing.nets = append(thing.nets, net)
		if isGate {
			thing.gates = append(thing.gates, net)
		}
		things[name] = thing
	}
	addWithModules := func(name string, net netlist.Net, isGate, isInside bool) {
		add(name, net, isGate)
		for i, c := range name {
			if c == '.' && i > 0 {
				add(name[:i], net, isInside)
			}
		}
	}
	for net := range netlist.Net(n.NumNets()) {
		addWithModules(n.NetName(net), net, false, true)
		if site, ok := n.Site(net); ok {
			addWithModules(site.Instance, net, true, true)
		}
	}
	for _, label := range slices.Concat(n.Outputs(), n.Aliases()) {
		addWithModules(label.Name, label.Net, false, false)
	}
	for _, c := range n.Cells() {
		for _, pin := range c.Outputs {
			addWithModules(c.Name, pin.Net, false, false)
		}
	}
	delete(things, "")
	return things
}
