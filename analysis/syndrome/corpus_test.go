//go:build corpus

package syndrome_test

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/parser"
)

func TestCorpusAgreesWithPlainSyndrome(t *testing.T) {
	const maxInputs, maxWork = 24, 1e10 // Inputs, and patterns × gates: past that, the textbook program takes hours.
	check := plainSyndrome(t)
	paths, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "corpus"), "*", "*.blif"))
	notFlat := regexp.MustCompile(`(?m)^\.(subckt|gate|latch)`)
	checked := 0
	for _, path := range paths {
		text, _ := os.ReadFile(path)
		n, err := parser.LoadFile(path)
		if err != nil || notFlat.Match(text) || n.NumInputs() > maxInputs || float64(n.NumGates()<<n.NumInputs()) > maxWork {
			continue
		}
		t.Run(filepath.Base(filepath.Dir(path))+"/"+filepath.Base(path), func(t *testing.T) { check(t, path) })
		checked++
	}
	if checked == 0 {
		t.Error("no netlist was checked")
	}
}
