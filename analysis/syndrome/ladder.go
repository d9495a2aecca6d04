package syndrome

import (
	"math"
	"slices"

	"github.com/faultline-eda/faultline/internal/model/count"
)

// A rung tries one method, within one budget, on all that is still open.
type rung func(*analysis)

const anyWidth = math.MaxInt

// ladder alternates the methods at rising cost, since none can tell beforehand which suits a circuit.
var ladder = []rung{
	byEnumeration(16),
	bySampling(2),
	byLeads,
	byEnumeration(20),
	byLinearInputs,
	byDiagrams(anyWidth, count.Budgets[0]),
	goodSyndromes(count.Budgets[0]),
	byEnumeration(26),
	bySAT(30),
	byDiagrams(anyWidth, count.Budgets[1]),
	goodSyndromes(count.Budgets[1]),
	byEnumeration(28),
	byDiagrams(count.MaxSupport, count.Budget{Nodes: 1 << 19, Steps: 1 << 25}),
	byEnumeration(count.MaxSupport),
	bySAT(300),
	byDiagrams(anyWidth, count.Budgets[2]),
	goodSyndromes(count.Budgets[2]),
	bySAT(3000),
	whileItHelps(byDiagrams(anyWidth, count.Budgets[3])),
}

// whileItHelps repeats a rung for as long as it halves the units left. Fewer outputs then share each
// manager, and they start from a sifted order, so more of them fit.
func whileItHelps(climb rung) rung {
	return func(a *analysis) {
		for before := math.MaxInt; 2*len(a.units) <= before && len(a.units) > 0 && a.ctx.Err() == nil; {
			before = len(a.units)
			climb(a)
			a.units = slices.DeleteFunc(a.units, (*unit).done)
		}
	}
}

// goodSyndromes counts the outputs that no fault's proof has counted on the way.
func goodSyndromes(budget count.Budget) rung {
	return func(a *analysis) {
		if !a.uncounted {
			a.syndromes.ByDiagrams(a.ctx, budget)
		}
	}
}
