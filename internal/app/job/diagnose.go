package job

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/diagnosis"
	"github.com/faultline-eda/faultline/dft/vectors"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// Diagnose finds the faults that give the responses that a tester saw.
func Diagnose(ctx context.Context, req *api.DiagnoseRequest, progress Progress) (*api.DiagnoseResult, error) {
	models, err := faultset.ParseModels(req.Faults)
	switch {
	case err != nil:
		return nil, err
	case req.Observed.Name == "" && req.Observed.Data == nil:
		return nil, usagef("no responses were given").WithHint("name the vectors, with what the tester saw at the outputs, with --observed")
	case req.Nearest < 0:
		return nil, usagef("--nearest cannot be negative")
	}
	r, err := begin(ctx, "diagnose", req.Limits, progress)
	if err != nil {
		return nil, err
	}
	defer r.close()
	others := append(given(req.Vectors), req.Observed)
	if req.Vectors != nil {
		applied, err := reading(r, func() (api.File, error) { return withData(*req.Vectors) })
		if err != nil {
			return nil, err
		}
		if tester.IsSerialSTIL(string(applied.Data)) {
			return r.diagnoseScan(req, applied)
		}
		own := *req
		own.Vectors, req = &applied, &own
	}
	if _, err := r.open(req.Design, false, others); err != nil {
		return nil, err
	}
	r.enter("reading the responses")
	seen, err := reading(r, func() (*vectors.Set, error) { return r.readObserved(req) })
	err = cmp.Or(err, r.checkOut(req.Out, ".json"))
	if err != nil {
		return nil, err
	}
	unknown, err := faultset.Unknown(r.n, seen.Stimuli)
	if err != nil {
		return nil, err
	}
	opt := diagnosis.Options{Ignore: eitherMask(seen.Ignore, unknown), Nearest: req.Nearest, Jobs: r.jobs, Progress: r.stage("steps of the search")}
	for _, model := range models {
		switch model {
		case faultset.Stuck:
			opt.Stuck = true
		case faultset.Double:
			opt.Double = true
		default:
			opt.Bridges = append(opt.Bridges, faultset.BridgeKind(model))
		}
	}
	found, err := faultset.Diagnose(r.ctx, r.n, seen.Stimuli, seen.Responses, opt)
	if err != nil {
		return nil, err
	}
	return r.finishDiagnosis(req, models, seen.Stimuli.Len(), found)
}

func (r *run) finishDiagnosis(req *api.DiagnoseRequest, models []string, vectors int, found diagnosis.Result) (*api.DiagnoseResult, error) {
	r.header.Complete = found.Complete
	result := &api.DiagnoseResult{
		Header: r.header, Models: models, Vectors: vectors, FailingVectors: found.FailingVectors, Failures: found.Failures,
		Candidates: []string{}, Truncated: found.Truncated, Matches: r.suspects(found.Candidates), Nearest: r.suspects(found.Nearest),
	}
	if found.Failures == 0 {
		result.Candidates = append(result.Candidates, "none")
	}
	for _, s := range result.Matches {
		result.Candidates = append(result.Candidates, s.Fault)
	}
	if err := r.addJSON(req.Out, result); err != nil {
		return nil, err
	}
	return result, r.finish()
}

func (r *run) suspects(found []diagnosis.Suspect) []api.Suspect {
	suspects := make([]api.Suspect, len(found))
	for i, s := range found {
		at := r.n.Position(s.Faults[0].Net)
		suspects[i] = api.Suspect{
			Fault: faultset.Name(r.n, s.Faults), Model: faultset.ModelOf(s.Faults), Unexplained: s.Unexplained, Extra: s.Extra, File: at.File, Line: at.Line,
			Place: r.placeOf(s.Faults...),
		}
	}
	return suspects
}

// readObserved returns the stimuli that were applied, with the responses that were seen.
func (r *run) readObserved(req *api.DiagnoseRequest) (*vectors.Set, error) {
	file, err := withData(req.Observed)
	if err != nil {
		return nil, err
	}
	at := netlist.Position{File: file.Name}
	seen, err := vectors.Read(bytes.NewReader(file.Data), file.Name, r.n)
	if err == nil && seen.Responses.Len() == 0 {
		err = netlist.Errorf(at, "the file holds no responses").WithHint("after each vector, write what the tester saw at the outputs")
	}
	if err != nil && req.Vectors != nil {
		if bare := r.readBareResponses(file); bare != nil {
			seen, err = bare, nil
		}
	}
	if err != nil {
		return nil, err
	}
	r.header.Warnings = append(r.header.Warnings, seen.Warnings...)
	if req.Vectors == nil {
		r.warnOfForbidden(file.Name, seen)
		return seen, nil
	}
	applied, _, err := r.readVectors(*req.Vectors)
	if err != nil {
		return nil, err
	}
	if seen.Responses.Len() != applied.Stimuli.Len() {
		return nil, netlist.Errorf(at, "the file has %d responses, but %s has %d vectors", seen.Responses.Len(), req.Vectors.Name, applied.Stimuli.Len()).
			WithHint("a log of only some vectors needs their inputs, and no --vectors")
	}
	for vector := range seen.Stimuli.Len() {
		// An X may have been filled either way, and then the tester's log says how.
		if input := firstDifference(seen.Stimuli, applied.Stimuli, applied.Free, vector); input >= 0 {
			at.Line = seen.Lines[vector]
			return nil, netlist.Errorf(at, "this is not the vector on line %d of %s: they differ at %s", applied.Lines[vector], req.Vectors.Name, seen.Inputs[input]).
				WithHint("the two files must list the same vectors in the same order")
		}
	}
	if len(seen.Inputs) == 0 {
		seen.Stimuli = applied.Stimuli
	}
	seen.Ignore = eitherMask(seen.Ignore, applied.Ignore)
	return seen, nil
}

// readBareResponses returns the set in a file that has outputs and no inputs, or nil if it is no such file.
func (r *run) readBareResponses(file api.File) *vectors.Set {
	b := netlist.NewBuilder(r.n.Name())
	for _, name := range r.n.OutputNames() {
		net := b.Net(name)
		b.Gate(netlist.Position{}, net, netlist.Const0)
		b.Output(netlist.Position{}, name, net)
	}
	outputsOnly, err := b.Build()
	if err != nil {
		return nil
	}
	set, err := vectors.Read(bytes.NewReader(file.Data), file.Name, outputsOnly)
	// A warning with a line is about a column that is no output.
	if err != nil || set.Responses.Len() == 0 || slices.ContainsFunc(set.Warnings, func(w *netlist.Error) bool { return w.Line > 0 }) {
		return nil
	}
	return set
}
