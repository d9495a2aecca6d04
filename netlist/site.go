package netlist

// Site says which library cell a gate, or the state of a flip-flop, is a part of.
type Site struct {
	Instance string // With its path, as in "u1.U12".
	*CellPins
}

// CellPins names the lines of one gate as its cell does. A line inside the cell has the library's name for it.
type CellPins struct {
	Cell string
	Out  string
	Pins []string // For each pin of the gate; for a state, each of [Cell.Inputs].
}

// Site returns the cell that drives a net, if a library defines one.
func (n *Netlist) Site(net Net) (Site, bool) {
	if n.sites == nil {
		return Site{}, false
	}
	return n.sites[net], n.sites[net].CellPins != nil
}

// Site records the cell that drives a net.
func (b *Builder) Site(net Net, site Site) {
	b.sites = append(b.sites, make([]Site, max(int(net)+1-len(b.sites), 0))...)
	b.sites[net] = site
}

func (a *assembly) copySites() {
	if a.sites == nil {
		return
	}
	a.n.sites = make([]Site, a.n.NumNets())
	for i, site := range a.sites {
		if site.CellPins != nil && a.final[i] >= 0 {
			a.n.sites[a.final[i]] = site
		}
	}
}
