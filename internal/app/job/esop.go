package job

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/analysis/equiv"
	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/formproof"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// What to say if a limit leaves no form or network.
const (
	noForm   = "anything to check"
	formHint = "raise --timeout, half of which is kept for the checks, or take fewer outputs with --only"
)

// ESOP finds a small exclusive-or sum of products, and proves it equal to the design.
func ESOP(ctx context.Context, req *api.ESOPRequest, progress Progress) (*api.ESOPResult, error) {
	kind, err := esop.ParseKind(cmp.Or(req.Form, "esop"))
	if err != nil {
		return nil, err
	}
	if req.Effort < 0 {
		return nil, usagef("--effort is %d, but it must be at least 1", req.Effort)
	}
	r, err := start(ctx, "esop", req.Design, req.Limits, progress)
	if err != nil {
		return nil, err
	}
	defer r.close()
	if req.Out != "-" {
		err = r.checkOut(req.Out, ".pla", ".esop", ".v", ".sv", ".blif")
	}
	if err != nil {
		return nil, err
	}
	dontCares := r.usesDontCares(req.DontCares)
	r.enter("finding a first form")
	found, err := r.minimize(esop.Options{
		Kind: kind, Effort: req.Effort, DontCares: dontCares, Jobs: r.jobs, Memory: r.memory, Progress: r.stage("steps of the search"),
	})
	if err != nil {
		return nil, err
	}
	problems, err := build(r, "a checked form", formHint, func() ([]string, error) { return r.checkForm(found.Form, dontCares) })
	if err != nil {
		return nil, err
	}
	r.header.Complete = found.Complete && (len(problems) == 0 || r.ctx.Err() == nil)
	result := &api.ESOPResult{
		Header: r.header, Form: kind.String(), Cubes: found.Form.Rows(), Literals: found.Form.Literals(),
		Inputs: listOf(r.n.InputNames()), Outputs: r.n.OutputNames(), BestPolarity: found.BestPolarity, DontCares: dontCares,
		Equivalent: len(problems) == 0, Problems: listOf(problems), Files: []string{},
	}
	if kind >= esop.FPRM {
		result.Polarity = new(bitString(found.Polarity))
	}
	switch {
	case !result.Equivalent || req.Out == "":
	case req.Out == "-":
		var text strings.Builder
		err = found.Form.WritePLA(&text)
		result.Text = text.String()
	default:
		result.Files = append(result.Files, req.Out)
		err = r.files.Add(req.Out, r.formWriter(found.Form, req.Out))
	}
	if err != nil {
		return nil, err
	}
	return result, r.finish()
}

// formWriter writes a form as gates if the path's extension asks for that, and otherwise as a PLA.
func (r *run) formWriter(form esop.Form, path string) func(io.Writer) error {
	format, err := chooseFormat("", strings.ToLower(path))
	if err != nil || format.name == "pla" {
		return form.WritePLA
	}
	return func(w io.Writer) error {
		n, err := withPortsOf(r.n.Cut(), form.Netlist(r.n.Name()))
		if err != nil {
			return err
		}
		return format.write(w, n)
	}
}

// withPortsOf returns some plain gates behind the ports of their source, buses and all, so that they can take its place.
func withPortsOf(source, gates *netlist.Netlist) (*netlist.Netlist, error) {
	var nowhere netlist.Position
	b := netlist.NewBuilder(source.Name())
	for net := range netlist.Net(gates.NumNets()) {
		b.Net(gates.NetName(net))
	}
	outputs := gates.Outputs()
	for _, p := range source.Ports() {
		p.Bits = slices.Clone(p.Bits)
		for i := 0; p.Output && i < len(p.Bits); i++ {
			p.Bits[i], outputs = outputs[0].Net, outputs[1:]
		}
		b.Port(nowhere, p)
	}
	for net := netlist.Net(gates.NumInputs()); int(net) < gates.NumNets(); net++ {
		b.Gate(nowhere, net, gates.Kind(net), gates.Fanins(net)...)
	}
	return b.Build()
}

// minimize leaves half of the time for the proof.
func (r *run) minimize(opt esop.Options) (esop.Result, error) {
	ctx, stop := parallel.ShareOfTime(r.ctx, 0.5)
	defer stop()
	return build(r, noForm, formHint, func() (esop.Result, error) { return esop.Minimize(ctx, r.n, opt) })
}

// checkForm returns why a form is not proved equal to the design, if it is not.
func (r *run) checkForm(form esop.Form, dontCares bool) ([]string, error) {
	opt := r.proofOptions(nil)
	opt.DontCares = dontCares
	proof, err := formproof.Check(r.ctx, r.n, form, opt)
	switch {
	case err != nil || proof.Verdict == equiv.Equivalent:
		return nil, err
	case proof.Verdict == equiv.Different:
		return []string{"the form differs from the source at output " + proof.Output}, nil
	case r.ctx.Err() != nil:
		return []string{"time or memory ran out before the form was proved equal to the source"}, nil
	}
	return []string{"no proof was found that the form equals the source at output " + proof.Open[0]}, nil
}

// usesDontCares reports whether don't-cares are wanted and there are any, and warns if only the first holds.
func (r *run) usesDontCares(wanted bool) bool {
	if wanted && r.n.DontCare() == nil {
		r.header.Warnings = append(r.header.Warnings, usagef("--dont-cares does nothing, since %s has none", r.n.Name()))
	}
	return wanted && r.n.DontCare() != nil
}

// listOf returns items, but never nil, which JSON would write as null.
func listOf[T any](items []T) []T { return append([]T{}, items...) }
