// Package diagnosis finds the faults that explain what a tester saw.
package diagnosis

import (
	"cmp"
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/netlist"
)

// Options says which faults are suspected. With none of the first three set, Stuck is.
type Options struct {
	Stuck   bool         // Each single stuck-at fault, on nets and pins.
	Double  bool         // Each two nets that are stuck at once.
	Bridges []fault.Kind // A bridge of these kinds between each two nets, even along a path, as in [sim.Grade].

	Ignore   *sim.Vectors          // A column for each output, true where a response was not seen; may be nil.
	Nearest  int                   // How many faults to rank if none matches; 0 means 10.
	Jobs     int                   // Threads; 0 means all cores. The result does not depend on it.
	Progress func(done, total int) // Called with shares of the work, never twice at once; may be nil.
}

// Suspect is a fault, and how its responses compare with those observed. The counts are of single responses: one output under one vector.
type Suspect struct {
	Faults      []fault.Fault // One, or the two of a double fault.
	Unexplained int           // Observed failures that it does not cause.
	Extra       int           // Failures that it causes but that were not observed.
}

// Result is a diagnosis.
type Result struct {
	Failures       int       // Observed responses that differ from the good circuit's.
	FailingVectors int       // Vectors that have one.
	Candidates     []Suspect // The faults that give just the observed responses, single stuck-at ones first.
	Nearest        []Suspect // If there are no candidates, the faults with the fewest wrong responses that explain some failure.
	Truncated      bool      // Whether more than MaxPairs double faults and bridges match, and the rest are left out.
	Complete       bool      // False if ctx ended first. Candidates still match, but others may too.
}

// MaxPairs is the most double faults and bridges that a result lists as candidates.
const MaxPairs = 10_000

// Diagnose compares the responses observed under vs with those of every suspected fault. The candidates
// are exact. Nearest has exact counts and considers every single stuck-at fault, but only the double faults
// and bridges that an estimate favours. It fails only if the vectors or the options do not fit n.
//
// Time is O(nets × pins × vectors/64) at worst, plus a few nanoseconds for each pair of nets.
func Diagnose(ctx context.Context, n *netlist.Netlist, vs, observed *sim.Vectors, opt Options) (Result, error) {
	e, err := newEvidence(ctx, n, vs, observed, opt)
	if err != nil {
		return Result{}, err
	}
	result := Result{Failures: e.failures, FailingVectors: e.failingVectors}
	var search *pairSearch
	stuck := opt.Stuck || !opt.Double && len(opt.Bridges) == 0
	if stuck {
		result.Candidates = e.matchStuck()
	}
	if (opt.Double || len(opt.Bridges) > 0) && ctx.Err() == nil {
		search = newPairSearch(e)
		var pairs []Suspect
		pairs, result.Truncated = search.matching()
		result.Candidates = append(result.Candidates, pairs...)
	}
	if len(result.Candidates) == 0 && ctx.Err() == nil {
		var scored []Suspect
		if stuck {
			scored = e.nearestStuck()
		}
		if search != nil {
			scored = append(scored, e.score(search.promising())...)
		}
		result.Nearest = slices.Clone(e.nearest(scored))
	}
	result.Complete = ctx.Err() == nil
	return result, nil
}

func (s Suspect) distance() int { return s.Unexplained + s.Extra }

// nearest returns the best few of the suspects that explain some failure.
func (e *evidence) nearest(scored []Suspect) []Suspect {
	scored = slices.DeleteFunc(scored, func(s Suspect) bool { return s.Unexplained == e.failures })
	slices.SortStableFunc(scored, func(a, b Suspect) int {
		return cmp.Or(a.distance()-b.distance(), a.Unexplained-b.Unexplained)
	})
	return scored[:min(len(scored), cmp.Or(max(e.opt.Nearest, 0), 10))]
}
