package points

import (
	"math/bits"

	"github.com/faultline-eda/faultline/netlist"
)

// queue is a set of nets that gives up its first or its last.
type queue struct {
	words     []uint64
	low, high int // No word outside these has a net.
}

func newQueue(nets line) queue { return queue{make([]uint64, nets/64+1), int(nets), -1} }

func (q *queue) push(net netlist.Net) {
	word := int(net >> 6)
	q.words[word] |= 1 << (net & 63)
	q.low, q.high = min(q.low, word), max(q.high, word)
}

// take removes a net, and reports whether it was there.
func (q *queue) take(net netlist.Net) bool {
	was := q.words[net>>6]>>(net&63)&1 != 0
	q.words[net>>6] &^= 1 << (net & 63)
	return was
}

// popFirst returns None if the queue is empty.
func (q *queue) popFirst() netlist.Net {
	for ; q.low <= q.high; q.low++ {
		if word := q.words[q.low]; word != 0 {
			q.words[q.low] &= word - 1
			return netlist.Net(q.low<<6 | bits.TrailingZeros64(word))
		}
	}
	q.clear()
	return netlist.None
}

func (q *queue) popLast() netlist.Net {
	for ; q.low <= q.high; q.high-- {
		if word := q.words[q.high]; word != 0 {
			bit := bits.Len64(word) - 1
			q.words[q.high] &^= 1 << bit
			return netlist.Net(q.high<<6 | bit)
		}
	}
	q.clear()
	return netlist.None
}

func (q *queue) clear() {
	if q.low <= q.high {
		clear(q.words[q.low : q.high+1])
	}
	q.low, q.high = len(q.words), -1
}
