package cones

import (
	"cmp"
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// What the hardware for one more of each takes, in the same unit of area.
const (
	laneCost = 20
	passCost = 30
)

const vacant = -1

type seat struct{ pass, lane int }

// layout says where each output is counted.
type layout struct {
	weights []int
	passes  []Pass
	closed  []bool // By pass: whether it is one output's own.
	class   []int  // By output.
	counted []bool // By output: whether it needs a seat.
	seats   []seat // By output.
}

// newLayout returns the cheapest empty lanes and passes that have room for the outputs.
func newLayout(view *netlist.Netlist, class []int) *layout {
	l := &layout{class: class, counted: make([]bool, len(class)), seats: slices.Repeat([]seat{{vacant, vacant}}, len(class))}
	seen, sizes := map[[2]int]bool{}, map[int]int{}
	for i, o := range view.Outputs() {
		key := [2]int{int(o.Net), class[i]}
		if !seen[key] {
			seen[key], l.counted[i] = true, true
			sizes[class[i]]++
		}
	}
	l.weights = make([]int, cheapestLanes(slices.Collect(maps.Values(sizes))))
	for _, class := range slices.Sorted(maps.Keys(sizes)) {
		for left := sizes[class]; left > 0; left -= len(l.weights) {
			l.addPass(class)
		}
	}
	return l
}

// cheapestLanes returns the number of lanes for classes of some sizes. Of equal costs, the shorter test wins.
func cheapestLanes(sizes []int) int {
	cost := func(lanes int) int {
		total := lanes * laneCost
		for _, size := range sizes {
			total += (size + lanes - 1) / lanes * passCost
		}
		return total
	}
	best := 1
	for lanes := 2; lanes*laneCost < cost(best); lanes++ {
		if cost(lanes) <= cost(best) {
			best = lanes
		}
	}
	return best
}

func (l *layout) addPass(class int) int {
	l.passes = append(l.passes, Pass{Class: class, Outputs: slices.Repeat([]int{vacant}, len(l.weights))})
	l.closed = append(l.closed, false)
	return len(l.passes) - 1
}

func (l *layout) at(s seat) int { return l.passes[s.pass].Outputs[s.lane] }

func (l *layout) put(output int, s seat) {
	l.passes[s.pass].Outputs[s.lane] = output
	if output != vacant {
		l.seats[output] = s
	}
}

func (l *layout) swap(a, b seat) {
	first, second := l.at(a), l.at(b)
	l.put(first, b)
	l.put(second, a)
}

// isolate gives an output a pass of its own for good.
func (l *layout) isolate(output int) {
	pass := l.addPass(l.class[output])
	l.closed[pass] = true
	l.swap(l.seats[output], seat{pass, 0})
}

// fill seats each output in the pass with whose outputs it shares the fewest faults, which then need no counting.
func (l *layout) fill(regions []*region) {
	const widest = 64 // A region with more outputs is hardly ever kept apart, and takes long to try.
	reaching, shared := make([][]*region, len(l.class)), make([]int, len(l.class))
	for _, r := range regions {
		for i := 0; len(r.paths) <= widest && i < len(r.paths); i++ {
			output := r.paths[i].Output
			reaching[output] = append(reaching[output], r)
			shared[output] += len(r.paths) - 1
		}
	}
	var order []int
	for output, counted := range l.counted {
		if counted {
			order = append(order, output)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(shared[b], shared[a]) })
	taken, clashes := make([]int, len(l.passes)), make([]int, len(l.passes))
	for _, output := range order {
		clear(clashes)
		for _, r := range reaching[output] {
			for _, path := range r.paths {
				if pass := l.seats[path.Output].pass; pass != vacant {
					clashes[pass] += len(r.claims)
				}
			}
		}
		best := vacant
		for i, pass := range l.passes {
			hasRoom := pass.Class == l.class[output] && taken[i] < len(l.weights)
			if hasRoom && (best == vacant || cmp.Or(clashes[i]-clashes[best], taken[i]-taken[best]) < 0) {
				best = i
			}
		}
		l.put(output, seat{best, taken[best]})
		taken[best]++
	}
}

// schedule returns the passes that are in use, given each output's count over a pass.
func (l *layout) schedule(ones []uint64) *Schedule {
	s := &Schedule{Lanes: l.weights}
	for _, pass := range l.passes {
		for lane, output := range pass.Outputs {
			if output != vacant {
				pass.Sum += ones[output] << l.weights[lane]
			}
		}
		if slices.Max(pass.Outputs) != vacant {
			s.Passes = append(s.Passes, pass)
		}
	}
	slices.SortStableFunc(s.Passes, func(a, b Pass) int { return cmp.Compare(a.Class, b.Class) })
	return s
}
