package job

import (
	"fmt"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/signature"
	"github.com/faultline-eda/faultline/netlist"
)

// whyEquivalent names the symmetry that makes the first two of some equivalent faults so. Each of
// these symmetries is necessary as well as sufficient, so the proof of equivalence is a proof of it too.
func (r *run) whyEquivalent(group []int, faults [][]fault.Fault) string {
	if group[0] == signature.Good {
		return "they are redundant: no output changes"
	}
	f, g := faults[group[0]][0], faults[group[1]][0]
	single := len(faults[group[0]])+len(faults[group[1]]) == 2
	onInputs := int(max(f.Net, g.Net)) < r.n.NumInputs()
	symmetry := func(kinds string, i, j netlist.Net) string {
		return fmt.Sprintf("every output has the symmetries %s in (%s, %s)", kinds, r.n.NetName(i), r.n.NetName(j))
	}
	switch {
	case !single || f.Kind.IsBridge():
	case !onInputs:
		return "the lines differ, but stuck they give the same function at every output"
	case !g.Kind.IsBridge() && f.Kind == g.Kind:
		return symmetry("NES and SVS"+fmt.Sprint(int(f.Kind)), f.Net, g.Net)
	case !g.Kind.IsBridge() && f.Kind == fault.Stuck0:
		return symmetry("ES and SVS1", f.Net, g.Net)
	case !g.Kind.IsBridge():
		return symmetry("ES and SVS1", g.Net, f.Net)
	case g.Kind == fault.AndBridge && slices.Contains([]netlist.Net{g.Net, g.Other}, f.Net):
		return symmetry("ES and SVS"+fmt.Sprint(1-int(f.Kind)), f.Net, g.Net+g.Other-f.Net)
	}
	return "under any input, the logic gives the same outputs for the patterns that they make of it"
}
