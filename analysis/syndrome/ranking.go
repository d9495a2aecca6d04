package syndrome

import (
	"cmp"
	"slices"

	"github.com/faultline-eda/faultline/internal/model/circuit"
)

const (
	easyXors      = 4       // In a row, as in an adder and a comparator. Each further one, as in a multiplier, halves an output's worth.
	hardXors      = 8       // With more, an output is not even sampled.
	leastAimed    = 48      // Classes. Once no output has as many, those without an aim are as well worth a count.
	pairsPerRound = 1 << 22 // Of a unit and an output, that may be ranked for each round.
)

// ranking says which outputs are worth a frame.
type ranking struct {
	aims    map[*unit]*aims
	xors    []int32 // By node.
	worth   []int   // By output.
	isBlind bool    // Whether the classes that have no aim are counted too.
	debt    int     // The pairs by which the last ranking was ahead of the rounds.
}

func newRanking(a *analysis) *ranking {
	xors := a.circuit.Graph.XorDepths()
	isHard := func(p circuit.Path) bool { return xors[a.circuit.Output(int(p.Output)).Node()] > hardXors }
	return &ranking{aims: a.takeAim(isHard), xors: xors, worth: make([]int, len(a.supports))}
}

// reorder puts first the outputs that promise the most for their width, and drops those that promise nothing.
func (r *ranking) reorder(a *analysis, queue []int32) []int32 {
	if r.debt > 0 {
		r.debt -= pairsPerRound
		return queue
	}
	clear(r.worth)
	r.debt = len(r.worth) - pairsPerRound
	for _, u := range a.units {
		if u.allowance > 0 && !u.done() {
			r.aims[u].addWorth(u, r.worth, r.isBlind)
			r.debt += len(u.open)
		}
	}
	for _, o := range queue {
		r.worth[o] >>= max(r.xors[a.circuit.Output(int(o)).Node()]-easyXors, 0)
	}
	promise := func(o int32) float64 { return float64(r.worth[o]) / float64(1+len(a.supports[o])) }
	queue = slices.DeleteFunc(queue, func(o int32) bool { return r.worth[o] == 0 })
	if !r.isBlind && !slices.ContainsFunc(queue, func(o int32) bool { return r.worth[o] >= leastAimed*aimedWorth }) {
		return nil
	}
	slices.SortStableFunc(queue, func(x, y int32) int { return cmp.Compare(promise(y), promise(x)) })
	return queue
}
