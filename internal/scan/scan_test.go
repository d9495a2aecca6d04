package scan

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/scan/bist"
	"github.com/faultline-eda/faultline/internal/testkit/cycle"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
)

var seeds = flag.Uint64("seeds", 60, "how many random designs each property is tried on")

// rareSeeds are always tried: a clock that a fault lets into the data, a gated clock that leaves the chip, a latch that a fault lets race,
// a bus that a broken chain leaves floating, a race while shifting, a garbled chain that passes its own test, and a race that fails only one way.
var rareSeeds = []uint64{345, 361, 371, 57, 135, 314, 1251}

type noLibrary struct{}

func (noLibrary) ScanVersion(int) (ok, inverted bool) { return false, false }

func (noLibrary) HasInput(int, string) bool { return false }

func load(t *testing.T, text string) (*netlist.Netlist, []faultset.Hazard) {
	t.Helper()
	n, err := parser.Load(t.Context(), []parser.Source{{Name: "top.v", Data: []byte(text)}}, parser.Options{CutBlackBoxes: true, CutLoops: true})
	if err != nil {
		t.Fatal(err)
	}
	hazards, err := faultset.Hazards(t.Context(), n, 1)
	if err != nil {
		t.Fatal(err)
	}
	return n, hazards
}

// eachDesign runs a test on so many of the random designs.
func eachDesign(t *testing.T, count uint64, test func(t *testing.T, seed uint64, n *netlist.Netlist, hazards []faultset.Hazard)) {
	chosen := slices.Clone(rareSeeds)
	for seed := range count {
		chosen = append(chosen, seed)
	}
	for _, seed := range chosen {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			var text bytes.Buffer
			if _, err := gen.Sequential(&text, seed, gen.AllTraits); err != nil {
				t.Fatal(err)
			}
			n, hazards := load(t, text.String())
			test(t, seed, n, hazards)
			if t.Failed() {
				t.Log(text.String())
			}
		})
	}
}

// agree holds a coverage to a simulation, which returns the lanes that fail. Each lane powers up in another state.
func agree(t *testing.T, c *Coverage, placed []fault.Fault, run func(faults ...fault.Fault) (failed uint64, fought bool)) {
	t.Helper()
	failed, fought := run()
	if failed != 0 || fought {
		t.Fatalf("a good chip fails in lanes %x; drivers fought: %v", failed, fought)
	}
	for i, status := range c.Status {
		failed, _ := run(placed[i])
		isOpen := status == faultset.Undecided || status == faultset.OnBus
		if status == faultset.Detected && failed != cycle.AllLanes || status != faultset.Detected && !isOpen && failed != 0 {
			t.Errorf("%s is %v (%s), but fails in lanes %x", c.Name(i), status, c.Reasons[i], failed)
		}
		if isMissed := isOpen || status == faultset.Escaped; isMissed && c.Reasons[i] == "" {
			t.Errorf("%s is %v for no reason", c.Name(i), status)
		}
	}
}

func agreeOnScan(t *testing.T, d *Design, given *sim.Vectors, seed uint64) *Test {
	t.Helper()
	test, err := d.Test(t.Context(), given, seed, Limits{Effort: 1, Jobs: 1})
	if err != nil {
		t.Fatal(err)
	}
	agree(t, test.Coverage, test.placed, func(faults ...fault.Fault) (uint64, bool) {
		return cycle.RunScan(d.Model.Netlist, test.Program, seed, faults...)
	})
	return test
}

func insert(t *testing.T, n *netlist.Netlist, opt Options) *Design {
	t.Helper()
	opt.Library, opt.Clock = noLibrary{}, netlist.None
	d, err := Insert(n, opt)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestScanCoverageIsTrue(t *testing.T) {
	eachDesign(t, *seeds, func(t *testing.T, seed uint64, n *netlist.Netlist, hazards []faultset.Hazard) {
		cells := insert(t, n, Options{Hazards: hazards}).Cells()
		agreeOnScan(t, insert(t, n, Options{Hazards: hazards, Chains: min(int(seed%4), cells)}), nil, seed)
	})
}

func TestCellsThatAreLeftOutAreMasked(t *testing.T) {
	eachDesign(t, *seeds, func(t *testing.T, seed uint64, n *netlist.Netlist, hazards []faultset.Hazard) {
		skipped, random := map[int]bool{}, rand.New(rand.NewPCG(seed, 0))
		for k, cell := range n.Cells() {
			skipped[k] = cell.Type != netlist.LoopType && random.IntN(4) == 0
		}
		agreeOnScan(t, insert(t, n, Options{Hazards: hazards, DontScan: skipped}), nil, seed)
	})
}

// Given vectors must lose nothing on their way through the chains, other than what is said to be at a violation.
func TestGivenVectorsKeepTheirCoverage(t *testing.T) {
	eachDesign(t, *seeds, func(t *testing.T, seed uint64, n *netlist.Netlist, hazards []faultset.Hazard) {
		given, random := sim.NewVectors(n.NumInputs()), rand.New(rand.NewPCG(seed, 0))
		for range 6 {
			row := make([]bool, n.NumInputs())
			for i := range row {
				row[i] = random.IntN(2) == 0
			}
			given.Append(row)
		}
		test := agreeOnScan(t, insert(t, n, Options{Hazards: hazards, Fixed: true}), given, seed)
		parallel := faultset.Of(n, faultset.Stuck, fault.StuckAt(n), nil)
		if _, err := parallel.Grade(t.Context(), given, 0, sim.Options{}); err != nil {
			t.Fatal(err)
		}
		for i, status := range parallel.Status {
			if status == faultset.Detected && test.Reasons[i] == byPatterns && len(test.design.sets) == 0 {
				t.Errorf("%s is detected in the full-scan view, and not through the chains", parallel.Name(i))
			}
		}
	})
}

// A chip of ours, with all its gates taken as the source's, stands for one that another tool stitched.
func TestExistingChainsAreTracedAndGraded(t *testing.T) {
	eachDesign(t, *seeds, func(t *testing.T, seed uint64, n *netlist.Netlist, hazards []faultset.Hazard) {
		stitched := insert(t, n, Options{Hazards: hazards})
		if stitched.Cells() > 1 && seed%2 == 0 {
			stitched = insert(t, n, Options{Hazards: hazards, Chains: 1})
		}
		chip := stitched.Model.Netlist
		mode, _ := chip.Find("test_mode")
		enable, _ := chip.Find("scan_enable")
		d, err := Existing(chip, enable, map[netlist.Net]bool{mode: true})
		if err != nil {
			if stitched.Cells() > 1 {
				t.Fatal(err)
			}
			return
		}
		if d.Cells() < stitched.Cells()-len(stitched.Edits.AddedCells()) {
			t.Errorf("%d of %d cells were traced", d.Cells(), stitched.Cells())
		}
		agreeOnScan(t, d, nil, seed)
	})
}

func agreeOnSelfTest(t *testing.T, n *netlist.Netlist, opt SelfTestOptions, seed uint64) *SelfTested {
	t.Helper()
	opt.Library, opt.Clock, opt.Jobs, opt.Effort = noLibrary{}, netlist.None, 1, 1
	s, err := SelfTest(t.Context(), n, opt)
	if err != nil {
		t.Fatal(err)
	}
	chip, nets := s.Edits.Whole()
	placed := (&Design{nets: nets, behind: s.behind}).place(s.Singles)
	agree(t, s.Coverage, placed, func(faults ...fault.Fault) (uint64, bool) {
		return cycle.RunSelfTest(chip, s.Edits.Gates[s.Clock].Name, "selftest", "selftest_done", "selftest_pass", s.Plan.Clocks(), seed, faults...)
	})
	return s
}

func TestSelfTestCoverageIsTrue(t *testing.T) {
	eachDesign(t, *seeds/3, func(t *testing.T, seed uint64, n *netlist.Netlist, hazards []faultset.Hazard) {
		agreeOnSelfTest(t, n, SelfTestOptions{Hazards: hazards, Patterns: []int{1, 20, 66}[seed%3]}, seed)
	})
}

// With three stages, about one fault in eight aliases.
func TestAliasingIsComputed(t *testing.T) {
	aliased := 0
	for seed := range *seeds / 10 {
		var text bytes.Buffer
		if _, err := gen.Sequential(&text, seed+1000, gen.AllTraits); err != nil {
			t.Fatal(err)
		}
		n, hazards := load(t, text.String())
		s := agreeOnSelfTest(t, n, SelfTestOptions{Hazards: hazards, Patterns: 24, Signature: bist.Register{Width: 3, Taps: 0b011}}, seed)
		for _, reason := range s.Reasons {
			if reason == byAliasing {
				aliased++
			}
		}
	}
	if aliased < 20 {
		t.Errorf("only %d faults aliased, which shows little", aliased)
	}
}

// dueContext has no time left to share out, and yet does not end.
type dueContext struct{ context.Context }

func (dueContext) Deadline() (time.Time, bool) { return time.Now(), true }

func TestVectorsAreGradedAfterTheSearchRunsOutOfTime(t *testing.T) {
	n, _ := load(t, `module top(input clk, rst, a, b, output reg q, output y);
  always @(posedge clk or posedge rst) if (rst) q <= 0; else q <= a ^ q;
  assign y = a | b;
endmodule`)
	test, err := insert(t, n, Options{}).Test(dueContext{t.Context()}, nil, 0, Limits{})
	if err != nil {
		t.Fatal(err)
	}
	inCapture := 0
	for i, status := range test.Status {
		if status == faultset.Detected && test.Reasons[i] != ByChainTest {
			inCapture++
		}
	}
	if test.Complete || inCapture == 0 || !slices.Contains(test.Reasons, byTime) {
		t.Errorf("complete: %v; the vectors detect %d faults, and the reasons are %q", test.Complete, inCapture, test.Reasons)
	}
}
