package fault

import (
	"iter"

	"github.com/faultline-eda/faultline/netlist"
)

// Bridges yields, in order, the bridge of the given kind between each two nets of which neither feeds
// the other. A short along a path makes a loop, which no combinational model describes. Nets that
// reach only clock pins have none. There may be nets²/2 of them, and time is O(nets × pins).
func Bridges(n *netlist.Netlist, kind Kind) iter.Seq[Fault] {
	return func(yield func(Fault) bool) {
		skip := clockOnly(n)
		fedBy := make([]netlist.Net, n.NumNets()) // 1 + the last first net that was found to reach it.
		for a := range netlist.Net(n.NumNets()) {
			if skip != nil && skip[a] {
				continue
			}
			fedBy[a] = a + 1
			for b := a + 1; int(b) < n.NumNets(); b++ {
				for _, in := range n.Fanins(b) {
					fedBy[b] = max(fedBy[b], fedBy[in])
				}
				if fedBy[b] <= a && (skip == nil || !skip[b]) && !yield(Bridge(kind, a, b)) {
					return
				}
			}
		}
	}
}
