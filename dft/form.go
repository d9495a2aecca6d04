package dft

import (
	"context"
	"strings"
	"time"

	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/netlist"
)

// form is what a scheme is drawn around.
type form struct {
	esop.Result
	kind esop.Kind
}

func findForm(ctx context.Context, source *netlist.Netlist, kind esop.Kind, opt Options) (form, error) {
	if opt.KeepForm {
		return writtenForm(source, kind, opt)
	}
	if deadline, ok := ctx.Deadline(); ok {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)/2)
		defer cancel()
	}
	result, err := esop.Minimize(ctx, source, esop.Options{
		Kind: kind, Effort: opt.Effort, DontCares: opt.DontCares, Jobs: opt.Jobs, Memory: opt.Memory,
		Progress: opt.stage("finding a small " + strings.ToUpper(kind.String())),
	})
	return form{result, kind}, err
}

// writtenForm holds the source's cubes only to a kind that was asked for. The scheme says what else it lacks.
func writtenForm(source *netlist.Netlist, kind esop.Kind, opt Options) (form, error) {
	written, err := esop.AsWritten(source)
	if err != nil {
		return form{}, err
	}
	if opt.Form != "" && !written.Is(kind) {
		return form{}, usage("the cubes as written are no %s", strings.ToUpper(kind.String())).WithHint("leave out --form or --keep-form")
	}
	return form{esop.Result{Form: written, Complete: true}, kind}, nil
}
