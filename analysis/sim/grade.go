package sim

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/model/wave"
	"github.com/faultline-eda/faultline/netlist"
)

// Options tunes [Grade], [GradeMultiple] and [Responses]. The zero value is ready to use.
type Options struct {
	Ignore   *Vectors              // A column for each output, true where a response is not compared; nil compares all.
	Jobs     int                   // Threads; 0 means all cores. The result does not depend on it.
	Progress func(done, total int) // Called with the vectors done, as that grows, never twice at once; may be nil.
}

// Result says what a set of vectors detects.
type Result struct {
	First    []int // For each fault, the first vector that detects it, or -1.
	Complete bool  // False if ctx ended first: a -1 then proves nothing.
}

// Grade finds the first of vs that detects each fault. If ctx ends, it returns what it knows so far;
// it fails only if the vectors or the faults do not fit n. Time is at worst O(nets × pins × vectors/64)
// for stuck-at faults, and far less as faults are dropped.
//
// Both nets of a bridge carry its function of the values that they have with no fault. If one net
// feeds the other, a real short may latch or oscillate instead; [fault.Bridges] leaves such pairs out.
func Grade(ctx context.Context, n *netlist.Netlist, faults []fault.Fault, vs *Vectors, opt Options) (Result, error) {
	if err := fault.Check(n, faults...); err != nil {
		return Result{}, err
	}
	g := &grader{vs: vs, opt: opt, detect: func(s *wave.Sim, detected []uint64, which []int32, mask uint64) {
		s.DetectsEach(detected, faults, which, mask)
	}}
	if !slices.ContainsFunc(faults, func(f fault.Fault) bool { return f.Kind.IsBridge() }) {
		g.stuck = faults
	}
	return g.run(ctx, n, len(faults))
}

// GradeMultiple is [Grade] for multiple faults: the members of each group are all present at once.
// Time is O(groups × pins × vectors/64).
func GradeMultiple(ctx context.Context, n *netlist.Netlist, groups [][]fault.Fault, vs *Vectors, opt Options) (Result, error) {
	for _, group := range groups {
		if err := fault.Check(n, group...); err != nil {
			return Result{}, err
		}
	}
	g := &grader{vs: vs, opt: opt, detect: func(s *wave.Sim, detected []uint64, which []int32, mask uint64) {
		for i, group := range which {
			detected[i] = s.DetectsTogether(mask, groups[group]...)
		}
	}}
	return g.run(ctx, n, len(groups))
}
