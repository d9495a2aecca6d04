package nametable

import (
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestAgreesWithAMap(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	var table Table[int]
	oracle := map[string]int{}
	for step := range 100_000 {
		name := strconv.Itoa(r.IntN(30_000))[1:]
		want, there := oracle[name]
		if got, ok := table.Get(name); got != want || ok != there {
			t.Fatalf("Get(%q) = %d, %v, want %d, %v", name, got, ok, want, there)
		}
		if r.IntN(2) == 0 {
			value, existed := table.Put(name)
			if *value != want || existed != there {
				t.Fatalf("Put(%q) = %d, %v, want %d, %v", name, *value, existed, want, there)
			}
			*value, oracle[name] = step, step
		}
	}
}
