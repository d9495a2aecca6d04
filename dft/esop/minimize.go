package esop

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/engine/sets"
	"github.com/faultline-eda/faultline/netlist"
)

const (
	defaultEffort   = 4
	mostEffort      = 1 << 16
	progressStarted = 10 // Once each output has a first cover.
	progressTotal   = 100
)

// Options tunes [Minimize]. The zero value is ready to use.
type Options struct {
	Kind      Kind
	Effort    int                   // Search time grows about in proportion, from 1; 0 means 4.
	DontCares bool                  // Whether the form may differ from the netlist on its don't-cares.
	Jobs      int                   // Threads; 0 means all cores. The form does not depend on it.
	Memory    int64                 // In bytes; 0 means 2 GiB. Below 1 GiB, the limits on a form shrink.
	Progress  func(done, total int) // Called now and then, never twice at once; may be nil.

	// FailFast is for a caller that has another plan if the form explodes. The search stops at the first
	// output that fails, and blames only that. The same netlists are refused, and the rest get the same forms.
	FailFast bool
}

// Result is the best form that was found.
type Result struct {
	Form         Form
	Polarity     []bool // For FPRM and PPRM, whether each input is complemented; otherwise nil.
	BestPolarity bool   // Whether it is proved that no FPRM has fewer rows.
	Complete     bool   // False if ctx ended first: the form is then right, but may be larger.
}

// Minimize returns a form of n with few rows and, among those, few literals. It needs no truth table,
// and the same arguments always give the same form. If ctx ends, it returns the best form so far, or the
// context's error if there is none yet. A form that explodes, as a multiplier's does, gives a
// [*netlist.Error] with Limit set that names the outputs to blame.
func Minimize(ctx context.Context, n *netlist.Netlist, opt Options) (Result, error) {
	if _, err := ParseKind(opt.Kind.String()); err != nil {
		return Result{}, err
	}
	p := newProblem(ctx, n, opt)
	p.report(0)
	if err := p.findFunctions(); err != nil {
		return Result{}, err
	}
	p.report(progressStarted)
	var result Result
	var best cover
	var err error
	switch opt.Kind {
	case ESOP:
		best, err = p.minimizeESOP(progressTotal)
	case GRM:
		best, err = p.minimizeGRM()
	default:
		var form reedMuller
		form, err = p.minimizeReedMuller()
		best, result.Polarity, result.BestPolarity = form.cover, form.polarity, form.proved
	}
	if err != nil {
		return Result{}, err
	}
	result.Form, result.Complete = best.merged().form(n), ctx.Err() == nil
	p.report(progressTotal)
	return result, nil
}

// problem is one run of Minimize.
type problem struct {
	Options
	ctx       context.Context
	n         *netlist.Netlist
	functions []*function // By output.
	byWidth   []int       // The outputs, those that the fewest inputs reach first.
	reported  int

	mostRows, mostNodes, bddJobs int
}

func newProblem(ctx context.Context, n *netlist.Netlist, opt Options) *problem {
	if opt.Effort <= 0 {
		opt.Effort = defaultEffort
	}
	opt.Effort, opt.Jobs = min(opt.Effort, mostEffort), parallel.Workers(opt.Jobs)
	p := &problem{Options: opt, ctx: ctx, n: n, byWidth: sets.Below(len(n.Outputs())), reported: -1}
	supports := n.Supports()
	slices.SortStableFunc(p.byWidth, func(a, b int) int { return len(supports[a]) - len(supports[b]) })
	p.setLimits()
	return p
}

// report must not be called by two goroutines at once.
func (p *problem) report(done int) {
	if p.Progress != nil && done > p.reported {
		p.reported = done
		p.Progress(done, progressTotal)
	}
}

// join merges one cover for each output, or blames the largest if there are too many rows.
func (p *problem) join(kind Kind, covers []cover) (cover, error) {
	all := slices.Concat(covers...).merged()
	if all.bulk() <= p.mostRows {
		return all, nil
	}
	sizes := make([]int, len(covers))
	for o, c := range covers {
		sizes[o] = c.bulk()
	}
	return nil, p.tooManyRows(kind, sizes)
}

// separateCover returns the outputs' own covers together.
func (p *problem) separateCover(functions []*function) (cover, error) {
	covers := make([]cover, len(functions))
	for o, f := range functions {
		covers[o] = f.cover
	}
	return p.join(p.Kind, covers)
}
