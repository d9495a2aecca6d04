package logic_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/sat"
)

func TestFinderAgreesWithTruthTables(t *testing.T) {
	var finder logic.Finder
	answers := map[sat.Result]int{}
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 0))
		f := randomFunctions(r, 10, 1500)
		finder.Reset(f.g)
		for question := range 30 {
			x, y := r.IntN(len(f.lits)), r.IntN(len(f.lits))
			effort := logic.Effort{Conflicts: math.MaxInt32, Nodes: math.MaxInt}
			if question < 2 {
				effort = logic.Effort{Conflicts: 2, Nodes: 10}
			}
			answer := finder.Find(t.Context(), effort, f.lits[x], f.lits[y].Not())
			answers[answer]++
			for w := range f.tables[0] {
				meets, inCube := f.tables[x][w]&^f.tables[y][w], ^uint64(0)
				for _, l := range finder.Cube {
					inCube &= f.tables[l.Node()][w] ^ -uint64(l&1)
				}
				if answer == sat.Sat && inCube&^meets != 0 || answer == sat.Unsat && meets != 0 || answer == sat.Unknown && question >= 2 {
					t.Fatalf("seed %d, question %d: answer %v with cube %v is wrong", seed, question, answer, finder.Cube)
				}
			}
		}
	}
	if answers[sat.Sat] < 100 || answers[sat.Unsat] < 100 || answers[sat.Unknown] == 0 {
		t.Errorf("the answers were only %v", answers)
	}
}
