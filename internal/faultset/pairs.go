package faultset

import (
	"context"
	"iter"
	"math"
	"math/rand/v2"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/sets"
	"github.com/faultline-eda/faultline/netlist"
)

// gaps says how many pairs to pass over before the next one that is taken.
type gaps = func() int

func everyPair() int { return 0 }

// randomGaps takes each pair with some probability, without a look at those between.
func randomGaps(random *rand.Rand, share float64) gaps {
	return func() int { return int(min(math.Log(1-random.Float64())/math.Log1p(-share), math.MaxInt/2)) }
}

// pairsBelow yields, in order, pairs of i and a j from firstPartner(i) up to size. Time is O(size + pairs yielded).
func pairsBelow(size int, firstPartner func(i int) int, gap gaps) iter.Seq2[int, int] {
	return func(yield func(i, j int) bool) {
		ahead := gap()
		for i := range size {
			j := firstPartner(i) + ahead
			for ; j < size; j += 1 + gap() {
				if !yield(i, j) {
					return
				}
			}
			ahead = j - size
		}
	}
}

// doublesOf pairs faults that are listed at 0 and then at 1 for each net.
func doublesOf(onNets []fault.Fault, gap gaps) iter.Seq[pair] {
	return func(yield func(pair) bool) {
		pairsBelow(len(onNets), func(i int) int { return i/2*2 + 2 }, gap)(func(i, j int) bool { return yield(pair{onNets[i], onNets[j]}) })
	}
}

// bridgesOf is [fault.Bridges] with gaps, for the nets of such a list. It stops early if ctx ends.
func bridgesOf(ctx context.Context, n *netlist.Netlist, onNets []fault.Fault, kind fault.Kind, gap gaps) iter.Seq[pair] {
	return func(yield func(pair) bool) {
		loops := loopFilter{n: n, fedBy: make([]uint64, n.NumNets()), pending: sets.NewQueue[netlist.Net](n.NumNets())}
		for i, j := range pairsBelow(len(onNets)/2, func(i int) int { return i + 1 }, gap) {
			f := fault.Bridge(kind, onNets[2*i].Net, onNets[2*j].Net)
			if loops.isFull(f) && (ctx.Err() != nil || !loops.flush(yield)) {
				return
			}
			loops.add(f)
		}
		loops.flush(yield)
	}
}

// loopFilter drops the bridges whose first net feeds their second. It follows 64 first nets at once.
type loopFilter struct {
	n       *netlist.Netlist
	firsts  []netlist.Net
	bridges []fault.Fault // In order of their first nets.
	fedBy   []uint64      // By net: a bit for each of firsts.
	pending sets.Queue[netlist.Net]
}

func (l *loopFilter) isFull(next fault.Fault) bool {
	const mostWaiting = 1 << 16
	return len(l.firsts) == 64 && l.firsts[63] != next.Net || len(l.bridges) == mostWaiting
}

func (l *loopFilter) add(f fault.Fault) {
	if len(l.firsts) == 0 || l.firsts[len(l.firsts)-1] != f.Net {
		l.fedBy[f.Net] = 1 << len(l.firsts)
		l.firsts = append(l.firsts, f.Net)
		l.pending.Push(f.Net)
	}
	l.bridges = append(l.bridges, f)
}

// flush yields the bridges so far that make no loop, and reports whether more are wanted.
func (l *loopFilter) flush(yield func(pair) bool) bool {
	var reached []netlist.Net
	for net := l.pending.Pop(); net != netlist.None; net = l.pending.Pop() {
		reached = append(reached, net)
		for _, gate := range l.n.Fanouts(net) {
			l.fedBy[gate] |= l.fedBy[net]
			l.pending.Push(gate)
		}
	}
	bit := 0
	for _, f := range l.bridges {
		if l.firsts[bit] != f.Net {
			bit++
		}
		if l.fedBy[f.Other]>>bit&1 == 0 && !yield(pair{f, f}) {
			return false
		}
	}
	for _, net := range reached {
		l.fedBy[net] = 0
	}
	l.firsts, l.bridges = l.firsts[:0], l.bridges[:0]
	return true
}
