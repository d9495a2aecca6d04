package dft

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/faultline-eda/faultline/analysis/equiv"
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/dft/internal/grade"
	"github.com/faultline-eda/faultline/dft/internal/scheme"
	"github.com/faultline-eda/faultline/netlist"
)

// verify runs every check, and records what failed or did not finish in d.Problems.
func (d *Design) verify(ctx context.Context, claims scheme.Models, opt Options) error {
	bench := grade.New(d.Network, d.Vectors, d.built.Idle, opt.Jobs)
	checks := []func() error{func() error { return d.proveEquivalence(ctx, opt) }}
	for _, m := range modelsOf(claims | scheme.StuckAt) {
		checks = append(checks, func() error { return d.measure(ctx, bench, m) })
	}
	if opt.Diagnosis {
		// It goes first since it may be past its limit, which is best known soon.
		checks = slices.Insert(checks, 0, func() error { return d.diagnose(ctx, bench) })
	}
	for i, check := range checks {
		if opt.Progress != nil {
			opt.Progress("checks of the "+d.Scheme+" network", i, len(checks))
		}
		if err := check(); ctx.Err() != nil && errors.Is(err, ctx.Err()) {
			d.Complete, d.Problems = false, append(d.Problems, "time ran out before the checks were done")
			return nil
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (d *Design) proveEquivalence(ctx context.Context, opt Options) error {
	mission, err := d.mission()
	if err != nil {
		return err
	}
	result, err := equiv.Check(ctx, d.source, mission, equiv.Options{DontCares: opt.DontCares, Jobs: opt.Jobs, Memory: opt.Memory})
	switch {
	case err != nil:
		return err
	case result.Verdict == equiv.Equivalent:
		d.Equivalent = true
	case result.Verdict == equiv.Different:
		d.Problems = append(d.Problems, "the tied-off network differs from the source at output "+result.Output)
	case ctx.Err() != nil:
		return ctx.Err()
	default:
		d.Problems = append(d.Problems, "no proof was found that the tied-off network equals the source at output "+some(result.Open))
	}
	return nil
}

// mission returns the network as it is in normal use: gates drive its controls, and its added outputs are gone.
func (d *Design) mission() (*netlist.Netlist, error) {
	n, b := d.Network, netlist.NewBuilder(d.Network.Name())
	for net := range netlist.Net(n.NumNets()) {
		if int(net) < d.source.NumInputs() {
			b.Input(nowhere, n.NetName(net))
		} else if b.Net(n.NetName(net)); int(net) >= n.NumInputs() {
			b.Copy(net, n, net, n.Fanins(net)...)
		}
	}
	for _, c := range d.built.Controls {
		tieOff(b, c.Net, c)
	}
	for _, o := range n.Outputs()[:len(d.source.Outputs())] {
		b.Output(nowhere, o.Name, o.Net)
	}
	return b.Build()
}

// tieOff drives net as the control must be driven in normal use.
func tieOff(b *netlist.Builder, net netlist.Net, c scheme.Control) {
	switch {
	case c.Complement != netlist.None:
		b.Gate(nowhere, net, netlist.Not, c.Complement)
	case c.Tie:
		b.Gate(nowhere, net, netlist.Const1)
	default:
		b.Gate(nowhere, net, netlist.Const0)
	}
}

func (d *Design) measure(ctx context.Context, bench *grade.Bench, m Model) error {
	if m == Multiple && d.built.Multiplicity == 1 {
		return nil
	}
	c, err := d.coverage(ctx, bench, m)
	if err != nil {
		return err
	}
	if d.Coverage = append(d.Coverage, c); c.Unexpected > 0 {
		d.Problems = append(d.Problems, fmt.Sprintf("the vectors miss %d of the %s faults that scheme %s claims to find", c.Unexpected, m, d.Scheme))
	}
	return nil
}

func (d *Design) coverage(ctx context.Context, bench *grade.Bench, m Model) (Coverage, error) {
	var tally grade.Tally
	var err error
	switch m {
	case StuckAt:
		stuck, err := bench.StuckAt(ctx)
		c := coverageOf(m, stuck.Tally)
		c.Unexpected = len(slices.DeleteFunc(stuck.Open, func(f fault.Fault) bool { return d.built.Blind[f.Net] }))
		few := stuck.Collapsed
		c.Collapsed = Counts{few.Faults, few.Detected, len(few.Redundant), len(few.Escaped), len(few.Undecided)}
		return c, err
	case WrongXor:
		tally, err = bench.Xors(ctx, d.built.Xors)
	case Multiple:
		tally, err = bench.Multiple(ctx, d.built.Multiplicity)
	case AndBridge:
		tally, err = bench.Bridges(ctx, fault.AndBridge)
	case OrBridge:
		tally, err = bench.Bridges(ctx, fault.OrBridge)
	}
	return coverageOf(m, tally), err
}

func (d *Design) diagnose(ctx context.Context, bench *grade.Bench) error {
	found, err := bench.Diagnose(ctx, d.built.Lines())
	if err == nil {
		d.Diagnosis = &Diagnosis{Resolution(found.Single), Resolution(found.Double), Resolution(found.And), Resolution(found.Or)}
	}
	return err
}
