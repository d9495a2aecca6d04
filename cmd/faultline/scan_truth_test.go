package main

import (
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/internal/testkit/cycle"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
	"github.com/faultline-eda/faultline/plugin/api"
)

// These tests hold each fault of a report to a plain simulation of the files that were written.

func scanData(name string) string { return testenv.Root("cmd", "faultline", "testdata", "scan", name) }

// mappedDesign is a design with its library.
type mappedDesign struct{ source, library string }

func kinds() mappedDesign { return mappedDesign{scanData("kinds.v"), scanData("kinds.lib")} }

func mixed(t *testing.T) mappedDesign { return mappedDesign{scanData("mixed.v"), osu035(t, ".lib")} }

func (d mappedDesign) command(words ...string) []string {
	return slices.Concat(words, []string{d.source, "--liberty", d.library, "--cut-blackboxes"})
}

// chipIn returns the design that a run wrote into a folder.
func (d mappedDesign) chipIn(dir string) mappedDesign {
	return mappedDesign{filepath.Join(dir, "chip", "chip.v"), d.library}
}

func (d mappedDesign) load(t *testing.T) *netlist.Netlist {
	t.Helper()
	n, err := parser.Load(t.Context(), []parser.Source{{Name: d.source}}, parser.Options{Liberty: []parser.Source{{Name: d.library}}, CutBlackBoxes: true})
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func programIn(t *testing.T, dir string) *tester.Program {
	t.Helper()
	p, err := tester.ReadSTIL("patterns.stil", textOf(t, dir, "patterns.stil"))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// inChip finds a fault of a source in a chip, by its cell's names for it. A port's is behind its multiplexer, if it has one.
func inChip(t *testing.T, source, chip *netlist.Netlist, f fault.Fault) fault.Fault {
	t.Helper()
	site, inCell := source.Site(f.Net)
	for net := range netlist.Net(chip.NumNets()) {
		other, ok := chip.Site(net)
		if inCell && ok && other.Instance == site.Instance && other.Out == site.Out {
			if f.Pin != fault.NoPin {
				f.Pin = int32(slices.Index(other.Pins, site.Pins[f.Pin]))
			}
			f.Net = net
			return f
		}
	}
	name := source.NetName(f.Net)
	isPort := slices.ContainsFunc(source.Ports(), func(p netlist.Port) bool { return !p.Output && slices.Contains(p.Bits, f.Net) })
	_, isSelfTest := chip.Find("selftest")
	mux, hasMux := chip.Find(names.Identifier(name) + "_test")
	net, ok := chip.Find(name)
	if isPort && isSelfTest && hasMux && chip.Kind(mux) != netlist.Xor {
		net = mux
	}
	if !ok || inCell {
		t.Fatalf("the chip has no place for %s", f.Name(source))
	}
	f.Net = net
	return f
}

// wantTrueCoverage returns how many faults are left undecided. run gives the lanes that fail.
func wantTrueCoverage(t *testing.T, source, chip *netlist.Netlist, claimed []api.GradedFault, run func(...fault.Fault) (uint64, bool)) (undecided int) {
	t.Helper()
	if failed, fought := run(); failed != 0 || fought {
		t.Fatalf("a good chip fails in lanes %x; drivers fought: %v", failed, fought)
	}
	for i, f := range fault.StuckAt(source) {
		failed, _ := run(inChip(t, source, chip, f))
		switch c := claimed[i]; {
		case c.Fault != f.Name(source):
			t.Fatalf("fault %d is %s, not %s", i, c.Fault, f.Name(source))
		case c.Status == "undecided":
			undecided++
		case c.Status == "detected" && failed != cycle.AllLanes, c.Status != "detected" && failed != 0:
			t.Errorf("%s is %s (%s), but fails in lanes %x", c.Fault, c.Status, c.Reason, failed)
		}
	}
	return undecided
}

func wantTrueScan(t *testing.T, d mappedDesign, flags ...string) (r *api.ScanResult, dir string) {
	t.Helper()
	dir = t.TempDir()
	r = resultOf[api.ScanResult](t, append(d.command("scan", "-o", dir), flags...)...)
	chip, program := d.chipIn(dir).load(t), programIn(t, dir)
	undecided := wantTrueCoverage(t, d.load(t), chip, r.Faults, func(faults ...fault.Fault) (uint64, bool) { return cycle.RunScan(chip, program, 1, faults...) })
	if undecided != r.Coverage.Undecided || program.Cycles() != r.Cycles {
		t.Errorf("%d faults are undecided in %d cycles, but the report has %d and %d", undecided, program.Cycles(), r.Coverage.Undecided, r.Cycles)
	}
	return r, dir
}

func wantTrueSelfTest(t *testing.T, d mappedDesign) *api.SelfTestResult {
	t.Helper()
	dir := t.TempDir()
	r := resultOf[api.SelfTestResult](t, d.command("selftest", "--length", "48", "-o", dir)...)
	chip := d.chipIn(dir).load(t)
	cycles, _ := strconv.Atoi(r.Cycles)
	wantTrueCoverage(t, d.load(t), chip, r.Faults, func(faults ...fault.Fault) (uint64, bool) {
		return cycle.RunSelfTest(chip, r.Clock, r.Start, r.AddedOutputs[0], r.AddedOutputs[1], cycles, 1, faults...)
	})
	return r
}

func wantOnlyLost(t *testing.T, chip api.TestChip, reasons ...string) {
	t.Helper()
	total := 0
	for reason, count := range chip.Lost {
		total += count
		if !slices.Contains(reasons, reason) {
			t.Errorf("%d faults are lost to %s", count, reason)
		}
	}
	if c := chip.Coverage; total != c.Faults-c.Detected-c.Redundant-c.Constrained {
		t.Errorf("the reasons %v do not account for %+v", chip.Lost, c.Counts)
	}
}

func TestWrittenChipsHaveTheirClaimedCoverage(t *testing.T) {
	for name, design := range map[string]func(*testing.T) mappedDesign{"kinds": func(*testing.T) mappedDesign { return kinds() }, "mixed": mixed} {
		lost := map[string][]string{"kinds": {"bus", "clock_gate", "latch", "shifting"}, "mixed": {"black_box"}}[name]
		t.Run(name+"/scan", func(t *testing.T) {
			t.Parallel()
			for _, chains := range []string{"1", "3"} {
				r, _ := wantTrueScan(t, design(t), "--chains", chains)
				wantOnlyLost(t, r.TestChip, lost...)
			}
		})
		t.Run(name+"/selftest", func(t *testing.T) {
			t.Parallel()
			wantOnlyLost(t, wantTrueSelfTest(t, design(t)).TestChip, append(lost, "patterns")...)
		})
	}
}

// The chip's own test hardware is then a part of the source, with faults that garble its chains.
func TestExistingChainsHaveTheirClaimedCoverage(t *testing.T) {
	for _, d := range []mappedDesign{kinds(), mixed(t)} {
		dir := t.TempDir()
		inserted := resultOf[api.ScanResult](t, d.command("scan", "--chains", "1", "-o", dir)...)
		traced, _ := wantTrueScan(t, d.chipIn(dir), "--existing", "--scan-enable", "scan_enable", "--hold", "test_mode=1")
		if len(traced.Chains) != 1 || !slices.Equal(traced.Chains[0].Cells, inserted.Chains[0].Cells) || len(traced.TieOffs) > 0 {
			t.Errorf("traced %+v, but inserted %+v", traced.Chains, inserted.Chains)
		}
	}
}
