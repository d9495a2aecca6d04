package scheme

import (
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/netlist"
)

// Why a scheme cannot share its controls.
const (
	ownColumns   = "its vectors give each output's control a column of its own"
	codedColumns = "it finds a short between two cascades by giving their controls different values"
	fewControls  = "it has no control for each output, so there is nothing to share"
)

// Check returns the error that [Scheme.Build] gives for p whatever the form, so that none need be sought.
func (s Scheme) Check(p Params) error {
	if !p.Share || s.Shares {
		return nil
	}
	var names []string
	for _, other := range All {
		if other.Shares {
			names = append(names, other.Name)
		}
	}
	return netlist.Errorf(netlist.Position{}, "scheme %s cannot share its controls: %s", s.Name, s.whyNot).
		WithHint("leave out --share-controls, or choose one of %s", strings.Join(names, ", "))
}

// sharedStarts is [draft.starts] with the control k0 for the outputs whose constant is 0, and k1 for the rest.
// It loses nothing where the vectors give those outputs' starts one column: each gate sees the values that it
// saw before, and a fault on a shared stem still reaches every output that starts there through XORs alone.
func (d *draft) sharedStarts() []signal {
	byTie := map[bool]signal{}
	for i, tie := range []bool{false, true} {
		if slices.ContainsFunc(d.form.Outputs, func(o esop.Output) bool { return o.Constant == tie }) {
			byTie[tie] = d.control(numbered("k", i), tie)
		}
	}
	k := make([]signal, len(d.form.Outputs))
	for j, o := range d.form.Outputs {
		k[j] = byTie[o.Constant]
	}
	return k
}
