package gen_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
)

func sequential(t *testing.T, seed uint64) ([]byte, gen.Traits) {
	t.Helper()
	var text bytes.Buffer
	traits, err := gen.Sequential(&text, seed, gen.AllTraits)
	if err != nil {
		t.Fatal(err)
	}
	return text.Bytes(), traits
}

func TestSequentialDesignsHaveTheirTraits(t *testing.T) {
	var seen gen.Traits
	for seed := range uint64(500) {
		text, traits := sequential(t, seed)
		seen |= traits
		n, err := parser.Load(t.Context(), []parser.Source{{Name: "top.v", Data: text}}, parser.Options{CutBlackBoxes: true, CutLoops: true})
		if err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, text)
		}
		some := func(is func(netlist.Cell) bool) bool { return slices.ContainsFunc(n.Cells(), is) }
		for trait, found := range map[gen.Traits]bool{
			gen.NoFlipFlops: !some(func(c netlist.Cell) bool { return c.Kind == netlist.FlipFlop }),
			gen.FallingEdge: some(func(c netlist.Cell) bool { return c.Kind == netlist.FlipFlop && c.ClockLow }),
			gen.BlackBox:    some(func(c netlist.Cell) bool { return c.Type == "box" && len(c.Outputs) == 1 }),
			gen.Loop:        some(func(c netlist.Cell) bool { return c.Type == netlist.LoopType }),
			gen.Latch | gen.LatchLoop | gen.LatchedClockGate:                some(func(c netlist.Cell) bool { return c.Kind == netlist.Latch }),
			gen.SafeBus | gen.FloatingBus | gen.FightingBus | gen.BusAtPort: len(n.Buses()) > 0,
		} {
			if found != (traits&trait != 0) {
				t.Fatalf("seed %d has traits %b, which is wrong about %b:\n%s", seed, traits, trait, text)
			}
		}
	}
	if seen != gen.AllTraits {
		t.Errorf("traits %b were never drawn", gen.AllTraits&^seen)
	}
}

func TestIcarusTakesSequentialDesigns(t *testing.T) {
	dir := t.TempDir()
	for seed := range uint64(40) {
		text, _ := sequential(t, seed)
		name := fmt.Sprintf("seed%d.v", seed)
		err := os.WriteFile(filepath.Join(dir, name), append(text, gen.BlackBoxModel...), 0o600)
		if err != nil {
			t.Fatal(err)
		}
		warnings := testenv.Run(t, dir, testenv.Tool(t, "iverilog"), "-g2005", "-Wimplicit", "-t", "null", name)
		if warnings != "" {
			t.Error(warnings)
		}
	}
}
