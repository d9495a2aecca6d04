package syndrome

import (
	"math"
	"slices"

	"github.com/faultline-eda/faultline/internal/model/count"
)

// A rung tries one method, within one budget, on all that is still open.
type rung func(*analysis)

const (
	anyWidth  = math.MaxInt
	endless   = math.MaxInt
	fewInputs = 128 // Wider outputs seldom fit the first budgets.
)

// ladder alternates the methods at rising cost, since none can tell beforehand which suits a circuit.
var ladder = []rung{
	byEnumeration(16),
	bySampling(2),
	byLeads,
	byEnumeration(20),
	byLinearInputs,
	byDiagrams(count.MaxSupport, count.Budgets[0]),
	bySize(byDiagrams(anyWidth, count.Budgets[0]), byFrames(pass{first: narrowest, maxSupport: fewInputs, steps: 1 << 22, perClass: 1 << 12, tries: 1, free: 1 << 13})),
	goodSyndromes(fewInputs, count.Budgets[0]),
	byEnumeration(26),
	bySAT(30, 90_000),
	bySize(byDiagrams(anyWidth, count.Budgets[1]), ifLong(byFrames(pass{first: worthiest, maxSupport: anyWidth, starts: 2, steps: 1 << 25, perClass: 1 << 16, tries: 2}))),
	byEnumeration(28),
	byDiagrams(count.MaxSupport, count.Budget{Nodes: 1 << 19, Steps: 1 << 25}),
	byEnumeration(count.MaxSupport),
	ifLong(bySAT(30, 500_000)),
	ifLong(byFrames(pass{first: worthiest, maxSupport: anyWidth, starts: 2, steps: 1 << 26, perClass: 1 << 17, tries: 1})),
	bySAT(300, 900_000),
	ifLong(byFrames(pass{first: widest, maxSupport: anyWidth, starts: 4, steps: 1 << 26, perClass: 1 << 17, tries: 2})),
	byFrames(pass{first: widest, maxSupport: anyWidth, starts: endless, steps: 1 << 28, perClass: 1 << 25, tries: 1}),
	goodSyndromes(anyWidth, count.Budgets[0]),
	goodSyndromes(anyWidth, count.Budgets[1]),
	byDiagrams(anyWidth, count.Budgets[2]),
	goodSyndromes(anyWidth, count.Budgets[2]),
	byThoroughSAT(3000),
	whileItHelps(byDiagrams(anyWidth, count.Budgets[3])),
}

// bySize picks a rung. Where little is open in a small circuit, a few managers serve all outputs for less than frames cost.
// Elsewhere the small rung follows the large one, if that leaves few groups of outputs.
func bySize(small, large rung) rung {
	const little = 8000 // Nodes, and pairs of a unit and an output.
	return func(a *analysis) {
		pairs := 0
		for _, u := range a.units {
			pairs += len(u.open)
		}
		if max(pairs, a.circuit.GoodNodes()) <= little {
			small(a)
		} else {
			a.climb([]rung{large, ifFewGroups(small)})
		}
	}
}

// ifFewGroups skips a rung that needs a manager for each group of outputs, unless they are few. It then costs little, and takes
// what the early frames pass over for its long chains of XORs, which in a counter or a checksum have small BDDs.
func ifFewGroups(climb rung) rung {
	const few = 4
	return func(a *analysis) {
		groups, _ := a.groupOutputs(anyWidth, count.ForDiagrams)
		if len(groups) <= few {
			climb(a)
		}
	}
}

// ifLong skips a rung that only takes the easiest faults ahead of a thorough one, unless that will take long.
func ifLong(climb rung) rung {
	const manyClasses, manyInputs = 500, 512
	return func(a *analysis) {
		isWide := func(u *unit) bool { return len(a.supports[u.open[len(u.open)-1].Output]) > manyInputs }
		if liveClasses(a.units) > manyClasses || slices.ContainsFunc(a.units, isWide) {
			climb(a)
		}
	}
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

// goodSyndromes counts the outputs of at most so many inputs that no fault's proof has counted on the way.
func goodSyndromes(maxSupport int, budget count.Budget) rung {
	return func(a *analysis) {
		if !a.uncounted {
			a.syndromes.ByDiagrams(a.ctx, maxSupport, budget)
		}
	}
}
