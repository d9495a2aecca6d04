package faultset

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/model/view"
	"github.com/faultline-eda/faultline/netlist"
)

// Generate returns few vectors for the faults that are undecided, after those of opt.Start. Each new one can
// be applied. The faults that they detect count as escaped, since the vectors may never be used, and the
// result's First is by the numbers of the set.
func (s *Set) Generate(ctx context.Context, opt atpg.Options) (atpg.Result, error) {
	s.setAsideBridges()
	open, numbers := s.part(Undecided)
	open = open.in(view.Sure, true)
	rules, buses := s.needs()
	if buses && opt.Fill == atpg.FillX {
		opt.Fill = atpg.FillZero // Which outputs are known depends on every input.
	}
	found, err := atpg.Generate(ctx, open.Netlist, open.Singles, opt)
	if err == nil && len(open.Groups) > 0 {
		err = open.addTestsOfGroups(ctx, &found, opt)
	}
	if err != nil {
		return found, err
	}
	if err := s.record(ctx, found.Status, numbers, opt); err != nil {
		return found, err
	}
	firsts := slices.Repeat([]int{-1}, s.Len())
	for i, first := range found.First {
		firsts[numbers[i]] = first
	}
	found.First, found.Complete = firsts, found.Complete && ctx.Err() == nil
	if rules {
		err = obeyRules(s.rules(), &found, opt.Start.Len())
	}
	return found, err
}

// addTestsOfGroups appends a test for each group that has one and that no earlier vector detects. It leaves no input free.
func (s *Set) addTestsOfGroups(ctx context.Context, found *atpg.Result, opt atpg.Options) error {
	n, groups := withPinsAsNets(s.Netlist, s.Groups)
	proved, err := atpg.RedundantMultiple(ctx, n, groups, opt)
	if err != nil {
		return err
	}
	offered := Remake(found.Vectors, func(int, []bool) {})
	for vector := range proved.Vectors.Len() {
		offered.Append(proved.Vectors.Row(vector))
	}
	graded, err := sim.GradeMultiple(ctx, n, groups, offered, sim.Options{Jobs: opt.Jobs})
	had := found.Vectors.Len()
	for _, first := range slices.Compact(slices.Sorted(slices.Values(graded.First))) {
		if first >= had {
			found.Vectors.Append(offered.Row(first))
		}
	}
	found.Status, found.Free, found.Ignore = append(found.Status, proved.Status...), nil, nil
	return err
}

// obeyRules puts, in the vectors after the first few, the states that the design saw. An input that a set
// or reset depends on is no longer free, and neither is a state under one that is asserted.
func obeyRules(n *netlist.Netlist, found *atpg.Result, given int) error {
	inputs := view.New(n, view.Inputs, true).Netlist
	seen, err := sim.Simulate(inputs, found.Vectors)
	if err != nil {
		return err
	}
	found.Vectors = Remake(found.Vectors, func(vector int, row []bool) {
		if vector >= given {
			copy(row, seen.Row(vector))
		}
	})
	if found.Free == nil {
		return nil
	}
	var pins []netlist.Net
	for _, c := range n.Cells() {
		pins = append(pins, view.AsyncPins(&c)...)
	}
	matters := n.Cone(pins...)
	flipped, err := sim.Simulate(inputs, Remake(found.Vectors, func(vector int, row []bool) {
		for i := range row {
			row[i] = row[i] != (found.Free.At(vector, i) && !matters[i])
		}
	}))
	found.Free = Remake(found.Free, func(vector int, row []bool) {
		for i := range row {
			row[i] = row[i] && err == nil && !matters[i] && !found.Vectors.At(vector, i) && flipped.At(vector, i)
		}
	})
	return err
}

// Remake returns a copy of some vectors in which change has been at each row.
func Remake(vs *sim.Vectors, change func(vector int, row []bool)) *sim.Vectors {
	made := sim.NewVectors(vs.Width())
	for vector := range vs.Len() {
		row := vs.Row(vector)
		change(vector, row)
		made.Append(row)
	}
	return made
}
