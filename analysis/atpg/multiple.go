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
// The result's Vectors hold a test for each that is detectable, and are not compacted.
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
	status, tests := make([]Status, len(groups)), make([][]bool, len(groups))
	parallel.Each(ctx, len(r.workers), len(groups), func(worker, i int) {
		if graded.First[i] >= 0 {
			status[i] = Detectable
		} else {
			status[i], tests[i] = r.decideGroup(worker, groups[i])
		}
	})
	for _, test := range tests {
		if test != nil {
			random.Append(test)
		}
	}
	return Result{Status: status, Vectors: random, Complete: ctx.Err() == nil}, nil
}

func (r *run) decideGroup(worker int, group []fault.Fault) (Status, []bool) {
	m := r.miter(worker)
	m.reset()
	for _, f := range group {
		m.force(f.Net, logic.False.NotIf(f.Kind == fault.Stuck1))
	}
	switch result, test := m.decide(r.ctx, r.opt.scaled(longConflicts), func(int32) bool { return false }); result {
	case sat.Unsat:
		return Undetectable, nil
	case sat.Sat:
		s, row := r.sim(worker), make([]bool, r.n.NumInputs())
		for _, l := range test {
			row[l.input] = l.one
		}
		s.Load(func(input int) uint64 { return literal{one: row[input]}.word() })
		if s.DetectsTogether(wave.All, group...) != 0 {
			return Detectable, row
		}
	}
	return Undecided, nil
}
