package dft

import (
	"context"
	"strings"
	"sync"

	"github.com/faultline-eda/faultline/analysis/equiv"
	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/formproof"
	"github.com/faultline-eda/faultline/netlist"
)

// form is what a scheme is drawn around.
type form struct {
	esop.Result
	kind  esop.Kind
	prove proof
}

// proof compares a form with its source, once for all the schemes that use it.
type proof func() (equiv.Result, error)

func proofOf(ctx context.Context, source *netlist.Netlist, f esop.Form, opt Options) proof {
	return sync.OnceValues(func() (equiv.Result, error) {
		return formproof.Check(ctx, source, f, equiv.Options{DontCares: opt.DontCares, Jobs: opt.Jobs, Memory: opt.Memory})
	})
}

func findForm(ctx context.Context, source *netlist.Netlist, kind esop.Kind, opt Options) (f form, err error) {
	if opt.KeepForm {
		f.Result, err = writtenForm(source, kind, opt)
	} else {
		f.Result, err = smallForm(ctx, source, kind, opt)
	}
	f.kind, f.prove = kind, proofOf(ctx, source, f.Form, opt)
	return f, err
}

func smallForm(ctx context.Context, source *netlist.Netlist, kind esop.Kind, opt Options) (esop.Result, error) {
	ctx, stop := parallel.ShareOfTime(ctx, 0.5)
	defer stop()
	return esop.Minimize(ctx, source, esop.Options{
		Kind: kind, Effort: opt.Effort, DontCares: opt.DontCares, Jobs: opt.Jobs, Memory: opt.Memory, FailFast: opt.mayFallBack(),
		Progress: opt.stage("finding a small " + strings.ToUpper(kind.String())),
	})
}

// writtenForm holds the source's cubes only to a kind that was asked for. The scheme says what else it lacks.
func writtenForm(source *netlist.Netlist, kind esop.Kind, opt Options) (esop.Result, error) {
	written, err := esop.AsWritten(source)
	if err != nil {
		return esop.Result{}, err
	}
	if opt.Form != "" && !written.Is(kind) {
		return esop.Result{}, usage("the cubes as written are no %s", strings.ToUpper(kind.String())).WithHint("leave out --form or --keep-form")
	}
	return esop.Result{Form: written, Complete: true}, nil
}
