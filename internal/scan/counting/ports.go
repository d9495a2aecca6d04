package counting

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// Ported is a design whose cones a tester drives and counts.
type Ported struct {
	*edit.Draft
	// Normal and Driven are the added inputs m and t: first those of the source's inputs and the controls, and then those of each class.
	Normal, Driven []edit.ID
	Counter        []edit.ID
	// Ports has, for each output of the view, the output of the chip on which it is counted.
	Ports []string
}

// WithPorts returns the design with its cells, and with ports for their lines, the counter, and each counted net that has none.
func (p *Plan) WithPorts() *Ported {
	w := p.newWiring()
	ported := &Ported{
		Draft: w.Draft, Normal: w.AddInputBus(w.names.FreshIdentifier("cut_m"), 1+p.Classes),
		Driven: w.AddInputBus(w.names.FreshIdentifier("cut_t"), 1+p.Classes), Counter: w.AddInputBus(w.names.FreshIdentifier("source"), p.Bits),
	}
	all := make([]lines, 1+p.Classes)
	for i := range all {
		all[i] = lines{ported.Normal[i], ported.Driven[i]}
	}
	counted := w.insert(ported.Counter, all[0], all[1:])
	outputs := map[edit.ID]int{}
	for i, o := range slices.Backward(w.Outputs[:edit.PrimaryOutputs(w.Source)]) {
		outputs[o.Net] = i
	}
	var added []edit.ID
	for _, id := range counted {
		if _, ok := outputs[id]; !ok {
			outputs[id], added = len(w.Outputs)+len(added), append(added, id)
		}
	}
	w.AddOutputBus(w.names.FreshIdentifier("counted"), added)
	for _, id := range counted {
		ported.Ports = append(ported.Ports, w.Outputs[outputs[id]].Name)
	}
	return ported
}

// Tie returns the level of an added input in normal use.
func (p *Ported) Tie(input netlist.Net) bool { return slices.Contains(p.Normal, input) }
