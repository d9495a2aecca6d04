package job

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/scan"
	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/plugin/api"
)

// DefaultSelfTestLength is how many patterns a self-test has unless the request says.
const DefaultSelfTestLength = 1024

const lfsrMethod = "lfsr"

// SelfTest makes a chip that tests itself.
func SelfTest(ctx context.Context, req *api.SelfTestRequest, progress Progress) (*api.SelfTestResult, error) {
	switch {
	case req.Method != "" && req.Method != lfsrMethod:
		return nil, usagef("--method: there is no method %q", req.Method).WithHint("this version has %s", lfsrMethod)
	case len(req.Only) > 0 || len(req.Hold) > 0:
		return nil, usagef("a self-test is of a whole chip, and ignores its inputs, so it does not go with --only or --hold")
	case req.Length < 0 || req.Effort < 0:
		return nil, usagef("--length and --effort cannot be negative")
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
	t, chip, err := r.selfTested(req)
	if err != nil {
		return nil, r.outOfTime(err, "a chip whose signature is known", "raise --timeout, or lower --effort or --length")
	}
	r.header.Complete = t.Complete
	bench := selfTestbench(t, chip)
	result := &api.SelfTestResult{
		Method: lfsrMethod, Clock: bench.Signals[bench.Clock].Name, Start: bench.Signals[bench.Start].Name, Cycles: strconv.Itoa(bench.Cycles),
		Patterns: t.Plan.Patterns, Chains: len(t.Model.Chains), ScanCells: t.Cells(), Signature: fmt.Sprintf("%0*x", t.Plan.Signature.Width/4, t.Signature),
		ControlPoints: t.ControlPoints, ObservationPoints: t.ObservationPoints, TestChip: r.describeTestChip(t.Design, chip, t.Coverage),
	}
	result.Header = r.header
	return result, folder.write(chip, result, &result.Files, map[string]func(io.Writer) error{
		testbenchFile: func(w io.Writer) error { return tester.WriteSelfTestbench(w, bench) },
	})
}

func (r *run) selfTested(req *api.SelfTestRequest) (t *scan.SelfTested, chip *testChip, err error) {
	opt := scan.SelfTestOptions{Limits: r.scanLimits(req.Effort), Library: r.chip, Hazards: r.hazards, Patterns: cmp.Or(req.Length, DefaultSelfTestLength)}
	opt.Clock, err = r.clockPort(req.Clock)
	if err == nil {
		opt.DontTouch, err = edit.Matching(r.n, "--dont-touch", req.DontTouch)
	}
	if err == nil {
		r.dropHazardWarnings()
		t, err = scan.SelfTest(r.ctx, r.n, opt)
	}
	if err == nil {
		chip, err = r.makeTestChip(t.Edits, t.Ties)
	}
	return t, chip, err
}

func selfTestbench(t *scan.SelfTested, chip *testChip) tester.SelfTest {
	signals := scan.Signals(chip.netlist)
	bench := tester.SelfTest{
		Design: chip.netlist.Name(), Ports: chip.testerPorts(), Signals: signals, Held: map[int]bool{},
		Done: len(signals) - 2, Pass: len(signals) - 1, Cycles: t.Plan.Clocks(),
	}
	inputs := scan.InputSignals(t.Edits)
	bench.Clock, bench.Start = slices.Index(inputs, t.Clock), slices.Index(inputs, t.Start)
	for port, level := range edit.Supplies(t.Source) {
		bench.Held[slices.Index(inputs, port)] = level
	}
	return bench
}
