package wave

import (
	"github.com/faultline-eda/faultline/internal/engine/kernel"
	"github.com/faultline-eda/faultline/netlist"
)

const (
	maxWords  = 32
	wideBytes = 8 << 20 // What a row for each net may take, unless the shortest rows take more.
)

// Wide holds the good circuit's values under several words of patterns, which it works out on the kernel.
type Wide struct {
	n    *netlist.Netlist
	ops  *kernel.Rows
	rows []kernel.Row
	good []wire // By net.
	from wire   // The place of net 0.
}

// Words returns how many words of patterns to give a [Wide] at a time, if there are so many in all.
func Words(n *netlist.Netlist, all int) int {
	fit := max(wideBytes/8/(n.NumNets()+1)/kernel.RowWords, 1) * kernel.RowWords
	return min(all, fit, maxWords)
}

// NewWide returns a simulator of so many words.
func NewWide(n *netlist.Netlist, words int) *Wide {
	w := &Wide{n: n, ops: kernel.Active().Rows(64 * words), good: make([]wire, n.NumNets())}
	w.add(spare.number() + 1)
	w.from = w.add(n.NumNets())
	return w
}

// add makes rows, and returns the first.
func (w *Wide) add(count int) wire {
	first := wire(2 * len(w.rows))
	w.rows = append(w.rows, w.ops.Make(count)...)
	return first
}

func (w *Wide) words(of wire) []uint64 { return w.ops.Words(w.rows[of.number()]) }

// mux is a [muxer] that never complements.
func (w *Wide) mux(out, sel, one, zero wire) wire {
	if sel&1 != 0 {
		one, zero = zero, one
	}
	w.ops.Mux(w.rows[out.number()], w.rows[sel.number()], w.rows[one.number()], w.rows[zero.number()], one.mask(), zero.mask())
	return out
}

// Load simulates the good circuit, given the words at each input, of which it takes the first.
func (w *Wide) Load(input func(i int) []uint64) {
	mux := muxer(w.mux)
	for net := range netlist.Net(len(w.good)) {
		place := w.from + 2*wire(net)
		if int(net) < w.n.NumInputs() {
			w.good[net] = place
			copy(w.words(place), input(int(net)))
		} else {
			w.good[net] = mux.gate(place, w.n, net, w.good)
		}
	}
}

// Good returns one word of a net's values.
func (w *Wide) Good(net netlist.Net, word int) uint64 {
	return w.words(w.good[net])[word] ^ w.good[net].mask()
}
