// Package formproof proves an AND/XOR form equal to the design that it came from.
package formproof

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/equiv"
	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// Check compares each output of source with the output of form that is in the same place.
func Check(ctx context.Context, source *netlist.Netlist, form esop.Form, opt equiv.Options) (equiv.Result, error) {
	gates := form.Netlist(source.Name())
	// An output that is an input may be spelt as 1 XOR NOT x, and as a gate it loses the name to the input.
	if names := gates.OutputNames(); !slices.Equal(names, source.OutputNames()) {
		outputs := slices.Clone(source.Outputs())
		for i := range outputs {
			outputs[i].Name = names[i]
		}
		source, _ = edit.New(source).Showing(outputs)
	}
	return equiv.Check(ctx, source, gates, opt)
}
