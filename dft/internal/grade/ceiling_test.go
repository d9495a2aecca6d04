//go:build corpus

package grade

import "testing"

// A ceiling is what a structure gives under every combination of its inputs.
func TestCeilings(t *testing.T) {
	golden := goldenDiagnosis(t)
	for name, key := range map[string]string{"geetha": "published_structure_ceiling", "esop-diag": "esop_diag_ceiling"} {
		means := map[string]percents{}
		for function := range golden.at("functions") {
			w := benchmark(t, golden.at("functions", function), name, false)
			w.Vectors = everyCombination(w.Netlist.NumInputs())
			for class, got := range classes(t, w) {
				means[class] = means[class].plus(got, 0.1)
			}
		}
		for class, p := range means {
			checkPercents(t, key+" "+class, golden.at("strict_averages", key, class), p.identified, p.strict)
		}
	}
}

func everyCombination(inputs int) [][]bool {
	rows := make([][]bool, 1<<inputs)
	for pattern := range rows {
		rows[pattern] = make([]bool, inputs)
		for i := range inputs {
			rows[pattern][i] = pattern>>i&1 == 1
		}
	}
	return rows
}
