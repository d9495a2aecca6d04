package job

import (
	"cmp"
	"context"
	"errors"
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
	r, err := begin(ctx, "faultsim", req.Limits, progress)
	if err != nil {
		return nil, err
	}
	defer r.close()
	serial, err := r.serialPatterns(req.Vectors)
	if err != nil {
		return nil, err
	}
	if serial != nil {
		return r.gradeScan(req, serial)
	}
	_, err = r.open(req.Design, false, slices.Concat(req.Waive, req.FaultList, given(&req.Vectors)))
	if err != nil {
		return nil, err
	}
	var reportPath, vectorPath string
	if strings.EqualFold(filepath.Ext(req.Out), ".json") {
		reportPath = req.Out
	} else {
		vectorPath = req.Out
	}
	if err := cmp.Or(r.files.Check(reportPath), r.checkVectorOut(vectorPath)); err != nil {
		return nil, err
	}
	faults, err := r.chooseFaults(req.FaultChoice)
	if err != nil {
		return nil, err
	}
	r.enter("reading " + filepath.Base(req.Vectors.Name))
	set, mismatches, err := r.readVectors(req.Vectors)
	if err != nil && errors.Is(err, r.ctx.Err()) {
		// Half a set of vectors is never written.
		set, vectorPath = &vectors.Set{Stimuli: sim.NewVectors(r.n.NumInputs())}, ""
		r.header.Complete = false
		r.header.Warnings = append(r.header.Warnings, usagef("the job ended while the vectors were being read, so none was graded").WithHint("raise --timeout or --memory"))
	} else if err != nil {
		return nil, err
	}
	set.Free = nil // What is written is what was graded.
	vectorPath, err = r.addVectorsInTime(vectorPath, set)
	if err != nil {
		return nil, err
	}
	err = r.note(faults.Grade(r.ctx, set.Stimuli, 0, sim.Options{Ignore: set.Ignore, Jobs: r.jobs, Progress: r.stage("vectors simulated")}))
	if err == nil && r.header.Complete && !req.NoProofs {
		err = r.note(faults.Decide(r.ctx, atpg.Options{Effort: cmp.Or(req.Effort, 1), Seed: req.Seed, Jobs: r.jobs, Progress: r.stage("steps of proof")}))
	}
	if err != nil {
		return nil, err
	}
	result := &api.FaultsimResult{
		Header: r.header, Vectors: set.Stimuli.Len(), Useful: len(firstVectors(faults.First)), Mismatches: mismatches,
		Coverage: *coverageOf(faults), Listing: r.graded(faults, nil), Files: written(cmp.Or(reportPath, vectorPath)),
	}
	if len(result.Files) == 0 {
		return result, r.caller.Err()
	}
	if err := r.addJSON(reportPath, result); err != nil {
		return nil, err
	}
	return result, r.finish()
}

// addVectorsInTime returns path, unless a limit is met first: the run's files are then discarded. Writing a long
// set takes longer than grading it, so it comes first, and the grading gets the time that is left.
func (r *run) addVectorsInTime(path string, set *vectors.Set) (string, error) {
	if path == "" {
		return "", nil
	}
	_, err := awaitLate(r, func() bool { return false }, func() (struct{}, error) { return struct{}{}, r.addVectors(path, set) })
	if !errors.Is(err, context.Canceled) {
		return path, err
	}
	r.files.Discard()
	r.header.Complete = false
	r.header.Warnings = append(r.header.Warnings, usagef("the job ended while %s was being written, so it is left as it was", path).WithHint("raise --timeout or --memory"))
	return "", nil
}
