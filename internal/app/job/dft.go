package job

import (
	"cmp"
	"context"
	"errors"
	"io"
	"path/filepath"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/dft"
	"github.com/faultline-eda/faultline/dft/vectors"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/netlist/write"
	"github.com/faultline-eda/faultline/plugin/api"
)

// dftOutput is what the files of a testable network are made from.
type dftOutput struct {
	*dft.Design
	run    *run
	set    *vectors.Set
	result *api.DFTResult
}

var dftFiles = []struct {
	name  string
	write func(dftOutput, io.Writer) error
}{
	{"network.blif", func(o dftOutput, w io.Writer) error { return write.BLIF(w, o.Network) }},
	{"network.v", func(o dftOutput, w io.Writer) error { return o.run.underCaution(o.WriteVerilog)(w) }},
	{"form.pla", func(o dftOutput, w io.Writer) error { return o.Form.WritePLA(w) }},
	{"vectors.vec", func(o dftOutput, w io.Writer) error { return vectors.Write(w, vectors.Vec, o.set, o.Network) }},
	{"testbench.v", func(o dftOutput, w io.Writer) error {
		return vectors.Testbench(w, o.set, o.Network, o.Modules().Network)
	}},
	{"report.json", func(o dftOutput, w io.Writer) error { return api.WriteJSON(w, o.result) }},
}

// DFT builds and checks a testable network. It writes files only for one that passes.
func DFT(ctx context.Context, req *api.DFTRequest, progress Progress) (*api.DFTResult, error) {
	r, err := startKeeping(ctx, "dft", req.Design, req.Limits, progress, true)
	if err != nil {
		return nil, err
	}
	defer r.close()
	if err := r.needSafeBuses("a two-level network"); err != nil {
		return nil, err
	}
	names := make([]string, len(dftFiles))
	for i, file := range dftFiles {
		names[i] = file.name
	}
	paths, err := r.filesIn(req.Out, append(names, chipFile)...)
	if err != nil {
		return nil, err
	}
	opt := r.networkOptions(req.NetworkOptions)
	opt.Scheme, opt.Diagnosis = req.Scheme, req.Diagnosis
	d, err := dft.Build(r.ctx, r.n, opt)
	if err != nil {
		return nil, r.noFormInTime(err)
	}
	if len(paths) > 0 {
		r.warnIfPart()
	}
	r.warnOfResets()
	var chip *madeChip
	if len(d.Problems) == 0 && (len(paths) > 0 || r.chip.Area != nil) {
		if chip, err = r.chipOfNetwork(d); err != nil {
			return nil, r.noFormInTime(err)
		}
	}
	out := dftOutput{Design: d, run: r, result: r.describeDesign(d)}
	out.result.DontCares = opt.DontCares
	if chip != nil {
		out.result.Area = chip.area
	}
	if out.result.Verified && len(paths) > 0 {
		if err := out.addFiles(req.Out, paths[:len(dftFiles)], chip); err != nil {
			return nil, err
		}
	}
	return out.result, r.finish()
}

// chipOfNetwork also grades the vectors on the chip's own cells, since a gate that the library lacks is made of others.
func (r *run) chipOfNetwork(d *dft.Design) (*madeChip, error) {
	chip, err := r.makeChip(edit.Of(d))
	if chip == nil || !r.chip.Mapped {
		return chip, err
	}
	n := chip.network(d.Network)
	faults := faultset.Of(n, faultset.Stuck, fault.StuckAt(n), nil)
	_, err = faults.Grade(r.ctx, d.Vectors, 0, sim.Options{Jobs: r.jobs})
	if err == nil {
		_, err = faults.Decide(r.ctx, atpg.Options{Jobs: r.jobs})
	}
	t, own := faults.Tally(""), d.Coverage[0]
	if missed := len(t.Escaped) + len(t.Undecided); missed > 0 && len(own.Escaped)+len(own.Undecided) == 0 {
		r.header.Warnings = append(r.header.Warnings,
			usagef("the vectors miss %d faults of the cells of %s, which makes some gates of several", missed, filepath.ToSlash(chipFile)).
				WithHint("\"faultline atpg\" on that file, with these --vectors, adds what they need"))
	}
	return chip, cmp.Or(err, r.ctx.Err())
}

func (o dftOutput) addFiles(folder string, paths []string, chip *madeChip) (err error) {
	if o.set, err = goodSet(o.Network, o.Vectors); err != nil {
		return err
	}
	o.result.Files = paths
	if err := o.run.addChip(folder, chip, &o.result.Files); err != nil {
		return err
	}
	for i, file := range dftFiles {
		if err := o.run.files.Add(paths[i], func(w io.Writer) error { return file.write(o, w) }); err != nil {
			return err
		}
	}
	return nil
}

// Compare builds and checks the network of every scheme. If none takes the design, it fails as the default one does.
func Compare(ctx context.Context, req *api.CompareRequest, progress Progress) (*api.CompareResult, error) {
	r, err := start(ctx, "dft", req.Design, req.Limits, progress)
	if err != nil {
		return nil, err
	}
	defer r.close()
	if err := r.needSafeBuses("a two-level network"); err != nil {
		return nil, err
	}
	result := &api.CompareResult{Source: sizeOf(r.n), Schemes: []api.Network{}, Refused: []api.Refusal{}}
	refusals := map[string]error{}
	err = dft.Compare(r.ctx, r.n, r.networkOptions(req.NetworkOptions), func(scheme string, d *dft.Design, err error) {
		if err == nil {
			r.header.Complete = r.header.Complete && d.Complete
			result.Schemes = append(result.Schemes, describeNetwork(d))
			return
		}
		reason := "time ran out"
		if problem, ok := errors.AsType[*netlist.Error](err); ok {
			reason = problem.Message
		} else {
			r.header.Complete = false
		}
		refusals[scheme], result.Refused = err, append(result.Refused, api.Refusal{Scheme: scheme, Reason: reason})
	})
	if err == nil && len(result.Schemes) == 0 {
		err = r.noFormInTime(refusals[dft.DefaultScheme])
	}
	if err != nil {
		return nil, err
	}
	result.Header = r.header
	return result, r.finish()
}

func (r *run) networkOptions(o api.NetworkOptions) dft.Options {
	opt := dft.Options{
		Form: o.Form, KeepForm: o.KeepForm, DontCares: r.usesDontCares(o.DontCares), Effort: o.Effort,
		Multiplicity: o.Multiplicity, Long: o.Long, Jobs: r.jobs, Memory: r.memory,
	}
	if r.progress != nil {
		opt.Progress = func(stage string, done, total int) { r.stage(stage)(done, total) }
	}
	return opt
}

func (r *run) describeDesign(d *dft.Design) *api.DFTResult {
	r.header.Complete = d.Complete
	for _, warning := range d.Warnings {
		r.header.Warnings = append(r.header.Warnings, usagef("%s", warning))
	}
	result := &api.DFTResult{
		Header: r.header, Network: describeNetwork(d), Source: sizeOf(r.n), Modules: api.Modules(d.Modules()),
		TieOffs: map[string]int{}, Complements: map[string]string{},
		AddedInputs: []string{}, AddedOutputs: listOf(d.AddedOutputs), Files: []string{},
	}
	for _, c := range d.AddedInputs {
		switch result.AddedInputs = append(result.AddedInputs, c.Name); {
		case c.Complement != "":
			result.Complements[c.Name] = c.Complement
		case c.Tie:
			result.TieOffs[c.Name] = 1
		default:
			result.TieOffs[c.Name] = 0
		}
	}
	if len(result.Models) > 0 {
		stuck, few := result.Models[0], d.Coverage[0].Collapsed
		result.Coverage = &api.Coverage{
			Counts: stuck.Counts, Models: []api.ModelCounts{stuck.ModelCounts}, Escaped: stuck.Escaped,
			Collapsed: &api.Counts{Faults: few.Faults, Detected: few.Detected, Redundant: few.Redundant, Undecided: few.Undecided},
		}
	}
	if figures := d.Diagnosis; figures != nil {
		result.Diagnosis = &api.DiagnosisFigures{
			SingleStuckAt: api.Resolution(figures.SingleStuckAt), DoubleStuckAt: api.Resolution(figures.DoubleStuckAt),
			AndBridge: api.Resolution(figures.AndBridge), OrBridge: api.Resolution(figures.OrBridge),
		}
	}
	return result
}

func describeNetwork(d *dft.Design) api.Network {
	network := api.Network{
		Scheme: d.Scheme, Form: d.FormKind.String(), Cubes: d.Form.Rows(), Literals: d.Form.Literals(), Vectors: d.Vectors.Len(),
		Price:      api.Price{Size: sizeOf(d.Network), DepthInUse: d.Depth, AddedInputs: len(d.AddedInputs), AddedOutputs: len(d.AddedOutputs)},
		Equivalent: d.Equivalent, Verified: len(d.Problems) == 0, Problems: listOf(d.Problems), Models: []api.ModelCoverage{},
	}
	for _, c := range d.Coverage {
		network.Models = append(network.Models, describeModel(c))
	}
	return network
}

func describeModel(c dft.Coverage) api.ModelCoverage {
	counts := api.Counts{Faults: c.Faults, Detected: c.Detected, Redundant: len(c.Redundant), Undecided: len(c.Undecided)}
	return api.ModelCoverage{
		ModelCounts: api.ModelCounts{Model: string(c.Model), Counts: counts, Sampled: c.Sample != ""}, Sample: c.Sample,
		Escaped: listOf(c.Escaped), RedundantFaults: listOf(c.Redundant), UndecidedFaults: listOf(c.Undecided), Unexpected: c.Unexpected,
	}
}

func sizeOf(n *netlist.Netlist) api.Size {
	s := dft.SizeOf(n)
	return api.Size{Gates: s.Gates, TwoInputGates: s.TwoInputGates, Depth: s.Depth}
}
