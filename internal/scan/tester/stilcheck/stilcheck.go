// Package stilcheck lets tests hold a serial STIL file to two outside readers, kyupy and Semi-ATE-STIL.
package stilcheck

import (
	_ "embed" // For the script.
	"encoding/json"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/scan/tester"
)

//go:embed testdata/read_stil.py
var script string

type findings struct {
	Chains   [][]string // Each one's input, cells and inversions, and output.
	Patterns []pattern
}

// pattern has values by the name of their signal.
type pattern struct{ Load, Capture, Unload map[string]string }

// Check fails the test unless both readers accept the file at path, and kyupy finds the chains, cells and patterns of p in it.
//
// It skips the test unless FAULTLINE_STIL_PYTHON names a Python that has both. It does so under FAULTLINE_NO_SKIP
// too, since neither Debian nor the conda packages that CI installs from have them.
func Check(t testing.TB, path string, p *tester.Program) {
	t.Helper()
	found := read(t, path)
	if len(found.Chains) != len(p.Chains) || len(found.Patterns) != len(p.Patterns) {
		t.Fatalf("kyupy finds %d chains and %d patterns, not %d and %d", len(found.Chains), len(found.Patterns), len(p.Chains), len(p.Patterns))
	}
	for i, got := range found.Chains {
		if want := chainOf(p, p.Chains[i]); !slices.Equal(got, want) {
			t.Fatalf("kyupy finds chain %d to be %q, not %q", i, got, want)
		}
	}
	for i, got := range found.Patterns {
		want := patternOf(p, p.Patterns[i])
		if !maps.Equal(got.Load, want.Load) || !maps.Equal(got.Capture, want.Capture) || !maps.Equal(got.Unload, want.Unload) {
			t.Fatalf("kyupy finds pattern %d to be %v, not %v", i, got, want)
		}
	}
}

func read(t testing.TB, path string) (found findings) {
	t.Helper()
	python := os.Getenv("FAULTLINE_STIL_PYTHON")
	if python == "" {
		t.Skip("FAULTLINE_STIL_PYTHON names no Python with kyupy and Semi-ATE-STIL")
	}
	result := filepath.Join(t.TempDir(), "found.json")
	out, err := exec.CommandContext(t.Context(), python, "-c", script, path, result).CombinedOutput()
	if err != nil {
		t.Fatalf("reading %s: %v\n%s", path, err, out)
	}
	text, err := os.ReadFile(result)
	if err == nil {
		err = json.Unmarshal(text, &found)
	}
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func chainOf(p *tester.Program, c tester.Chain) []string {
	items, inverted := []string{p.Signals[c.In].Name}, false
	for _, cell := range append(slices.Clone(c.Cells), tester.Cell{Inverted: c.Inverted}) {
		if cell.Inverted != inverted {
			items = append(items, "!")
		}
		name := strings.ReplaceAll(cell.Name, ".SI", "") // kyupy drops a cell's pin and its hierarchy.
		items, inverted = append(items, name[strings.LastIndexByte(name, '.')+1:]), cell.Inverted
	}
	items[len(items)-1] = p.Signals[c.Out].Name
	return items
}

func patternOf(p *tester.Program, from tester.Pattern) pattern {
	to := pattern{map[string]string{}, map[string]string{}, map[string]string{}}
	for i, c := range p.Chains {
		to.Load[p.Signals[c.In].Name], to.Unload[p.Signals[c.Out].Name] = from.Load[i], from.Unload[i]
	}
	for i, value := range from.Capture {
		to.Capture[p.Signals[i].Name] = string(value)
	}
	return to
}
