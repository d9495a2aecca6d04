package circuit

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/netlist"
)

const (
	nearNets  = 64 // How far from an output its linear inputs are looked for.
	maxSides  = 10
	maxWindow = 48
)

// Window is the last few gates of an output, which hold all its paths from one input. Summed over both
// values of that input, the output ignores some of the other nets that the window reads. So a fault
// outside the window that reaches only those cannot change the output's syndrome.
type Window struct {
	input         netlist.Net
	gates         []netlist.Net // In rising order.
	kept, ignored []netlist.Net // The side inputs.
	half          bool          // Whether the sum is always 1.
}

// Linear finds the windows of outputs. It serves one goroutine.
type Linear struct {
	n      *netlist.Netlist
	graph  *logic.Graph
	loose  Loose
	values []uint64
	marks  []uint32 // By net: the last walk that reached it.
	walks  uint32
	stack  []netlist.Net
}

// NewLinear returns a finder for n.
func NewLinear(n *netlist.Netlist) *Linear {
	return &Linear{n: n, graph: logic.NewGraph(maxSides), marks: make([]uint32, n.NumNets())}
}

// Windows returns the likely windows of a net, those that keep the fewest side inputs first. It looks
// only at the gates near the net, so each has yet to pass [Linear.Enter].
func (l *Linear) Windows(output netlist.Net) (windows []Window) {
	near := []netlist.Net{output}
	for i := 0; i < len(near); i++ {
		if fanins := l.n.Fanins(near[i]); len(near)+len(fanins) <= nearNets {
			near = appendNew(near, fanins, nil)
		}
	}
	slices.Sort(near)
	for _, input := range near {
		if int(input) >= l.n.NumInputs() {
			break
		}
		inside, sides := l.region(input, near)
		for grown := true; grown && len(sides) <= maxSides; inside, sides, grown = l.grow(inside, sides) {
			if w := l.window(inside, sides); len(w.ignored) > 0 {
				windows = append(windows, w)
			}
		}
	}
	slices.SortStableFunc(windows, func(a, b Window) int { return len(a.kept) - len(b.kept) })
	return windows
}

// appendNew appends those of nets that are in neither list.
func appendNew(list, nets, other []netlist.Net) []netlist.Net {
	for _, net := range nets {
		if !slices.Contains(list, net) && !slices.Contains(other, net) {
			list = append(list, net)
		}
	}
	return list
}

// region returns an input and the near gates that depend on it, and the other nets that those read.
func (l *Linear) region(input netlist.Net, near []netlist.Net) (inside, sides []netlist.Net) {
	inside = []netlist.Net{input}
	for _, gate := range near {
		fanins := l.n.Fanins(gate)
		if len(fanins) < nearNets && slices.ContainsFunc(fanins, func(in netlist.Net) bool { return slices.Contains(inside, in) }) {
			inside, sides = append(inside, gate), appendNew(sides, fanins, inside)
		}
	}
	return inside, sides
}

// grow takes in gates until there are fewer side inputs, if it can without having more on the way.
// The window then knows how they are related, as a select line and its complement are.
func (l *Linear) grow(inside, sides []netlist.Net) (_, _ []netlist.Net, grown bool) {
	inside, sides = slices.Clone(inside), slices.Clone(sides)
	for i, before := 0, len(sides); i < len(sides) && len(inside) < maxWindow; {
		gate := sides[i]
		fanins := l.n.Fanins(gate)
		if int(gate) < l.n.NumInputs() || len(fanins) > maxSides || len(appendNew(sides, fanins, inside)) > len(sides)+1 {
			i++
			continue
		}
		inside = append(inside, gate)
		sides, i = slices.Delete(appendNew(sides, fanins, inside), i, i+1), 0
		if len(sides) < before {
			return inside, sides, true
		}
	}
	return nil, nil, false
}

// window tries every value of the side inputs. inside[0] is the input.
func (l *Linear) window(inside, sides []netlist.Net) Window {
	w := Window{input: inside[0], gates: slices.Sorted(slices.Values(inside[1:]))}
	if len(w.gates) == 0 {
		return w
	}
	defer l.graph.Truncate(l.graph.Len())
	low, high := l.lower(w, sides, logic.False), l.lower(w, sides, logic.True)
	var inputs [maxSides]uint64
	sums := make([][2]uint64, 1<<max(len(sides)-6, 0)) // The sum bit and the carry.
	w.half = true
	for word := range sums {
		for i := range sides {
			inputs[i] = logic.CountingWord(i, word)
		}
		l.values = l.graph.Eval(l.values, inputs[:])
		sums[word] = [2]uint64{low.In(l.values) ^ high.In(l.values), low.In(l.values) & high.In(l.values)}
		w.half = w.half && sums[word][0] == ^uint64(0)
	}
	for i, side := range sides {
		if dependsOn(sums, i) {
			w.kept = append(w.kept, side)
		} else {
			w.ignored = append(w.ignored, side)
		}
	}
	return w
}

// lower returns the window's output as a function of its side inputs.
func (l *Linear) lower(w Window, sides []netlist.Net, input logic.Lit) logic.Lit {
	nets, values := slices.Concat([]netlist.Net{w.input}, sides, w.gates), []logic.Lit{input}
	for i := range sides {
		values = append(values, logic.Input(i))
	}
	var pins []logic.Lit
	for _, gate := range w.gates {
		pins = pins[:0]
		for _, in := range l.n.Fanins(gate) {
			pins = append(pins, values[slices.Index(nets, in)])
		}
		values = append(values, l.loose.Gate(l.graph, l.n.Kind(gate), l.n.Cover(gate), pins))
	}
	return values[len(values)-1]
}

func dependsOn(tables [][2]uint64, variable int) bool {
	for word, pair := range tables {
		for i, bits := range pair {
			if variable >= 6 && bits != tables[word^1<<(variable-6)][i] ||
				variable < 6 && (bits^bits<<(1<<variable))&logic.CountingWord(variable, 0) != 0 {
				return true
			}
		}
	}
	return false
}

// Enter reports whether no side input of w depends on its input. If so, [Linear.Hidden] speaks of w, and
// half says whether the output is 1 under exactly half of all patterns. Time is O(the output's cone).
func (l *Linear) Enter(w Window) (ok, half bool) {
	l.walks += 2
	l.mark(w.kept, l.walks-1)
	l.mark(w.ignored, l.walks)
	for _, gate := range w.gates {
		l.marks[gate] = 0
	}
	ok = l.marks[w.input] < l.walks-1
	return ok, ok && w.half
}

func (l *Linear) mark(from []netlist.Net, walk uint32) {
	for l.stack = append(l.stack, from...); len(l.stack) > 0; {
		net := l.stack[len(l.stack)-1]
		l.stack = l.stack[:len(l.stack)-1]
		if l.marks[net] < l.walks-1 {
			l.marks[net], l.stack = walk, append(l.stack, l.n.Fanins(net)...)
		}
	}
}

// Hidden reports whether the window last entered keeps every fault of a net or its pins from changing the syndrome.
func (l *Linear) Hidden(net netlist.Net) bool { return l.marks[net] == l.walks }
