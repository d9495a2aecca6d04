package faultset

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// Grade simulates the faults that are not yet detected, under vectors that are numbered from an offset.
// It reports whether it finished before ctx ended.
func (s *Set) Grade(ctx context.Context, vs *sim.Vectors, offset int, opt sim.Options) (complete bool, err error) {
	open, numbers := s.part(Undecided, Escaped)
	singles, err := sim.Grade(ctx, s.Netlist, open.Singles, vs, opt)
	groups := sim.Result{Complete: true}
	if err == nil && len(open.Groups) > 0 {
		groups, err = sim.GradeMultiple(ctx, s.Netlist, open.Groups, vs, opt)
	}
	for i, first := range slices.Concat(singles.First, groups.First) {
		s.Detect(numbers[i], first, offset)
	}
	return singles.Complete && groups.Complete, err
}

// Detect records the first vector after an offset that detects a fault. A first of -1 says nothing.
func (s *Set) Detect(i, first, offset int) {
	if first >= 0 && s.Status[i] != Detected {
		s.Status[i], s.First[i] = Detected, offset+first
	}
}

// Decide finds out which of the undecided faults have a test, and reports whether it finished before ctx ended.
func (s *Set) Decide(ctx context.Context, opt atpg.Options) (complete bool, err error) {
	open, numbers := s.part(Undecided)
	singles, groups := atpg.Result{Complete: true}, atpg.Result{Complete: true}
	if len(open.Singles) > 0 {
		singles, err = atpg.Redundant(ctx, s.Netlist, open.Singles, opt)
	}
	if err == nil && len(open.Groups) > 0 {
		n, onNets := withPinsAsNets(s.Netlist, open.Groups)
		groups, err = atpg.RedundantMultiple(ctx, n, onNets, opt)
	}
	for i, status := range slices.Concat(singles.Status, groups.Status) {
		s.Status[numbers[i]] = Missed[status]
	}
	return singles.Complete && groups.Complete, err
}

// withPinsAsNets puts a buffer before each stuck pin, so that every fault of the groups is on a net.
func withPinsAsNets(n *netlist.Netlist, groups [][]fault.Fault) (*netlist.Netlist, [][]fault.Fault) {
	d := edit.New(n)
	for _, f := range slices.Concat(groups...) {
		if f.Pin != fault.NoPin && int(d.Gates[f.Net].Pins[f.Pin]) < n.NumNets() {
			d.MovePin(f.Net, int(f.Pin), d.Add(f.Net, "", netlist.Buf, n.Fanins(f.Net)[f.Pin]))
		}
	}
	buffered, nets := d.Showing(n.Outputs())
	moved := make([][]fault.Fault, len(groups))
	for i, group := range groups {
		for _, f := range group {
			if f.Pin != fault.NoPin {
				f.Net = d.Gates[f.Net].Pins[f.Pin]
			}
			moved[i] = append(moved[i], fault.OnNet(nets[f.Net], f.Kind == fault.Stuck1))
		}
	}
	return buffered, moved
}

// Generate returns few vectors for the single faults that are undecided. Those that they detect count as
// escaped, since the vectors may never be used.
func (s *Set) Generate(ctx context.Context, opt atpg.Options) (atpg.Result, error) {
	open, numbers := s.part(Undecided)
	found, err := atpg.Generate(ctx, s.Netlist, open.Singles, opt)
	for i, status := range found.Status {
		s.Status[numbers[i]] = Missed[status]
	}
	return found, err
}
