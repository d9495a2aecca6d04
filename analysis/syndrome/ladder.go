package syndrome

import "github.com/faultline-eda/faultline/internal/count"

// A rung tries one method, within one budget, on all that is still open.
type rung func(*analysis)

// ladder alternates the methods at rising cost, since none can tell beforehand which suits a circuit.
var ladder = []rung{
	byEnumeration(16),
	bySampling(2),
	byEnumeration(20),
	byDiagrams(count.Budgets[0]),
	byEnumeration(26),
	bySAT(30),
	byDiagrams(count.Budgets[1]),
	bySAT(300),
	byDiagrams(count.Budgets[2]),
	byEnumeration(count.MaxSupport),
	bySAT(3000),
	byDiagrams(count.Budgets[3]),
}
