package atpg

import (
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// addLucky gives a pattern some faults that it happens to detect.
func (k *compactor) addLucky(p int, faults ...int32) {
	lucky := &k.patterns[p].lucky
	for _, f := range faults {
		k.slot[f], *lucky = int32(len(*lucky)), append(*lucky, f)
	}
}

// setLucky is addLucky in place of those that the pattern has, whose memory faults may share.
func (k *compactor) setLucky(p int, faults []int32) {
	k.patterns[p].lucky = faults[:0]
	k.addLucky(p, faults...)
}

// recheck finds other owners for the lucky faults that a pattern no longer detects, since its inputs in
// toggled have changed. It returns those that get none.
func (k *compactor) recheck(p int) (lost []int32) {
	b, bit := k.bankOf(p)
	isLost := func(f int32) bool {
		k.work += 10
		if b.sim.Detects(k.faults[f], bit) != 0 {
			return false
		}
		lost = append(lost, f)
		return true
	}
	lucky := k.patterns[p].lucky
	// A step of the search is far cheaper than a simulation, but a neighbourhood that is much of the circuit saves little.
	if !k.near.find(k.run, k.toggled, min(8*len(lucky), k.n.NumNets()/8)) {
		k.setLucky(p, slices.DeleteFunc(lucky, isLost))
		return slices.DeleteFunc(lost, k.adopt)
	}
	k.work += 4 * int64(len(k.near.nets))
	for f := range k.near.faults {
		if at := k.slot[f]; int(at) < len(lucky) && lucky[at] == f && isLost(f) {
			last := lucky[len(lucky)-1]
			lucky[at], k.slot[last], lucky = last, at, lucky[:len(lucky)-1]
		}
	}
	k.patterns[p].lucky = lucky
	return slices.DeleteFunc(lost, k.adopt)
}

// neighbourhood is the nets that some inputs feed, and all that those depend on. No fault elsewhere feels a change of the inputs.
type neighbourhood struct {
	nets   []netlist.Net
	marked []bool  // By net, during find.
	first  []int32 // By net: 1 + an end of a fault that is on it, or 0. Fault f has the end 2f and, if it is a bridge, 2f+1.
	next   []int32 // By end: likewise, the next on that net.
}

// find reports whether that took at most so many steps. Only then is the neighbourhood whole.
func (h *neighbourhood) find(r *run, inputs []netlist.Net, steps int) bool {
	if h.marked == nil {
		h.index(r)
	}
	h.nets = h.nets[:0]
	add := func(nets []netlist.Net) {
		steps -= len(nets)
		for _, net := range nets {
			if !h.marked[net] {
				h.marked[net], h.nets = true, append(h.nets, net)
			}
		}
	}
	add(inputs)
	for i := 0; i < len(h.nets) && steps >= 0; i++ {
		add(r.n.Fanouts(h.nets[i]))
	}
	for i := 0; i < len(h.nets) && steps >= 0; i++ {
		add(r.n.Fanins(h.nets[i]))
	}
	for _, net := range h.nets {
		h.marked[net] = false
	}
	return steps >= 0
}

func (h *neighbourhood) index(r *run) {
	h.marked, h.first, h.next = make([]bool, r.n.NumNets()), make([]int32, r.n.NumNets()), make([]int32, 2*len(r.faults))
	for i, f := range r.faults {
		h.next[2*i], h.first[f.Net] = h.first[f.Net], int32(2*i+1)
		if f.Kind.IsBridge() {
			h.next[2*i+1], h.first[f.Other] = h.first[f.Other], int32(2*i+2)
		}
	}
}

// faults yields those on the nets, and a bridge maybe twice.
func (h *neighbourhood) faults(yield func(int32) bool) {
	for _, net := range h.nets {
		for end := h.first[net]; end != 0; end = h.next[end-1] {
			if !yield((end - 1) / 2) {
				return
			}
		}
	}
}
