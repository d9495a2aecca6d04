// Package scheme turns an AND/XOR form into a testable network, its tie-offs and its vectors.
//
// A scheme is one file, which draws gates and vectors on a draft, and one row of [All].
// Nothing here checks a network or writes one.
package scheme

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// Polarity says how a form uses complemented literals. Each value allows all that come before it.
type Polarity uint8

// The polarities.
const (
	Positive Polarity = iota // No literal is complemented.
	Fixed                    // No input is both plain and complemented.
	Mixed
)

// Models is a set of fault models.
type Models uint8

// The fault models.
const (
	StuckAt Models = 1 << iota
	Xor
	Multiple
	AndBridge
	OrBridge
)

// Scheme is one way to build a testable network.
type Scheme struct {
	Name    string
	Accepts Polarity
	Claims  Models
	Vectors string // How many it needs for n inputs and m outputs, in words.
	Summary string
	Shares  bool   // Whether it takes [Params.Share].
	whyNot  string // Why it does not.
	draw    func(*draft)
}

// All lists the schemes.
var All = []Scheme{
	{"reddy", Fixed, StuckAt | Xor, "n+4", "XOR cascades and one AND gate that watches the inputs", true, "", reddy},
	{"reddy-bare", Fixed, StuckAt | Xor, "n+4", "reddy with no added output; some inputs go untested", true, "", reddyBare},
	{"reddy-noaux", Fixed, StuckAt | Xor, "n+4 to 3n+4", "reddy with more vectors in place of the added output", true, "", reddyNoAux},
	{"kodandapani", Fixed, StuckAt | Xor, "n+3", "reddy with one vector fewer", false, ownColumns, kodandapani},
	{"saluja", Fixed, StuckAt | Xor | Multiple, "4+n+C(n,2)+...", "finds a chosen number of faults at once", true, "", saluja},
	{"saluja-observe", Fixed, StuckAt | Xor | Multiple, "n+4", "finds many faults at once, with an output for each cube", true, "", salujaObserve},
	{"bridge-or", Positive, StuckAt | OrBridge, "n+4+log m", "also finds shorts that act as an OR", false, codedColumns, bridgeOr},
	{"bridge-and", Positive, StuckAt | AndBridge, "2n+4+log m", "also finds shorts that act as an AND", false, codedColumns, bridgeAnd},
	{"bridge", Fixed, StuckAt | AndBridge | OrBridge, "2n+4+log m", "also finds shorts of both kinds", false, codedColumns, bridge},
	{"damarla", Positive, StuckAt | AndBridge | OrBridge, "up to 3n+5", "finds shorts with no added output", false, codedColumns, damarla},
	{"tree", Fixed, StuckAt | Xor, "n+4", "shallow trees, with at most 6 added inputs", false, fewControls, tree},
	{"kalay", Mixed, StuckAt | Xor, "n+6", "XOR cascades over the smallest form", true, "", kalay},
	{"pradhan", Mixed, StuckAt | Xor | Multiple, "up to 2^n+2n+6", "finds many faults at once in any form", true, "", pradhan},
	{"grm", Mixed, StuckAt, "varies", "splits each output into parts of fixed polarity", false, ownColumns, grm},
	{"esop-diag", Mixed, StuckAt, "n+8", "balanced trees whose responses locate a fault", false, fewControls, esopDiag},
	{"geetha", Mixed, 0, "n+5", "published diagnosis structure, for comparison", false, fewControls, geetha},
	{"geetha-noctl", Mixed, 0, "n+5", "geetha with its controls unwatched, for comparison", false, fewControls, geethaNoControls},
	{"pan", Mixed, 0, "n+5", "geetha's forerunner, for comparison", false, fewControls, pan},
}

// Find returns the scheme with the given name.
func Find(name string) (Scheme, bool) {
	i := slices.IndexFunc(All, func(s Scheme) bool { return s.Name == name })
	if i < 0 {
		return Scheme{}, false
	}
	return All[i], true
}

// Params holds the choices that single schemes offer.
type Params struct {
	Multiplicity int  // For saluja: how many faults at once; at least 1.
	Long         bool // For esop-diag: whether to use the long vector set.
	Share        bool // For a scheme that [Scheme.Shares]: one start for each tie-off in use, not for each output.
}

// Network is a scheme's replacement for the logic of a source.
type Network struct {
	// Netlist has the ports of the source's full-scan view, then the added inputs, then the added outputs.
	Netlist  *netlist.Netlist
	Edits    *edit.Draft // What turns the source into it.
	Controls []Control   // The added inputs, in order.
	Vectors  [][]bool    // One value for each input of Netlist.

	Idle     []bool // By net: an input that only feeds clocks, and so carries no faults.
	Watching []bool // By net: a gate that is there only for an added output.
	Xors     []netlist.Net
	Blind    []bool // By net: the scheme is known to miss faults on it and on its gate's pins.

	Multiplicity int // With the claim Multiple: how many faults at once, or 0 for any number.
	Warnings     []string
}

// Lines returns the nets that diagnosis considers: all but the gates of added outputs.
func (w *Network) Lines() []netlist.Net {
	var lines []netlist.Net
	for net := range netlist.Net(w.Netlist.NumNets()) {
		if !w.Idle[net] && !w.Watching[net] {
			lines = append(lines, net)
		}
	}
	return lines
}

// Stimuli returns the vectors as the simulator takes them.
func (w *Network) Stimuli() *sim.Vectors {
	stimuli := sim.NewVectors(w.Netlist.NumInputs())
	for _, row := range w.Vectors {
		stimuli.Append(row)
	}
	return stimuli
}

// Control is an added input, and what drives it in normal use.
type Control struct {
	Net        netlist.Net
	Tie        bool
	Complement netlist.Net // Unless it is None, no constant will do: the control must be NOT of this input.
}

// Build returns the network for form, which has the inputs and outputs of source.
func (s Scheme) Build(ctx context.Context, source *netlist.Netlist, form esop.Form, p Params) (*Network, error) {
	if err := s.Check(p); err != nil {
		return nil, err
	}
	f := newFrame(source)
	logic := f.narrow(form)
	if len(logic.Outputs) == 0 {
		return nil, netlist.Errorf(netlist.Position{}, "%s has no logic to replace: it has no output that a gate drives", source.Name())
	}
	if err := s.accept(logic); err != nil {
		return nil, err
	}
	d := newDraft(ctx, logic, p)
	d.wired = f.wiredInputs()
	if d.room(float64(len(logic.Inputs))) {
		s.draw(d)
	}
	if d.err != nil {
		return nil, d.err
	}
	return f.assemble(d), nil
}

func (s Scheme) accept(form esop.Form) error {
	plain, negative := literalsUsed(form)
	for i, name := range form.Inputs {
		switch {
		case s.Accepts == Positive && negative[i]:
			return netlist.Errorf(netlist.Position{}, "scheme %s takes no complemented literal, but the form complements %q", s.Name, name).
				WithHint("leave out --keep-form, or choose a scheme such as kalay, which takes any form")
		case s.Accepts == Fixed && negative[i] && plain[i]:
			return netlist.Errorf(netlist.Position{}, "scheme %s needs one polarity for each input, but the form has %q both plain and complemented", s.Name, name).
				WithHint("leave out --keep-form, or choose a scheme such as kalay, which takes any form")
		}
	}
	return nil
}

// literalsUsed marks the inputs that occur plain, and those that occur complemented.
func literalsUsed(form esop.Form) (plain, negative []bool) {
	plain, negative = make([]bool, len(form.Inputs)), make([]bool, len(form.Inputs))
	for _, o := range form.Outputs {
		for _, cube := range o.Cubes {
			for _, l := range cube {
				if l.Negative {
					negative[l.Input] = true
				} else {
					plain[l.Input] = true
				}
			}
		}
	}
	return plain, negative
}
