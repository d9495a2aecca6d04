package job

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/faultline-eda/faultline/dft/repair"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/scan"
	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// The defaults of a self-test: its patterns under one method, and the inputs of a cone under the other.
const (
	defaultSelfTestLength = 1024
	defaultMaxSupport     = 20
)

const lfsrMethod, syndromeMethod = "lfsr", "syndrome"

// selfTest is a proved chip that tests itself.
type selfTest struct {
	chip   *testChip
	bench  tester.SelfTest
	result *api.SelfTestResult
}

// SelfTest makes a chip that tests itself.
func SelfTest(ctx context.Context, req *api.SelfTestRequest, progress Progress) (*api.SelfTestResult, error) {
	if err := checkSelfTestRequest(req); err != nil {
		return nil, err
	}
	r, err := startKeeping(ctx, "selftest", req.Design, req.Limits, progress, true)
	if err != nil {
		return nil, err
	}
	defer r.close()
	folder, err := r.testFolder(req.Out)
	if err != nil {
		return nil, err
	}
	if r.chip.Top.Opaque != "" {
		return nil, usagef("the module %q has no body, so there is nothing to test", r.n.Name())
	}
	clock, err := r.clockPort(req.Clock)
	if err != nil {
		return nil, err
	}
	r.dropHazardWarnings()
	method := r.byLFSR
	if req.Method == syndromeMethod {
		method = r.bySyndromes
	}
	r.enter("planning the test")
	t, err := build(r, "a chip whose good response is known", "raise --timeout, or lower --effort, --length or --max-support",
		func() (*selfTest, error) { return method(req, clock) })
	if err != nil {
		return nil, err
	}
	return t.result, folder.write(t.chip, t.result, &t.result.Files, map[string]func(io.Writer) error{
		testbenchFile: func(w io.Writer) error { return tester.WriteSelfTestbench(w, t.bench) },
	})
}

func checkSelfTestRequest(req *api.SelfTestRequest) error {
	switch isCounted := req.Method == syndromeMethod; {
	case !isCounted && req.Method != "" && req.Method != lfsrMethod:
		return usagef("--method: there is no method %q", req.Method).WithHint("choose %s or %s", lfsrMethod, syndromeMethod)
	case len(req.Only) > 0 || len(req.Hold) > 0:
		return usagef("a self-test is of a whole chip, and ignores its inputs, so it does not go with --only or --hold")
	case req.Length < 0 || req.Effort < 0:
		return usagef("--length and --effort cannot be negative")
	case isCounted && (req.Length != 0 || req.Effort != 0 || len(req.DontTouch) > 0):
		return usagef("--length, --effort and --dont-touch are for --method %s", lfsrMethod).WithHint("--max-support sets the length of this one")
	case !isCounted && req.MaxSupport != 0:
		return usagef("--max-support is for --method %s", syndromeMethod)
	}
	return checkMaxSupport(req.MaxSupport)
}

func (r *run) byLFSR(req *api.SelfTestRequest, clock netlist.Net) (*selfTest, error) {
	untouched, err := edit.Matching(r.n, "--dont-touch", req.DontTouch)
	if err != nil {
		return nil, err
	}
	s, err := scan.SelfTest(r.ctx, r.n, scan.SelfTestOptions{
		Limits: r.scanLimits(req.Effort), Library: r.chip, Hazards: r.hazards, Clock: clock, Patterns: cmp.Or(req.Length, defaultSelfTestLength), DontTouch: untouched,
	})
	if err != nil {
		return nil, err
	}
	r.header.Complete = s.Complete
	t, err := r.proveSelfTest(lfsrMethod, s.Design, s.Coverage, s.Clock, s.Start, s.Plan.Clocks())
	if err != nil {
		return nil, err
	}
	t.result.LFSRTest = &api.LFSRTest{
		Patterns: s.Plan.Patterns, Chains: len(s.Model.Chains), ScanCells: s.Cells(), Signature: fmt.Sprintf("%0*x", s.Plan.Signature.Width/4, s.Signature),
		ControlPoints: s.ControlPoints, ObservationPoints: s.ObservationPoints,
	}
	return t, nil
}

func (r *run) bySyndromes(req *api.SelfTestRequest, clock netlist.Net) (*selfTest, error) {
	maxSupport := cmp.Or(req.MaxSupport, defaultMaxSupport)
	fixed, err := repair.Repair(r.ctx, r.n, r.repairOptions(DefaultControls, maxSupport))
	if err != nil {
		return nil, err
	}
	c, err := scan.CountingSelfTest(r.ctx, fixed, clock, r.scanLimits(0))
	if err != nil {
		return nil, err
	}
	r.header.Complete = fixed.Complete
	t, err := r.proveSelfTest(syndromeMethod, c.Design, c.Coverage, c.Hardware.Clock, c.Hardware.Start, c.Hardware.Clocks)
	if err != nil {
		return nil, err
	}
	t.result.SyndromeTest = &api.SyndromeTest{
		Cones:    describeCones(fixed, c.Plan, maxSupport, len(c.Schedule.Passes)),
		Controls: len(fixed.Controls), Taps: len(fixed.Taps), Lanes: len(c.Schedule.Lanes), Price: priceOf(t.result), WithLFSR: r.offerLFSR(clock),
	}
	t.result.Clocks = t.result.Cycles
	return t, nil
}

// offerLFSR prices the other method. It is nil if that cannot be done in the time left.
func (r *run) offerLFSR(clock netlist.Net) *api.SelfTestPrice {
	return aside(r, func(r *run) *api.SelfTestPrice {
		t, err := r.byLFSR(&api.SelfTestRequest{}, clock)
		if err != nil || !t.result.Complete {
			return nil
		}
		return new(priceOf(t.result))
	})
}

func priceOf(r *api.SelfTestResult) api.SelfTestPrice {
	return api.SelfTestPrice{Added: r.LeftOut[addedHardware], Area: r.Area, Cycles: r.Cycles, Coverage: r.Coverage.Counts}
}

// proveSelfTest writes and proves a design whose last two outputs are done and pass.
func (r *run) proveSelfTest(method string, d *scan.Design, coverage *scan.Coverage, clock, start edit.ID, cycles int) (*selfTest, error) {
	chip, err := r.makeTestChip(d.Edits, d.Ties)
	if err != nil {
		return nil, err
	}
	signals, inputs := scan.Signals(chip.netlist), scan.InputSignals(d.Edits)
	bench := tester.SelfTest{
		Design: chip.netlist.Name(), Ports: chip.testerPorts(), Signals: signals, Held: map[int]bool{},
		Clock: slices.Index(inputs, clock), Start: slices.Index(inputs, start), Done: len(signals) - 2, Pass: len(signals) - 1, Cycles: cycles,
	}
	for port, level := range edit.Supplies(d.Source) {
		bench.Held[slices.Index(inputs, port)] = level
	}
	result := &api.SelfTestResult{
		Method: method, Clock: signals[bench.Clock].Name, Start: signals[bench.Start].Name, Cycles: strconv.Itoa(cycles), TestChip: r.describeTestChip(d, chip, coverage),
	}
	result.Header = r.header
	return &selfTest{chip, bench, result}, nil
}
