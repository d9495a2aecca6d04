package esop

import (
	"github.com/faultline-eda/faultline/internal/twolevel"
	"github.com/faultline-eda/faultline/netlist"
)

// AsWritten returns the cubes of a netlist that already is an XOR of ANDs of literals at each output,
// as a ".type esop" PLA is. They keep their order, and equal cubes of one output cancel in pairs.
// Any other netlist gives a [*netlist.Error].
func AsWritten(n *netlist.Netlist) (Form, error) {
	var all cover
	r := twolevel.NewReader(n)
	for o, output := range n.Outputs() {
		rows, ok := xorOfProducts(r, output.Net, o)
		if !ok {
			return Form{}, netlist.Errorf(n.Position(output.Net), "output %q is not written as an XOR of products", output.Name).
				WithHint("--keep-form needs a PLA with `.type esop`; leave it out to have a form found")
		}
		all = append(all, rows...)
	}
	return all.form(n), nil
}

// xorOfProducts returns the rows of an output that is written as an XOR of products.
func xorOfProducts(r *twolevel.Reader, net netlist.Net, output int) (cover, bool) {
	cubes, ok := r.Xor(net)
	return cancelPairs(rowsOf(cubes, output)), ok
}

func rowsOf(cubes [][]literal, output int) (rows cover) {
	outputs := []int32{int32(output)}
	for _, literals := range cubes {
		rows = append(rows, row{literals, outputs})
	}
	return rows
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
