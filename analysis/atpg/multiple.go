package atpg

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/engine/sat"
	"github.com/faultline-eda/faultline/internal/model/wave"
	"github.com/faultline-eda/faultline/netlist"
)

// RedundantMultiple is [Redundant] for multiple faults, each a group of different nets that are all stuck at once.
func RedundantMultiple(ctx context.Context, n *netlist.Netlist, groups [][]fault.Fault, opt Options) (Result, error) {
	for _, group := range groups {
		for i, f := range group {
			sameNet := func(other fault.Fault) bool { return other.Net == f.Net }
			if f.Kind.IsBridge() || f.Pin != fault.NoPin || slices.ContainsFunc(group[:i], sameNet) {
				return Result{}, netlist.Errorf(netlist.Position{}, "the multiple fault %+v is not a list of different stuck nets", group)
			}
		}
	}
	r, err := newRun(ctx, n, nil, opt, 1)
	if err != nil {
		return Result{}, err
	}
	random, row := sim.NewVectors(n.NumInputs()), make([]bool, n.NumInputs())
	for range 64 * leastRandomWords {
		for i := range row {
			row[i] = r.random.Uint64()&1 != 0
		}
		random.Append(row)
	}
	graded, err := sim.GradeMultiple(ctx, n, groups, random, sim.Options{Jobs: opt.Jobs})
	if err != nil {
		return Result{}, err
	}
	status := make([]Status, len(groups))
	for i, first := range graded.First {
		if first >= 0 {
			status[i] = Detectable
		}
	}
	parallel.Each(ctx, len(r.workers), len(groups), func(worker, i int) {
		if status[i] == Undecided {
			status[i] = r.decideGroup(worker, groups[i])
		}
	})
	return Result{Status: status, Complete: ctx.Err() == nil}, nil
}

func (r *run) decideGroup(worker int, group []fault.Fault) Status {
	m := r.miter(worker)
	m.reset()
	for _, f := range group {
		m.force(f.Net, logic.False.NotIf(f.Kind == fault.Stuck1))
	}
	switch result, test := m.decide(r.ctx, r.opt.scaled(longConflicts), func(int32) bool { return false }); result {
	case sat.Unsat:
		return Undetectable
	case sat.Sat:
		s, word := r.sim(worker), make([]uint64, r.n.NumInputs())
		setLane(word, 0, test)
		s.Load(func(input int) uint64 { return word[input] })
		if s.DetectsTogether(wave.All, group...) != 0 {
			return Detectable
		}
	}
	return Undecided
}
