package universal

import (
	"bytes"
	"maps"
	"slices"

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
	p := &PLA{source: n}
	byRow := map[string]int{}
	users := map[netlist.Net][]int{}
	for o, output := range n.Outputs() {
		switch net := output.Net; n.Kind(net) {
		case netlist.Const0:
		case netlist.Or, netlist.Buf:
			for _, in := range n.Fanins(net) {
				users[in] = append(users[in], o)
			}
		default:
			users[net] = append(users[net], o)
		}
	}
	for _, net := range slices.Sorted(maps.Keys(users)) {
		rows, ok := p.rows(net)
		if !ok {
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

// rows returns the products that a net is the sum of.
func (p *PLA) rows(net netlist.Net) (rows []string, ok bool) {
	n := p.source
	pins := n.Fanins(net)
	var cover []string
	switch kind := n.Kind(net); {
	case kind == netlist.Input || kind == netlist.Not:
		pins, cover = []netlist.Net{net}, []string{"1"}
	case kind == netlist.And || kind == netlist.Buf || kind == netlist.Const1:
		cover = []string{string(bytes.Repeat([]byte{'1'}, len(pins)))}
	case kind == netlist.Nor:
		cover = []string{string(bytes.Repeat([]byte{'0'}, len(pins)))}
	case kind == netlist.Sum && !n.Cover(net).OffSet:
		cover = n.Cover(net).Rows
	default:
		return nil, false
	}
	for _, literals := range cover {
		row := bytes.Repeat([]byte{'-'}, n.NumInputs())
		for i, pin := range pins {
			literal := literals[i]
			if n.Kind(pin) == netlist.Not && literal != '-' {
				pin, literal = n.Fanins(pin)[0], literal^1
			}
			if literal == '-' {
				continue
			}
			if int(pin) >= len(row) || row[pin] == literal^1 {
				return nil, false
			}
			row[pin] = literal
		}
		rows = append(rows, string(row))
	}
	return rows, true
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
