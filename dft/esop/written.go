package esop

import (
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// AsWritten returns the cubes of a netlist that already is an XOR of ANDs of literals at each output,
// as a ".type esop" PLA is. They keep their order, and equal cubes of one output cancel in pairs.
// Any other netlist gives a [*netlist.Error].
func AsWritten(n *netlist.Netlist) (Form, error) {
	var all cover
	r := newReader(n)
	for o, output := range n.Outputs() {
		rows, ok := r.xorOfProducts(o)
		if !ok {
			return Form{}, netlist.Errorf(n.Position(output.Net), "output %q is not written as an XOR of products", output.Name).
				WithHint("--keep-form needs a PLA with `.type esop`; leave it out to have a form found")
		}
		all = append(all, rows...)
	}
	return all.form(n), nil
}

// reader recognises outputs that the source gives in two levels.
type reader struct {
	n    *netlist.Netlist
	most int // The pins that one output may visit, since trees that share gates can be exponential.
	left int
}

func newReader(n *netlist.Netlist) *reader {
	r := &reader{n: n, most: 1 << 12}
	for net := range netlist.Net(n.NumNets()) {
		r.most += 4 * len(n.Fanins(net))
	}
	return r
}

// signal is a net or its complement.
type signal struct {
	net      netlist.Net
	negative bool
}

// source looks back through the gates that have one pin. An XNOR is a sum with the constant 1.
func (r *reader) source(s signal) signal {
	for {
		r.left--
		kind, fanins := r.n.Kind(s.net), r.n.Fanins(s.net)
		if len(fanins) != 1 || kind == netlist.Sum || kind == netlist.Xnor {
			return s
		}
		s = signal{fanins[0], s.negative != inverts(kind)}
	}
}

func inverts(kind netlist.Kind) bool {
	return kind == netlist.Not || kind == netlist.Nand || kind == netlist.Nor || kind == netlist.Xnor
}

func (r *reader) pushFanins(stack []signal, net netlist.Net, negative bool) []signal {
	for _, in := range slices.Backward(r.n.Fanins(net)) {
		stack = append(stack, signal{in, negative})
	}
	return stack
}

func (r *reader) xorOfProducts(o int) (rows cover, ok bool) {
	r.left = r.most
	outputs := []int32{int32(o)}
	for stack := []signal{{net: r.n.Outputs()[o].Net}}; len(stack) > 0; {
		s := r.source(stack[len(stack)-1])
		stack = stack[:len(stack)-1]
		if kind := r.n.Kind(s.net); r.left > 0 && (kind == netlist.Xor || kind == netlist.Xnor) {
			if s.negative != inverts(kind) {
				rows = append(rows, row{nil, outputs})
			}
			stack = r.pushFanins(stack, s.net, false)
			continue
		}
		product, ok := r.product(s, outputs)
		if !ok {
			if product, ok = r.product(signal{s.net, !s.negative}, outputs); !ok {
				return nil, false
			}
			rows = append(rows, row{nil, outputs})
		}
		rows = append(rows, product...)
	}
	return cancelPairs(rows), true
}

// orOfProducts returns the cubes of an output that is an OR of ANDs.
func (r *reader) orOfProducts(o int) (rows cover, ok bool) {
	r.left = r.most
	outputs := []int32{int32(o)}
	s := r.source(signal{net: r.n.Outputs()[o].Net})
	if s.negative || r.n.Kind(s.net) != netlist.Or {
		return nil, false
	}
	for _, in := range r.n.Fanins(s.net) {
		product, ok := r.product(signal{net: in}, outputs)
		if !ok {
			return nil, false
		}
		rows = append(rows, product...)
	}
	return rows, true
}

// product returns one row, or none if the product is 0.
func (r *reader) product(root signal, outputs []int32) (rows cover, ok bool) {
	var literals []literal
	for stack := []signal{root}; len(stack) > 0; {
		s := r.source(stack[len(stack)-1])
		stack = stack[:len(stack)-1]
		kind := r.n.Kind(s.net)
		switch plain := s.negative == inverts(kind); {
		case r.left <= 0:
			return nil, false
		case kind == netlist.Input:
			literals = append(literals, newLiteral(int(s.net), s.negative))
		case kind == netlist.Const0 || kind == netlist.Const1:
			if plain == (kind == netlist.Const0) {
				return nil, true
			}
		case plain && (kind == netlist.And || kind == netlist.Nand):
			stack = r.pushFanins(stack, s.net, false)
		case !plain && (kind == netlist.Or || kind == netlist.Nor):
			stack = r.pushFanins(stack, s.net, true)
		case kind == netlist.Sum && len(r.n.Cover(s.net).Rows) == 1 && r.n.Cover(s.net).OffSet == s.negative:
			for pin, in := range r.n.Fanins(s.net) {
				if c := r.n.Cover(s.net).Rows[0][pin]; c != '-' {
					stack = append(stack, signal{in, c == '0'})
				}
			}
		default:
			return nil, false
		}
	}
	slices.Sort(literals)
	literals = slices.Compact(literals)
	for i := 1; i < len(literals); i++ {
		if literals[i] == literals[i-1].not() {
			return nil, true
		}
	}
	return cover{{literals, outputs}}, true
}

// cancelPairs is for the rows of one output. Of an odd number of equal ones, the first stays.
func cancelPairs(rows cover) cover {
	odd, keys := map[string]bool{}, make([]string, len(rows))
	for i, r := range rows {
		keys[i] = string(appendKey(nil, r.literals, 0))
		odd[keys[i]] = !odd[keys[i]]
	}
	kept := rows[:0]
	for i, r := range rows {
		if odd[keys[i]] {
			odd[keys[i]], kept = false, append(kept, r)
		}
	}
	return kept
}
