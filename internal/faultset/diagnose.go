package faultset

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/diagnosis"
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/model/view"
	"github.com/faultline-eda/faultline/netlist"
)

// Diagnose is [diagnosis.Diagnose], but a response that a single stuck-at fault leaves unknown, through a bus that then
// floats or is fought over, fits whatever was seen. opt must ignore those that are unknown in the good circuit.
func Diagnose(ctx context.Context, n *netlist.Netlist, vs, observed *sim.Vectors, opt diagnosis.Options) (diagnosis.Result, error) {
	found, err := diagnosis.Diagnose(ctx, n, vs, observed, opt)
	if err != nil || !opt.Stuck || len(n.Buses()) == 0 {
		return found, err
	}
	if ctx.Err() != nil {
		found.Complete = false
		return found, nil
	}
	v := view.New(n, view.Bounds, false)
	seen, ignore := asBounds(observed, opt.Ignore)
	bounded, err := diagnosis.Diagnose(ctx, v.Netlist, vs, seen, diagnosis.Options{Ignore: ignore, Nearest: 1, Jobs: opt.Jobs, Progress: opt.Progress})
	if err != nil {
		return found, err
	}
	fits := map[fault.Fault]bool{}
	for _, s := range bounded.Candidates {
		fits[s.Faults[0]] = true
	}
	singles := 0
	for _, s := range found.Candidates {
		if len(s.Faults) == 1 && !s.Faults[0].Kind.IsBridge() {
			delete(fits, v.Faults(s.Faults)[0])
			singles++
		}
	}
	var more []diagnosis.Suspect
	faults := fault.StuckAt(n)
	for i, moved := range v.Faults(faults) {
		if fits[moved] {
			more = append(more, diagnosis.Suspect{Faults: []fault.Fault{faults[i]}})
			found.Nearest = nil
		}
	}
	found.Candidates = slices.Insert(found.Candidates, singles, more...)
	found.Complete = found.Complete && bounded.Complete
	return found, nil
}

// asBounds returns responses and their mask for the outputs of [view.Bounds]. A 0 is held to the lower bound, and a 1 to the upper.
func asBounds(observed, ignore *sim.Vectors) (seen, mask *sim.Vectors) {
	width := observed.Width()
	seen, mask = sim.NewVectors(2*width), sim.NewVectors(2*width)
	values, ignored := make([]uint64, 2*width), make([]uint64, 2*width)
	for word := 0; 64*word < observed.Len(); word++ {
		for o := range width {
			value, unseen := observed.Column(o)[word], uint64(0)
			if ignore != nil {
				unseen = ignore.Column(o)[word]
			}
			values[o], values[width+o] = value, value
			ignored[o], ignored[width+o] = unseen|value, unseen|^value
		}
		count := min(64, observed.Len()-64*word)
		seen.AppendWords(values, count)
		mask.AppendWords(ignored, count)
	}
	return seen, mask
}
