package faultset

import (
	"cmp"
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/model/view"
	"github.com/faultline-eda/faultline/netlist"
)

// Grade simulates the faults that are not yet detected, under vectors that are numbered from an offset.
// It takes the vectors as they are, even if a flip-flop cannot hold one, and reports whether it finished before ctx ended.
func (s *Set) Grade(ctx context.Context, vs *sim.Vectors, offset int, opt sim.Options) (complete bool, err error) {
	if ctx.Err() != nil {
		return false, nil
	}
	s.setAsideBridges()
	open, numbers := s.part(Undecided, Escaped)
	open = open.in(view.Sure, false)
	singles, err := sim.Grade(ctx, open.Netlist, open.Singles, vs, opt)
	groups := sim.Result{Complete: true}
	if err == nil && len(open.Groups) > 0 {
		groups, err = sim.GradeMultiple(ctx, open.Netlist, open.Groups, vs, opt)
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

// rules returns the netlist whose sets and resets a vector must obey.
func (s *Set) rules() *netlist.Netlist { return cmp.Or(s.Rules, s.Netlist) }

// needs reports whether there are sets or resets to obey, and whether there are buses.
func (s *Set) needs() (rules, buses bool) {
	rules, _ = view.Needed(s.rules())
	return rules, len(s.Netlist.Buses()) > 0
}

// in returns the same faults in a view of the design.
func (s *Set) in(show view.Show, rules bool) *Set {
	var obeyed *netlist.Netlist
	if rules {
		obeyed = s.rules()
	}
	v := view.Under(s.Netlist, show, obeyed)
	moved := &Set{Netlist: v.Netlist, Singles: v.Faults(s.Singles)}
	for _, group := range s.Groups {
		moved.Groups = append(moved.Groups, v.Faults(group))
	}
	return moved
}

// setAsideBridges gives up on a bridge to a net that may be unknown, since no view follows that across the short.
func (s *Set) setAsideBridges() {
	if len(s.Unsafe) == 0 {
		return
	}
	behind := view.BehindBuses(s.Netlist, s.Unsafe)
	for i, f := range s.Singles {
		if f.Kind.IsBridge() && (behind[f.Net] || behind[f.Other]) {
			s.Status[i] = OnBus
		}
	}
}
