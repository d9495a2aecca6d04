package logic_test

import (
	"math/rand/v2"
	"testing"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/logic"
)

// valueAt walks a BDD whose variable i is bit i of a pattern.
func valueAt(m *bdd.Manager, f bdd.Ref, pattern int) bool {
	for !f.IsConst() {
		if pattern>>m.TopVar(f)&1 == 1 {
			f = m.High(f)
		} else {
			f = m.Low(f)
		}
	}
	return f == bdd.True
}

func bitAt(word func(int) uint64, pattern int) bool { return word(pattern/64)>>(pattern%64)&1 == 1 }

// words returns functions too large for controls, under multiplexers whose selects are small.
func words(r *rand.Rand, inputs int) *functions {
	f := randomFunctions(r, inputs, 0)
	for range 150 {
		f.add(r)
		if r.IntN(2) == 0 {
			i := 1 + r.IntN(inputs)
			f.lits, f.tables = append(f.lits, f.lits[i]), append(f.tables, f.tables[i])
		}
	}
	return f
}

// wordDiagrams returns some words, with no BDD built yet, and the source that drew them.
func wordDiagrams(seed uint64, inputs int) (*rand.Rand, *functions, *logic.Diagrams) {
	r := rand.New(rand.NewPCG(seed, 0))
	f := words(r, inputs)
	return r, f, logic.NewDiagrams(f.g, r.Perm(inputs), bdd.Options{Eager: seed%8 == 0})
}

func TestFunctionsAreRightWithinACareSet(t *testing.T) {
	const inputs = 11
	differed := 0
	for seed := range uint64(40) {
		r, f, d := wordDiagrams(seed, inputs)
		m := d.Manager
		d.Cheap(f.lits[len(f.lits)/2], 20, 1000)
		set := m.Keep(m.Or(m.And(m.Var(r.IntN(inputs)), m.Var(r.IntN(inputs)).Not()), m.Var(r.IntN(inputs))))
		m.Collect()
		alive := m.Nodes()
		for range 10 {
			x, xs := f.pick(r)
			y, ys := f.pick(r)
			m.SetStepBudget(int64(r.IntN(2) * r.IntN(3000)))
			refs := d.Within(set, x, y)
			for pattern := 0; pattern < 1<<inputs && m.Err() == nil; pattern++ {
				right := valueAt(m, refs[0], pattern) == bitAt(xs, pattern) && valueAt(m, refs[1], pattern) == bitAt(ys, pattern)
				if !right && valueAt(m, set, pattern) {
					t.Fatalf("seed %d: wrong under pattern %b", seed, pattern)
				} else if !right {
					differed++
				}
			}
			m.Release(refs[0])
			m.Release(refs[1])
			m.ClearErr()
		}
		m.Collect()
		if m.Nodes() != alive {
			t.Errorf("seed %d: %d nodes are alive, want %d", seed, m.Nodes(), alive)
		}
		m.SetStepBudget(0)
		x, xs := f.pick(r)
		top := d.Top(x)
		for pattern := range 1 << inputs {
			if valueAt(m, top, pattern) != bitAt(xs, pattern) || d.Ref(x) != top {
				t.Fatalf("seed %d: the whole function is wrong under pattern %b", seed, pattern)
			}
		}
	}
	if differed == 0 {
		t.Error("no care set was used")
	}
}

func TestAnInputMattersOnlyWithinItsReach(t *testing.T) {
	const inputs = 11
	narrowed := 0
	for seed := range uint64(40) {
		r, f, d := wordDiagrams(seed, inputs)
		for range 10 {
			x, xs := f.pick(r)
			input := r.IntN(inputs)
			reach := d.Reach(x, input)
			if !reach.IsConst() {
				narrowed++
			}
			for pattern := range 1 << inputs {
				if bitAt(xs, pattern) != bitAt(xs, pattern^1<<input) && !valueAt(d.Manager, reach, pattern) {
					t.Fatalf("seed %d: input %d matters under pattern %b", seed, input, pattern)
				}
			}
		}
	}
	if narrowed < 20 {
		t.Errorf("only %d inputs had a reach that was neither all patterns nor none", narrowed)
	}
}
