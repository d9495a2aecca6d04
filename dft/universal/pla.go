package universal

import (
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/internal/twolevel"
	"github.com/faultline-eda/faultline/netlist"
)

// PLA is a two-level circuit: product terms, and for each output the terms that it ORs.
type PLA struct {
	source *netlist.Netlist
	terms  []string // As rows: '0', '1' or '-' for each input.
	feeds  [][]bool // By term, then by output.
}

// NewPLA reads the terms of a netlist that came from a PLA file, or whose outputs are sums of products of its inputs.
// Terms keep the order of the file. It fails with a [*netlist.Error] for any other netlist.
func NewPLA(n *netlist.Netlist) (*PLA, error) {
	p, reader := &PLA{source: n}, twolevel.NewReader(n)
	byRow := map[string]int{}
	users := map[netlist.Net][]int{}
	for o, output := range n.Outputs() {
		for _, net := range reader.Terms(output.Net) {
			users[net] = append(users[net], o)
		}
	}
	for _, net := range slices.Sorted(maps.Keys(users)) {
		rows, ok := reader.Rows(net)
		invertedTwice := n.Kind(net) == netlist.Not && n.Kind(n.Fanins(net)[0]) == netlist.Not // No line of a PLA is.
		if !ok || invertedTwice {
			return nil, netlist.Errorf(n.Position(net), "%q is no sum of products of the inputs, so the design has no crosspoints", n.NetName(net)).
				WithHint("convert it to a PLA first, or use \"tests ball\" or atpg")
		}
		for _, row := range rows {
			// Equal rows of a PLA file are different lines, but the covers of a BLIF file share theirs.
			term, shared := byRow[row]
			if !shared || n.Kind(net) != netlist.Sum {
				term, p.terms, p.feeds = len(p.terms), append(p.terms, row), append(p.feeds, make([]bool, len(n.Outputs())))
			}
			byRow[row] = term
			for _, o := range users[net] {
				p.feeds[term][o] = true
			}
		}
	}
	return p, nil
}

// Terms returns the number of product terms.
func (p *PLA) Terms() int { return len(p.terms) }

// Radius returns one more than the most literals of a term that are 0 at the centre of the ball. If the
// terms are disjoint, that ball finds every crosspoint fault but a lost literal.
func (p *PLA) Radius(polarity []bool) (radius int) {
	for _, term := range p.terms {
		opposed := 0
		for i, complemented := range polarity {
			if term[i] != '-' && (term[i] == '1') == complemented {
				opposed++
			}
		}
		radius = max(radius, opposed)
	}
	return min(radius+1, len(polarity))
}

// Disjoint reports whether no pattern makes two terms true. Time is O(terms² × inputs).
func (p *PLA) Disjoint() bool {
	for i, term := range p.terms {
		for _, other := range p.terms[:i] {
			at := 0
			for at < len(term) && term[at]^other[at] != '0'^'1' {
				at++
			}
			if at == len(term) {
				return false
			}
		}
	}
	return true
}
