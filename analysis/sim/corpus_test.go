//go:build corpus

package sim_test

import (
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/parser"
)

func TestISCAS85AgreesWithNaive(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "corpus", "iscas85"), "*.bench"))
	for _, path := range paths {
		n, err := parser.LoadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		r := rand.New(rand.NewPCG(1, 1))
		vs, faults := randomVectors(r, n.NumInputs(), 300, 0.5), someFaults(r, n)
		got, err := sim.Grade(t.Context(), n, faults, vs, sim.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for i, f := range faults {
			if want := naiveFirst(n, vs, nil, f); got.First[i] != want {
				t.Fatalf("%s: %s is first detected by %d, want %d", n.Name(), f.Name(n), got.First[i], want)
			}
		}
	}
}
