// Package dft makes a design's logic into a network that fixed vectors test completely: an AND/XOR network
// in its place, or its own gates with test points.
//
// [Build] draws the chosen scheme, and then takes nothing on trust: it proves the network equal to the
// source, and fault-simulates the vectors.
package dft

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/dft/internal/scheme"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/whole"
	"github.com/faultline-eda/faultline/netlist"
)

// Design is a testable network, its test, and what was measured of both.
type Design struct {
	Scheme   string
	Form     esop.Form // Empty for [Points].
	FormKind esop.Kind
	Points   *TestPoints // Nil but for [Points].

	// Network is combinational. Its ports are those of the source's full-scan view, then the added
	// inputs, then the added outputs. Its guarantees hold for these very gates, so it must not be optimised.
	Network      *netlist.Netlist
	AddedInputs  []Control
	AddedOutputs []string
	Vectors      *sim.Vectors // A column for each input of Network.
	Depth        int          // The most gates on a path to one of the source's outputs, which is what counts in normal use.

	Equivalent bool       // Whether it is proved that the tied-off network equals the source.
	Coverage   []Coverage // Stuck-at faults first, then each other model that the scheme claims.
	Diagnosis  *Diagnosis // Nil unless [Options.Diagnosis] is set.

	// Problems says why the design must not be used. If it is empty, the network is proved equivalent,
	// and the vectors miss no fault that the scheme claims to find.
	Problems []string
	Warnings []string
	Complete bool // False if the context ended, or cut the search for a small form, or for few points, short.

	source *netlist.Netlist
	built  *scheme.Network // Nil for [Points].
	ties   []whole.Tie
	carrier
}

type carrier = edit.Carrier

// Control is an added input, and what drives it in normal use.
type Control struct {
	Name string
	Tie  bool

	// Complement is empty but in the schemes geetha and geetha-noctl, which no constants can tie off.
	// There it names the input whose complement the control must carry.
	Complement string
}

// Build returns a checked design for the source. A network that fails a check is no error: see
// [Design.Problems]. Bad options, and a form or test that is too large, give a [*netlist.Error].
// If ctx has a deadline, the search for a form or for points gets half the time, so that the checks can finish.
// If it ends before there is a network, Build returns its error.
func Build(ctx context.Context, source *netlist.Netlist, opt Options) (*Design, error) {
	if opt.wantsPoints() {
		if err := opt.checkPoints(); err != nil {
			return nil, err
		}
		return buildPoints(ctx, source, opt)
	}
	d, err := buildTwoLevel(ctx, source, opt)
	problem, ok := errors.AsType[*netlist.Error](err)
	switch {
	case !opt.mayFallBack():
		return d, err
	case ok && problem.Limit:
		return fallBack(ctx, source, opt, problem.Message)
	case errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil:
		return fallBack(ctx, source, opt, "no form was found in half of the time")
	}
	return d, err
}

func fallBack(ctx context.Context, source *netlist.Netlist, opt Options, why string) (*Design, error) {
	d, err := buildPoints(ctx, source, opt)
	if err == nil {
		d.Points.Why = why
	}
	return d, err
}

func buildTwoLevel(ctx context.Context, source *netlist.Netlist, opt Options) (*Design, error) {
	s, kind, err := opt.check()
	if err == nil {
		err = s.Fits(source, opt.params())
	}
	if err != nil {
		return nil, err
	}
	found, err := findForm(ctx, source, kind, opt)
	if err != nil {
		return nil, err
	}
	return design(ctx, source, s, found, opt)
}

func design(ctx context.Context, source *netlist.Netlist, s scheme.Scheme, found form, opt Options) (*Design, error) {
	built, err := s.Build(ctx, source, found.Form, opt.params())
	if err != nil {
		return nil, err
	}
	n := built.Netlist
	d := &Design{
		Scheme: s.Name, Form: found.Form, FormKind: found.kind, Complete: found.Complete,
		Network: n, AddedOutputs: n.OutputNames()[len(source.Outputs()):], Vectors: built.Stimuli(),
		source: source, built: built, carrier: edit.Carry(built.Edits),
	}
	built.Vectors = nil // A byte a bit is too much to keep.
	for _, c := range built.Controls {
		control := Control{Name: n.NetName(c.Net), Tie: c.Tie}
		if c.Complement != netlist.None {
			control.Complement = n.NetName(c.Complement)
		}
		d.AddedInputs, d.ties = append(d.AddedInputs, control), append(d.ties, whole.Tie{Value: c.Tie, Complement: c.Complement})
	}
	d.Warnings = slices.Concat(built.Warnings, d.cautions())
	d.Depth = d.inUse().Depth()
	if err := d.verify(ctx, s.Claims, found.prove, opt); err != nil {
		return nil, err
	}
	return d, nil
}

// inUse returns the network without its added outputs.
func (d *Design) inUse() *netlist.Netlist {
	return d.Network.Only(func(output int) bool { return output < len(d.source.Outputs()) })
}

// cautions lists what the checks do not speak for.
func (d *Design) cautions() []string {
	var cautions, asynchronous, gated []string
	if i := slices.IndexFunc(d.AddedInputs, func(c Control) bool { return c.Complement != "" }); i >= 0 {
		cautions = append(cautions, fmt.Sprintf("no constants make a %s network equal its source: outside logic must drive %s with NOT %s, "+
			"and so on, and equivalence was checked that way", d.Scheme, d.AddedInputs[i].Name, d.AddedInputs[i].Complement))
	}
	for _, c := range d.source.Cells() {
		name := c.Name
		if c.Kind != netlist.BlackBox {
			name = d.source.NetName(c.Outputs[0].Net)
		}
		if slices.ContainsFunc(c.Rules, func(r netlist.Rule) bool {
			return r.Async && r.When != netlist.Always && d.source.Kind(c.Inputs[r.When].Net) != netlist.Input
		}) {
			asynchronous = append(asynchronous, name)
		}
		if c.Clock != netlist.None && len(d.source.Fanins(c.Clock)) > 0 {
			gated = append(gated, name)
		}
	}
	if len(asynchronous) > 0 && d.Points == nil {
		cautions = append(cautions, "the network drives an asynchronous set or reset of "+some(asynchronous)+
			"; XOR gates can glitch where the source did not, so check the timing")
	}
	if len(gated) > 0 {
		cautions = append(cautions, "the gates that make the clock of "+some(gated)+" are kept as they are, and the vectors do not test them")
	}
	return cautions
}

// some names the first of a list that is not empty, and counts the rest.
func some(names []string) string {
	if len(names) == 1 {
		return names[0]
	}
	return fmt.Sprintf("%s and %d more", names[0], len(names)-1)
}
