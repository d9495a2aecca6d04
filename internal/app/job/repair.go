package job

import (
	"bytes"
	"cmp"
	"context"
	"io"

	"github.com/faultline-eda/faultline/dft/repair"
	"github.com/faultline-eda/faultline/netlist/write"
	"github.com/faultline-eda/faultline/parser"
	"github.com/faultline-eda/faultline/plugin/api"
)

// DefaultControls is the number of control inputs that a repair may add unless told otherwise.
const DefaultControls = 2

// Repair cures every syndrome-untestable fault. It writes files only for a network that passes its checks.
func Repair(ctx context.Context, req *api.RepairRequest, progress Progress) (*api.RepairResult, error) {
	controls := *cmp.Or(req.Controls, new(DefaultControls))
	if controls < 0 {
		return nil, usagef("--controls cannot be negative")
	}
	r, err := start(ctx, "repair", req.Design, req.Limits, progress)
	if err != nil {
		return nil, err
	}
	defer r.close()
	paths, err := r.filesIn(req.Out, "network.blif", "network.v", "report.json")
	if err != nil {
		return nil, err
	}
	fixed, err := repair.Repair(r.ctx, r.n, repair.Options{Controls: controls, Jobs: r.jobs, Memory: r.memory, Progress: r.stage("faults cured")})
	if err != nil {
		return nil, r.noRepairInTime(err)
	}
	var text bytes.Buffer
	if err := write.BLIF(&text, fixed.Network); err != nil {
		return nil, err
	}
	recount, err := r.recount(text.Bytes())
	if err != nil {
		return nil, r.noRepairInTime(err)
	}
	r.header.Complete = fixed.Complete && recount.Complete
	if len(paths) > 0 {
		r.warnIfPart()
	}
	result := r.describeRepair(fixed, recount)
	if result.Verified && len(paths) > 0 {
		result.Files = paths
		err = cmp.Or(r.files.Add(paths[0], func(w io.Writer) error { _, err := text.WriteTo(w); return err }),
			r.files.Add(paths[1], r.underCaution(fixed.WriteVerilog)), r.addJSON(paths[2], result))
		if err != nil {
			return nil, err
		}
	}
	return result, r.finish()
}

// recount analyses the text that will be written, so that the verdicts owe nothing to the search.
func (r *run) recount(blif []byte) (*api.SyndromeResult, error) {
	n, err := parser.Load(r.ctx, []parser.Source{{Name: "network.blif", Data: blif}}, parser.Options{})
	if err != nil {
		return nil, err
	}
	again := &run{ctx: r.ctx, n: n, jobs: r.jobs, memory: r.memory, progress: r.progress}
	return again.verdicts(&api.SyndromeRequest{}, nil), r.ctx.Err()
}

func (r *run) noRepairInTime(err error) error {
	return r.outOfTime(err, "a checked repair", "raise --timeout, try --controls 0, or take fewer outputs with --only")
}

func (r *run) describeRepair(fixed *repair.Result, recount *api.SyndromeResult) *api.RepairResult {
	result := &api.RepairResult{
		Header: r.header, UntestableBefore: fixed.Before, UntestableAfter: recount.Summary.Untestable,
		Equivalent: fixed.Equivalent, Verified: fixed.Equivalent && recount.Summary.Untestable == 0,
		TieOffs: map[string]int{}, AddedInputs: []string{}, AddedOutputs: []string{}, Controls: []api.RepairControl{}, Taps: []api.RepairTap{},
		Rewritten: fixed.Rewritten, Source: sizeOf(r.n), Network: sizeOf(fixed.Network),
		Summary: recount.Summary, Outputs: recount.Outputs, Files: []string{},
	}
	result.Modules.Network, result.Modules.Whole, result.Modules.Tied = fixed.Modules()
	for _, c := range fixed.Controls {
		result.TieOffs[c.Name] = bit(c.Tie)
		result.AddedInputs, result.Controls = append(result.AddedInputs, c.Name), append(result.Controls, api.RepairControl{Name: c.Name, Gates: c.Gates})
	}
	for _, tap := range fixed.Taps {
		result.AddedOutputs, result.Taps = append(result.AddedOutputs, tap.Name), append(result.Taps, api.RepairTap(tap))
	}
	return result
}
