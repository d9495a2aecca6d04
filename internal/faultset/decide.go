package faultset

import (
	"context"
	"errors"
	"slices"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/model/view"
	"github.com/faultline-eda/faultline/netlist"
)

// Decide finds out which of the undecided faults have a test that can be applied, and reports whether it
// finished before ctx ended.
func (s *Set) Decide(ctx context.Context, opt atpg.Options) (complete bool, err error) {
	s.setAsideBridges()
	open, numbers := s.part(Undecided)
	statuses, err := open.proveIn(ctx, view.Sure, true, opt)
	if err == nil {
		err = s.record(ctx, statuses, numbers, opt)
	}
	return ctx.Err() == nil, err
}

// proveIn is [Set.prove] in a view, which it spares itself once ctx has ended.
func (s *Set) proveIn(ctx context.Context, show view.Show, rules bool, opt atpg.Options) ([]atpg.Status, error) {
	if ctx.Err() != nil {
		return make([]atpg.Status, len(s.Singles)+len(s.Groups)), nil
	}
	return s.in(show, rules).prove(ctx, opt)
}

// prove takes the set's netlist as plain logic.
func (s *Set) prove(ctx context.Context, opt atpg.Options) ([]atpg.Status, error) {
	var singles, groups atpg.Result
	var err error
	if len(s.Singles) > 0 {
		singles, err = atpg.Redundant(ctx, s.Netlist, s.Singles, opt)
	}
	if err == nil && len(s.Groups) > 0 {
		n, onNets := withPinsAsNets(s.Netlist, s.Groups)
		groups, err = atpg.RedundantMultiple(ctx, n, onNets, opt)
	}
	return slices.Concat(singles.Status, groups.Status), err
}

// record takes what was proved of some faults in the view that is sure and obeys the rules. A fault that
// nothing detects there is redundant only if that holds with neither.
func (s *Set) record(ctx context.Context, statuses []atpg.Status, numbers []int, opt atpg.Options) error {
	rules, buses := s.needs()
	for i, status := range statuses {
		s.Status[numbers[i]] = Missed[status]
		if status == atpg.Undetectable && (rules || buses) {
			s.Status[numbers[i]] = hidden
		}
	}
	opt.Start, opt.Ignore, opt.Progress = nil, nil, nil
	settle := func(obeyRules bool, as [3]Status) error {
		open, numbers := s.part(hidden)
		if open.Len() == 0 {
			return nil
		}
		statuses, err := open.proveIn(ctx, view.Any, obeyRules, opt)
		for i, status := range statuses {
			s.Status[numbers[i]] = as[status]
		}
		return err
	}
	if !buses {
		return settle(false, [...]Status{atpg.Undecided: Constrained, atpg.Detectable: Constrained, atpg.Undetectable: Redundant})
	}
	if !rules {
		return settle(false, [...]Status{atpg.Detectable: OnBus, atpg.Undetectable: Redundant})
	}
	if err := settle(false, [...]Status{atpg.Undecided: hidden, atpg.Detectable: hidden, atpg.Undetectable: Redundant}); err != nil {
		return err
	}
	return settle(true, [...]Status{atpg.Detectable: OnBus, atpg.Undetectable: Constrained})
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

// TakeRedundant records faults that the caller has proved redundant in two-valued logic, which says nothing
// where there is a bus. It fails if simulation has detected one.
func (s *Set) TakeRedundant(proved []fault.Fault) error {
	if len(s.Netlist.Buses()) > 0 {
		return nil
	}
	isProved := map[fault.Fault]bool{}
	for _, f := range proved {
		isProved[f] = true
	}
	for i, f := range s.Singles {
		if isProved[f] && s.Status[i] == Detected {
			return errors.New("internal error: simulation contradicts the proof that " + s.Name(i) + " is redundant")
		}
		if isProved[f] {
			s.Status[i] = Redundant
		}
	}
	return nil
}
