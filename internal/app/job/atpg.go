package job

import (
	"context"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/dft/vectors"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

var fills = map[string]atpg.Fill{"": atpg.FillRandom, "random": atpg.FillRandom, "0": atpg.FillZero, "1": atpg.FillOne, "x": atpg.FillX}

// ATPG generates few vectors that detect every fault that is not redundant.
func ATPG(ctx context.Context, req *api.ATPGRequest, progress Progress) (*api.ATPGResult, error) {
	opt, err := atpgOptions(req)
	if err != nil {
		return nil, err
	}
	r, err := start(ctx, "atpg", req.Design, req.Limits, progress, slices.Concat(req.Waive, req.FaultList, given(req.Vectors))...)
	if err != nil {
		return nil, err
	}
	defer r.close()
	if err := r.checkVectorOut(req.Out); err != nil {
		return nil, err
	}
	r.warnOfFreeStates()
	result := &api.ATPGResult{Files: written(req.Out)}
	if req.Vectors != nil {
		set, mismatches, err := r.needVectors(*req.Vectors)
		if err != nil {
			return nil, err
		}
		opt.Start, opt.Ignore, result.Given, result.Mismatches = set.Stimuli, r.withoutForbidden(set), set.Stimuli.Len(), mismatches
	}
	faults, err := r.chooseFaults(req.FaultChoice)
	if err != nil {
		return nil, err
	}
	if req.Out != "" {
		r.keepTimeToWrite(result.Given)
	}
	opt.Jobs, opt.Memory, opt.Progress = r.jobs, r.memory/2, r.stage("steps of proof and compaction")
	found, err := faults.Generate(r.ctx, opt)
	if err != nil {
		return nil, err
	}
	if opt.Fill == atpg.FillX && found.Free == nil {
		r.header.Warnings = append(r.header.Warnings, usagef("--fill x fills with 0 here, since any input may decide whether a three-state bus is seen"))
	}
	for i, first := range found.First {
		if faults.Status[i] == faultset.Escaped {
			faults.Status[i], faults.First[i] = faultset.Detected, first
		}
	}
	r.enter("summing up")
	r.header.Complete = found.Complete
	result.Header, result.Vectors = r.header, found.Vectors.Len()
	result.Coverage, result.Faults = *coverageOf(faults), []api.GradedFault{}
	if !req.OnlyCounts {
		result.Listing = r.graded(faults, nil)
	}
	if req.Out == "" {
		return result, r.finish()
	}
	set, err := goodSet(r.n, found.Vectors)
	if err != nil {
		return nil, err
	}
	set.Ignore = eitherMask(set.Ignore, found.Ignore)
	if supplies := edit.Supplies(r.n); found.Free != nil {
		set.Free = faultset.Remake(found.Free, func(_ int, row []bool) {
			for input := range supplies {
				row[input] = false
			}
		})
	}
	if err := r.addVectors(req.Out, set); err != nil {
		return nil, err
	}
	return result, r.finish()
}

// withoutForbidden returns the responses not to compare: those that the set marks, and all under a vector that cannot be applied.
func (r *run) withoutForbidden(set *vectors.Set) *sim.Vectors {
	forbidden := faultset.Forbidden(context.Background(), r.rules, set.Stimuli)
	if !slices.ContainsFunc(forbidden, func(c *netlist.Cell) bool { return c != nil }) {
		return set.Ignore
	}
	return eitherMask(set.Ignore, faultset.Remake(set.Responses, func(vector int, row []bool) {
		for i := range row {
			row[i] = forbidden[vector] != nil
		}
	}))
}

func atpgOptions(req *api.ATPGRequest) (atpg.Options, error) {
	fill, ok := fills[strings.ToLower(req.Fill)]
	if !ok {
		return atpg.Options{}, usagef("--fill: there is no fill %q", req.Fill).WithHint("choose random, 0, 1 or x")
	}
	if models, _ := faultset.ParseModels(req.Faults); slices.Contains(models, faultset.Double) {
		return atpg.Options{}, usagef("--faults: vectors are not generated for double faults").
			WithHint("generate them for stuck, and grade them with \"faultline faultsim --faults double\"")
	}
	return atpg.Options{Fill: fill, Effort: req.Effort, Seed: req.Seed}, checkATPGEffort(req.Effort)
}

func checkATPGEffort(effort int) error {
	if effort < 0 || effort > atpg.MaxEffort {
		return usagef("--effort must be from 1 to %d", atpg.MaxEffort)
	}
	return nil
}
