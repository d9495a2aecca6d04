package gen

import (
	"math/rand/v2"
	"strconv"

	"github.com/faultline-eda/faultline/netlist"
)

// Datapath returns a register file of so many words and bits, whose two read ports feed an adder. The seed picks the
// kind of multiplexer, whether word 0 reads as zero, and whether the sum is written back or the ports are outputs too.
func Datapath(seed uint64, words, bits int) *netlist.Netlist {
	d := datapath{b: netlist.NewBuilder("datapath")}
	r := rand.New(rand.NewPCG(seed, 1))
	decoded, zeroWord, writes, shows := r.IntN(2) == 0, r.IntN(2) == 0, r.IntN(2) == 0, r.IntN(2) == 0
	var addresses [2][]netlist.Net
	for i := 1; i < words; i *= 2 {
		addresses[0], addresses[1] = append(addresses[0], d.input()), append(addresses[1], d.input())
	}
	carry := d.input()
	write, zero := d.gate(netlist.And, carry, addresses[0][0]), d.gate(netlist.Const0)
	for range bits {
		column := make([]netlist.Net, words)
		for w := range column {
			column[w] = zero
			if w > 0 || !zeroWord {
				column[w] = d.input()
			}
		}
		x, y := d.read(column, addresses[0], decoded), d.read(column, addresses[1], false)
		sum := d.gate(netlist.Xor, x, y, carry)
		carry = d.gate(netlist.Or, d.gate(netlist.And, x, y), d.gate(netlist.And, carry, d.gate(netlist.Or, x, y)))
		if writes {
			sum = d.mux(write, sum, column[words-1])
		}
		d.output(sum)
		if shows {
			d.output(y)
		}
	}
	d.output(carry)
	return mustBuild(d.b)
}

type datapath struct {
	b    *netlist.Builder
	nets int
}

func (d *datapath) name() string {
	d.nets++
	return "n" + strconv.Itoa(d.nets)
}

func (d *datapath) input() netlist.Net { return d.b.Input(netlist.Position{}, d.name()) }

func (d *datapath) output(net netlist.Net) { d.b.Output(netlist.Position{}, d.name(), net) }

func (d *datapath) gate(kind netlist.Kind, pins ...netlist.Net) netlist.Net {
	net := d.b.Net(d.name())
	d.b.Gate(netlist.Position{}, net, kind, pins...)
	return net
}

func (d *datapath) mux(sel, high, low netlist.Net) netlist.Net {
	return d.gate(netlist.Or, d.gate(netlist.And, sel, high), d.gate(netlist.And, d.gate(netlist.Not, sel), low))
}

// read is an OR of decoded words, or a tree of multiplexers.
func (d *datapath) read(column, address []netlist.Net, decoded bool) netlist.Net {
	if !decoded {
		for _, sel := range address {
			var half []netlist.Net
			for w := 0; w < len(column); w += 2 {
				half = append(half, d.mux(sel, column[w+1], column[w]))
			}
			column = half
		}
		return column[0]
	}
	var terms []netlist.Net
	for w, word := range column {
		var literals []netlist.Net
		for i, sel := range address {
			if w>>i&1 == 0 {
				sel = d.gate(netlist.Not, sel)
			}
			literals = append(literals, sel)
		}
		terms = append(terms, d.gate(netlist.And, word, d.gate(netlist.And, literals...)))
	}
	return d.gate(netlist.Or, terms...)
}
