package wave

import (
	"math/bits"

	"github.com/faultline-eda/faultline/netlist"
)

// queue is a set of nets that gives up its lowest first, and so each gate after those that it reads.
type queue struct {
	nets    []uint64 // A bit for each net.
	words   []uint64 // A bit for each word of nets that is not zero.
	low, to int      // Only words[low:to] may be nonzero.
}

func newQueue(size int) queue {
	words := size>>12 + 1
	return queue{nets: make([]uint64, size>>6+1), words: make([]uint64, words), low: words}
}

func (q *queue) push(net netlist.Net) {
	q.nets[net>>6] |= 1 << (net & 63)
	top := int(net >> 12)
	q.words[top] |= 1 << (net >> 6 & 63)
	q.low, q.to = min(q.low, top), max(q.to, top+1)
}

// pop returns None if the queue is empty.
func (q *queue) pop() netlist.Net {
	for ; q.low < q.to; q.low++ {
		if top := q.words[q.low]; top != 0 {
			at := q.low<<6 | bits.TrailingZeros64(top)
			word := q.nets[at]
			if q.nets[at] = word & (word - 1); q.nets[at] == 0 {
				q.words[q.low] = top & (top - 1)
			}
			return netlist.Net(at<<6 | bits.TrailingZeros64(word))
		}
	}
	q.low, q.to = len(q.words), 0
	return netlist.None
}
