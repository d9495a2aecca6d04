package job

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/dft/vectors"
	"github.com/faultline-eda/faultline/plugin/api"
)

// Faultsim finds the first vector that detects each fault, and decides whether the rest are redundant.
func Faultsim(ctx context.Context, req *api.FaultsimRequest, progress Progress) (*api.FaultsimResult, error) {
	if req.Vectors.Name == "" && req.Vectors.Data == nil {
		return nil, usagef("no vectors were given").WithHint("name them with --vectors, or make some with \"faultline atpg\"")
	}
	if err := checkATPGEffort(req.Effort); err != nil {
		return nil, err
	}
	r, err := start(ctx, "faultsim", req.Design, req.Limits, progress, slices.Concat(req.Waive, req.FaultList, given(&req.Vectors))...)
	if err != nil {
		return nil, err
	}
	defer r.close()
	var reportPath, vectorPath string
	if strings.EqualFold(filepath.Ext(req.Out), ".json") {
		reportPath = req.Out
	} else {
		vectorPath = req.Out
	}
	if err := cmp.Or(r.files.Check(reportPath), r.checkVectorOut(vectorPath)); err != nil {
		return nil, err
	}
	set, mismatches, err := r.readVectors(req.Vectors)
	if err != nil {
		return nil, err
	}
	faults, err := r.chooseFaults(req.FaultChoice)
	if err != nil {
		return nil, err
	}
	outcomes, err := r.gradeVectors(faults, set)
	if err == nil && r.header.Complete && !req.NoProofs {
		err = r.proveMissed(faults, outcomes, atpg.Options{Effort: cmp.Or(req.Effort, 1), Seed: req.Seed})
	}
	if err != nil {
		return nil, err
	}
	result := &api.FaultsimResult{Header: r.header, Vectors: set.Stimuli.Len(), Mismatches: mismatches, Files: written(req.Out)}
	result.Coverage, result.Faults = r.coverage(faults, outcomes)
	useful := make([]bool, result.Vectors)
	for _, o := range outcomes {
		if o.first >= 0 && !useful[o.first] {
			useful[o.first] = true
			result.Useful++
		}
	}
	set.Free = nil // What is written is what was graded.
	if err := cmp.Or(r.addJSON(reportPath, result), r.addVectors(vectorPath, set)); err != nil {
		return nil, err
	}
	return result, r.finish()
}

// gradeVectors leaves undecided each fault that it does not see detected.
func (r *run) gradeVectors(faults *faultSet, set *vectors.Set) ([]outcome, error) {
	opt := sim.Options{Ignore: set.Ignore, Jobs: r.jobs, Progress: r.stage("vectors simulated")}
	singles, err := sim.Grade(r.ctx, r.n, faults.singles, set.Stimuli, opt)
	if err != nil {
		return nil, err
	}
	doubles, err := sim.GradeMultiple(r.ctx, r.n, faults.doubles, set.Stimuli, opt)
	if err != nil {
		return nil, err
	}
	r.header.Complete = r.header.Complete && singles.Complete && doubles.Complete
	outcomes := make([]outcome, faults.len())
	for i, first := range slices.Concat(singles.First, doubles.First) {
		if outcomes[i] = (outcome{"detected", first}); first < 0 {
			outcomes[i].status = missed[atpg.Undecided]
		}
	}
	return outcomes, nil
}

// proveMissed finds out which of the faults that were not detected have a test.
func (r *run) proveMissed(faults *faultSet, outcomes []outcome, opt atpg.Options) error {
	var left faultSet
	var indexes []int
	for i, o := range outcomes {
		if o.first >= 0 {
			continue
		}
		if indexes = append(indexes, i); i < len(faults.singles) {
			left.singles = append(left.singles, faults.singles[i])
		} else {
			left.doubles = append(left.doubles, faults.group(i))
		}
	}
	opt.Jobs, opt.Progress = r.jobs, r.stage("steps of proof")
	singles, err := atpg.Redundant(r.ctx, r.n, left.singles, opt)
	doubles := atpg.Result{Complete: true}
	if err == nil && len(left.doubles) > 0 {
		doubles, err = atpg.RedundantMultiple(r.ctx, r.n, left.doubles, opt)
	}
	r.header.Complete = singles.Complete && doubles.Complete
	for i, status := range slices.Concat(singles.Status, doubles.Status) {
		outcomes[indexes[i]].status = missed[status]
	}
	return err
}
