package job

import (
	"cmp"
	"strings"

	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/scan"
	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// serialPatterns returns those of a .stil file that has scan chains, and nil for any other file.
func (r *run) serialPatterns(file api.File) (*tester.STILFile, error) {
	if !strings.HasSuffix(strings.TrimSuffix(strings.ToLower(file.Name), ".gz"), ".stil") {
		return nil, nil
	}
	return reading(r, func() (*tester.STILFile, error) {
		text, err := readText(file)
		if err != nil || !tester.IsSerialSTIL(text) {
			return nil, err
		}
		return tester.ReadAnySTIL(file.Name, text)
	})
}

// gradeScan is [Faultsim] for serial patterns.
func (r *run) gradeScan(req *api.FaultsimRequest, stil *tester.STILFile) (*api.FaultsimResult, error) {
	models, err := faultset.ParseModels(req.Faults)
	if err != nil {
		return nil, err
	}
	if len(models) != 1 || models[0] != faultset.Stuck || req.Sample != 0 || len(req.FaultList)+len(req.Waive)+len(req.Only)+len(req.Hold) > 0 {
		return nil, usagef("a scan test is graded for all single stuck-at faults of the whole chip").
			WithHint("leave out --faults, --fault-list, --sample, --waive, --only and --hold")
	}
	if err := r.openScannedChip(req.Design, req.Vectors, &stil.Program); err != nil {
		return nil, err
	}
	if err := cmp.Or(r.checkOut(req.Out, ".json"), r.affordStuckAt()); err != nil {
		return nil, err
	}
	limits := r.scanLimits(cmp.Or(req.Effort, 1))
	if req.NoProofs {
		limits.Effort = 0
	}
	r.keepTimeToReport()
	faults, wrong, err := scan.Grade(r.ctx, r.n, &stil.Program, limits)
	if err != nil {
		return nil, err
	}
	if len(wrong) > 0 {
		r.header.Warnings = append(r.header.Warnings,
			netlist.Errorf(netlist.Position{File: req.Vectors.Name, Line: stil.Lines[wrong[0]]}, "this pattern expects a response that the good chip is not sure to give").
				WithHint("%d of the %d patterns do so; the chip's own responses are used here", len(wrong), len(stil.Patterns)))
	}
	r.header.Complete = r.ctx.Err() == nil
	result := &api.FaultsimResult{
		Header: r.header, Vectors: len(stil.Patterns), Useful: len(firstVectors(faults.First)), Mismatches: len(wrong),
		Coverage: *coverageOf(faults), Listing: r.graded(faults, nil), Files: written(req.Out), Serial: true,
	}
	if err := r.addJSON(req.Out, result); err != nil {
		return nil, err
	}
	return result, r.finish()
}
