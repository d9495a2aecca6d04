package cones_test

import (
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/internal/cones"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/netlist"
)

func TestNoCutReadsItsOwnClass(t *testing.T) {
	for seed := range uint64(20) {
		v := cut(t, gen.Random(seed, 10, 50, 4), cones.Options{MaxSupport: 3 + int(seed%8)})
		classes, supports := cones.Classes(v.Netlist, v.inputs, v.outputs), supportsOf(v.Netlist)
		for i, class := range classes {
			if class < 0 || class > 0 && !slices.Contains(classes, class-1) {
				t.Fatalf("seed %d: the classes are %v", seed, classes)
			}
			for j, input := range v.inputs {
				if classes[j] == class && supports[v.Outputs()[v.outputs[i]].Net][input] {
					t.Fatalf("seed %d: cut %d reads cut %d of its own class", seed, i, j)
				}
			}
		}
	}
}

func TestChainOfCutsHasTwoClasses(t *testing.T) {
	const cuts = 30
	var supports [][]int
	var inputs []netlist.Net
	var outputs []int
	for i := range cuts {
		supports, inputs, outputs = append(supports, []int{i}), append(inputs, netlist.Net(i+1)), append(outputs, i)
	}
	if classes := cones.Classes(withSupports(t, cuts+1, supports), inputs, outputs); slices.Max(classes) != 1 {
		t.Errorf("the classes are %v", classes)
	}
}
