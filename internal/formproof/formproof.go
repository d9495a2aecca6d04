// Package formproof proves an AND/XOR form equal to the design that it came from.
package formproof

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/equiv"
	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/netlist"
)

// Check compares each output of source with the output of form that is in the same place.
func Check(ctx context.Context, source *netlist.Netlist, form esop.Form, opt equiv.Options) (equiv.Result, error) {
	gates := form.Netlist(source.Name())
	// An output that is an input may be spelt as 1 XOR NOT x, and as a gate it loses the name to the input.
	if names := gates.OutputNames(); !slices.Equal(names, source.OutputNames()) {
		var err error
		if source, err = renameOutputs(source, names); err != nil {
			return equiv.Result{}, err
		}
	}
	return equiv.Check(ctx, source, gates, opt)
}

func renameOutputs(n *netlist.Netlist, names []string) (*netlist.Netlist, error) {
	b := netlist.NewBuilder(n.Name())
	for net := range netlist.Net(n.NumNets()) {
		if int(net) < n.NumInputs() {
			b.Input(netlist.Position{}, n.NetName(net))
		} else {
			b.Copy(b.Generated(""), n, net, n.Fanins(net)...)
		}
	}
	for i, o := range n.Outputs() {
		b.Output(netlist.Position{}, names[i], o.Net)
	}
	b.DontCare(n.DontCare())
	return b.Build()
}
