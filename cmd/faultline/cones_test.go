package main

import (
	"bytes"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/testkit/cycle"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
	"github.com/faultline-eda/faultline/plugin/api"
)

// countPass returns the ones at an output of a chip in one pass. Its other inputs and its states are random.
func countPass(chip *netlist.Netlist, r *api.RepairResult, pass api.ConeCount, faults ...fault.Fault) (ones int) {
	random, inputs := rand.New(rand.NewPCG(1, 2)), make([]uint64, chip.NumInputs())
	output, lines, names := slices.Index(chip.OutputNames(), pass.Output), 1+r.Classes, chip.InputNames()
	for first := 0; first < 1<<r.SourceBits; first += 64 {
		for i := range inputs {
			added := slices.Index(r.AddedInputs, names[i])
			switch isNormal := pass.Normal != nil && added%lines == *pass.Normal; {
			case added < 0:
				inputs[i] = random.Uint64()
			case added < 2*lines && isNormal == (added < lines):
				inputs[i] = cycle.AllLanes
			default:
				inputs[i] = 0
				for lane := 0; added >= 2*lines && lane < 64; lane++ {
					inputs[i] |= uint64((first+lane)>>(added-2*lines)&1) << lane
				}
			}
		}
		ones += bits.OnesCount64(naive.Simulate(chip, inputs, faults...)[output] & (cycle.AllLanes >> max(64-1<<r.SourceBits, 0)))
	}
	return ones
}

func loadChip(t *testing.T, dir string, libraries ...parser.Source) *netlist.Netlist {
	t.Helper()
	n, err := parser.Load(t.Context(), []parser.Source{{Name: filepath.Join(dir, "chip", "chip.v")}}, parser.Options{Liberty: libraries, CutBlackBoxes: true, CutLoops: true})
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func wantReportedCounts(t *testing.T, chip *netlist.Netlist, r *api.RepairResult) {
	t.Helper()
	for _, pass := range r.Counts {
		if got := strconv.Itoa(countPass(chip, r, pass)); pass.Ones != nil && got != *pass.Ones {
			t.Errorf("%s has %s ones, not %s", pass.Output, got, *pass.Ones)
		}
	}
	if r.Passes != len(r.Counts) || r.Clocks != strconv.Itoa(r.Passes<<r.SourceBits) || r.Cuts != len(r.CutNets) {
		t.Errorf("%+v has %d counts", r.Cones, len(r.Counts))
	}
}

func TestCutConesAreNarrowAndTestable(t *testing.T) {
	for _, source := range []string{example("alu.v"), example("ttl", "74381.blif"), blifFile(t, gen.Multiplier(5))} {
		dir := t.TempDir()
		r := resultOf[api.RepairResult](t, "repair", source, "--max-support", "6", "-o", dir)
		view := resultOf[api.SyndromeResult](t, "syndrome", filepath.Join(dir, "test_view.blif"))
		isWide := slices.ContainsFunc(view.Outputs, func(o api.SyndromeOutput) bool { return o.SupportSize > 6 })
		if isWide || view.Summary.Untestable+view.Summary.Undecided > 0 || r.Cuts == 0 || r.SourceBits > 8 || !r.Verified {
			t.Errorf("%s: %+v leave %+v", source, r.Cones, view.Summary)
		}
		wantReportedCounts(t, loadChip(t, dir), r)
		succeed(t, "repair", source, "--controls", "0", "-o", dir)
		if _, err := os.Stat(filepath.Join(dir, "test_view.blif")); err == nil {
			t.Error("the view of the earlier run stayed")
		}
	}
}

func TestABCProvesACutNetwork(t *testing.T) {
	dir, source := t.TempDir(), example("ttl", "74381.blif")
	r := resultOf[api.RepairResult](t, "repair", source, "--max-support", "7", "-o", dir)
	for _, file := range []string{"network.blif", filepath.Join("chip", "chip.v")} {
		args := []string{"convert", filepath.Join(dir, file), "-o", filepath.Join(dir, "tied.blif")}
		for name, level := range r.TieOffs {
			args = append(args, "--hold", fmt.Sprint(name, "=", level))
		}
		for _, name := range resultOf[api.StatsResult](t, "stats", source).Outputs {
			args = append(args, "--only", name)
		}
		succeed(t, args...)
		wantWords(t, testenv.ABC(t, dir, "cec "+source+" tied.blif"), "are equivalent")
	}
	testenv.Run(t, dir, testenv.Tool(t, "iverilog"), "-o", "sim", "network.v")
}

func TestCutChipsInCellsCountAsReported(t *testing.T) {
	for _, d := range []mappedDesign{mixed(t), {example("scan", "counter.v"), example("chip", "cells.lib")}} {
		dir := t.TempDir()
		r := resultOf[api.RepairResult](t, d.command("repair", "--max-support", "4", "-o", dir)...)
		wantReportedCounts(t, d.chipIn(dir).load(t), r)
		if r.Area.Result <= r.Area.Source {
			t.Errorf("the area is %+v", r.Area)
		}
	}
}

// changesNormalUse reports whether a fault is seen to change an output or a pin of the source, while the controller rests.
func changesNormalUse(chip *netlist.Netlist, f fault.Fault) bool {
	isAdded := func(name string) bool { return strings.HasPrefix(name, "selftest") }
	random, inputs := rand.New(rand.NewPCG(1, 2)), make([]uint64, chip.NumInputs())
	for range 8 {
		for i := range inputs {
			switch name := chip.NetName(netlist.Net(i)); {
			case !isAdded(name):
				inputs[i] = random.Uint64()
			case strings.HasSuffix(name, "_normal"):
				inputs[i] = cycle.AllLanes
			}
		}
		good, bad := naive.Simulate(chip, inputs), naive.Simulate(chip, inputs, f)
		for i, o := range chip.Outputs() {
			if good[i] != bad[i] && !isAdded(o.Name) {
				return true
			}
		}
	}
	return false
}

func TestEveryHarmfulFaultFailsASyndromeSelfTest(t *testing.T) {
	t.Parallel()
	d := mixed(t)
	for name, flags := range map[string][]string{"cells": d.command(), "gates": {blifFile(t, gen.Multiplier(3))}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			r := resultOf[api.SelfTestResult](t, append([]string{"selftest", "--method", "syndrome", "--max-support", "4", "-o", dir}, flags...)...)
			chip, harmful := loadChip(t, dir, parser.Source{Name: d.library}), 0
			cycles, _ := strconv.Atoi(r.Cycles)
			run := func(faults ...fault.Fault) (uint64, bool) {
				return cycle.RunSelfTest(chip, r.Clock, r.Start, r.AddedOutputs[0], r.AddedOutputs[1], cycles, 1, faults...)
			}
			if failed, _ := run(); failed != 0 || r.Cuts == 0 || r.Lanes < 2 {
				t.Fatalf("a good chip with %d cuts and %d lanes fails in %x", r.Cuts, r.Lanes, failed)
			}
			for _, f := range fault.StuckAt(chip) {
				// The normal-use side of the cell at an input is not covered, nor its line.
				net := chip.NetName(f.Net)
				if int(f.Net) < chip.NumInputs() || strings.Contains(net, "_test") || strings.HasPrefix(net, "selftest_n") || !changesNormalUse(chip, f) {
					continue
				}
				harmful++
				if failed, _ := run(f); failed != cycle.AllLanes {
					t.Errorf("%s changes normal use, and passes", f.Name(chip))
				}
			}
			if harmful < r.Coverage.Detected/2 {
				t.Errorf("only %d faults were harmful, of %d that are detected", harmful, r.Coverage.Detected)
			}
		})
	}
}

func TestSyndromeSelfTestOnTheLibrarysModels(t *testing.T) {
	t.Parallel()
	dir, models := t.TempDir(), []string{osu035(t, ".v"), scanData("memory.v")}
	r := resultOf[api.SelfTestResult](t, mixed(t).command("selftest", "--method", "syndrome", "--max-support", "5", "-o", dir)...)
	wantGoodChipToPass(t, dir, models...)
	wantOnlyLost(t, r.TestChip, "flip_flop", "latch", "black_box")
	eachStuckPin(t, dir, r.Faults, 9, func(name, faulty string) {
		if _, passed := runOnPorts(t, dir, faulty, models...); passed {
			t.Errorf("a chip with %s passes", name)
		}
	})
	if other := resultOf[api.SelfTestResult](t, mixed(t).command("selftest")...); r.WithLFSR.Cycles != other.Cycles || *r.WithLFSR.Area != *other.Area || r.Price.Cycles != r.Cycles {
		t.Errorf("the prices are %+v and %+v", r.Price, r.WithLFSR)
	}
}

func TestRandomDesignsPassTheirSyndromeSelfTest(t *testing.T) {
	t.Parallel()
	box, built := tempFile(t, "box.v", gen.BlackBoxModel), 0
	for seed := range uint64(25) {
		var text bytes.Buffer
		if _, err := gen.Sequential(&text, seed, gen.AllTraits); err != nil {
			t.Fatal(err)
		}
		dir, source := t.TempDir(), tempFile(t, fmt.Sprint("seed", seed, ".v"), text.String())
		flags := []string{source, "--cut-blackboxes", "--cut-loops", "--max-support", fmt.Sprint(4 + seed%3), "-o", dir}
		o := faultline(t, append([]string{"selftest", "--method", "syndrome"}, flags...)...)
		if o.code == exitBadInput && strings.Contains(o.stderr, "two drivers") {
			continue
		}
		if o.code != 0 {
			t.Fatalf("seed %d: %s", seed, o.stderr)
		}
		built++
		wantGoodChipToPass(t, dir, filepath.Join(dir, "chip", "cells.v"), box)
		r := resultOf[api.RepairResult](t, append([]string{"repair"}, flags...)...)
		wantReportedCounts(t, loadChip(t, dir), r)
	}
	if built < 12 {
		t.Errorf("only %d designs got a test", built)
	}
}

func TestBadRequestsForCuts(t *testing.T) {
	for flags, words := range map[string]string{
		"repair --max-support 1":                    "from 2 to",
		"repair --max-support 0":                    "--max-support",
		"repair --max-support 99":                   "from 2 to",
		"selftest --max-support 8":                  "--method syndrome",
		"selftest --method syndrome --length 8":     "--method lfsr",
		"selftest --method syndrome --dont-touch a": "--method lfsr",
	} {
		fail(t, exitBadInput, append(strings.Fields(flags), example("alu.v")), words)
	}
	fail(t, exitBadInput, kinds().command("selftest", "--method", "syndrome"), "kinds.v:", "two drivers", "lfsr")
}
