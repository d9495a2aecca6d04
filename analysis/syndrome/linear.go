package syndrome

import (
	"math/big"
	"slices"

	"github.com/faultline-eda/faultline/internal/model/circuit"
)

// windowsPerOutput bounds the walks of an output's cone.
const windowsPerOutput = 4

// hiding is the live classes of a unit, a bit for each, that cannot change the syndrome of an output.
type hiding struct {
	output  int32
	classes uint64
}

// byLinearInputs closes outputs like x XOR g for the faults in g. That says nothing of whether an output
// goes wrong, so it serves only classes that are known to change one.
func byLinearInputs(a *analysis) {
	linear := circuit.NewLinear(a.n)
	windows, groupOf := a.openWindows(linear)
	units := a.unitsByGroup(len(windows), groupOf)
	hidden := map[*unit][]hiding{}
	for _, o := range a.byRank {
		if groupOf[o] < 0 || a.ctx.Err() != nil {
			continue
		}
		for i, classes := range a.hiddenAt(linear, o, windows[groupOf[o]], units[groupOf[o]]) {
			if u := units[groupOf[o]][i]; classes != 0 {
				hidden[u] = append(hidden[u], hiding{int32(o), classes})
			}
		}
	}
	for _, u := range a.units {
		if len(hidden[u]) > 0 {
			a.closeHidden(u, hidden[u])
		}
	}
}

// openWindows returns the windows of each open output that has any, and where each output is in that list, or -1.
func (a *analysis) openWindows(linear *circuit.Linear) (windows [][]circuit.Window, index []int) {
	open := make([]bool, len(a.supports))
	for _, u := range a.units {
		for _, p := range u.open {
			open[p.Output] = true
		}
	}
	index = slices.Repeat([]int{-1}, len(open))
	for o, output := range a.n.Outputs() {
		if !open[o] || a.ctx.Err() != nil {
			continue
		}
		if found := linear.Windows(output.Net); len(found) > 0 {
			index[o], windows = len(windows), append(windows, found[:min(len(found), windowsPerOutput)])
		}
	}
	return windows, index
}

// hiddenAt returns, for each unit, the classes that some window of an output hides.
func (a *analysis) hiddenAt(linear *circuit.Linear, output int, windows []circuit.Window, units []*unit) []uint64 {
	hidden := make([]uint64, len(units))
	for _, w := range windows {
		ok, half := linear.Enter(w)
		if !ok {
			continue
		}
		if half {
			a.syndromes.Ones[output] = new(big.Int).Lsh(big.NewInt(1), uint(len(a.supports[output])-1))
		}
		for i, u := range units {
			for k, c := range u.live {
				if c.changes && linear.Hidden(c.Net) {
					hidden[i] |= 1 << k
				}
			}
		}
	}
	return hidden
}

// closeHidden decides the classes that are hidden at every open output, and closes the outputs that hide all the rest.
func (a *analysis) closeHidden(u *unit, hidden []hiding) {
	var left uint64
	for k, c := range u.live {
		if len(hidden) < len(u.open) || slices.ContainsFunc(hidden, func(h hiding) bool { return h.classes>>k&1 == 0 }) {
			left |= 1 << k
		} else if c.verdict() == Undecided {
			a.decide(c, Untestable, Linear, -1)
		}
	}
	var closed []circuit.Path
	for _, p := range u.open {
		if len(hidden) > 0 && hidden[0].output == p.Output {
			if left&^hidden[0].classes == 0 {
				closed = append(closed, p)
			}
			hidden = hidden[1:]
		}
	}
	a.settle(u, closed, Linear)
}
