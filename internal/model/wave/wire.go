package wave

import "github.com/faultline-eda/faultline/netlist"

// wire is the number of a row or slot of the kernel, times two, plus one for its complement.
type wire int32

const (
	low   wire = 0 // Nothing writes number 0.
	high  wire = 1
	spare wire = 2 // For the terms of a sum.
)

func (w wire) number() int       { return int(w >> 1) }
func (w wire) mask() uint64      { return -uint64(w & 1) }
func (w wire) xor(m uint64) wire { return w ^ wire(m&1) }

// muxer puts sel ? one : zero, or its complement, in the place of out, and returns the wire that has the value.
type muxer func(out, sel, one, zero wire) wire

// gate puts a gate's value in the place of out, which no pin may share, given the wires of the nets.
func (mux muxer) gate(out wire, n *netlist.Netlist, gate netlist.Net, nets []wire) wire {
	kind, fanins := n.Kind(gate), n.Fanins(gate)
	value := high
	switch kind {
	case netlist.Sum:
		cover := n.Cover(gate)
		value = low
		for _, row := range cover.Rows {
			value = mux(out, mux.term(row, fanins, nets), high, value)
		}
		if cover.OffSet {
			value ^= 1
		}
	case netlist.Xor, netlist.Xnor:
		value = nets[fanins[0]]
		for _, in := range fanins[1:] {
			value = mux(out, nets[in], value^1, value)
		}
	default:
		for _, in := range fanins {
			value = mux.and(out, value, nets[in].xor(pinMask[kind]))
		}
	}
	if value.number() != out.number() {
		value = mux(out, low, low, value)
	}
	return value.xor(resultMask[kind])
}

// term returns the product of a row of a cover.
func (mux muxer) term(row string, fanins []netlist.Net, nets []wire) wire {
	product := high
	for pin, in := range fanins {
		if row[pin] != '-' {
			product = mux.and(spare, product, nets[in].xor(uint64('1'-row[pin])))
		}
	}
	return product
}

// and leaves out alone if a is high.
func (mux muxer) and(out, a, b wire) wire {
	if a == high {
		return b
	}
	return mux(out, a, b, low)
}
