// Package atpg generates small sets of test vectors, and proves the faults that no vector detects redundant.
package atpg

import (
	"cmp"
	"context"
	"errors"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/netlist"
)

// Status is what is known of a fault.
type Status uint8

// The statuses.
const (
	Undecided    Status = iota // A budget or the context ended, which proves nothing.
	Detectable                 // A vector detects it, as simulation has shown.
	Undetectable               // It is proved redundant.
)

// Fill says what becomes of the inputs that a vector does not need.
type Fill uint8

// The fills.
const (
	FillRandom Fill = iota
	FillZero
	FillOne
	FillX // They are 0 in [Result.Vectors] and marked in [Result.Free].
)

// The efforts that [Options] takes.
const (
	DefaultEffort = 3
	MaxEffort     = 9
)

// Options tunes [Generate] and [Redundant]. The zero value is ready to use.
type Options struct {
	Start  *sim.Vectors // Vectors that are kept as they are, and come first; may be nil.
	Ignore *sim.Vectors // The responses to Start that are not compared, as in [sim.Options].
	Fill   Fill
	Effort int    // From 1; each step allows about four times the work on proofs and on compaction. 0 means DefaultEffort.
	Seed   uint64 // Picks the random patterns.
	Jobs   int    // Threads; 0 means all cores. The result does not depend on it.
	Memory int64  // Bytes for the vectors that are compacted together; 0 means 2 GiB.

	Progress func(done, total int) // Called often, from one goroutine, with shares of the work; may be nil.
}

// Result is what is known of each fault, and vectors that detect all the detectable ones.
type Result struct {
	Status   []Status
	First    []int        // The first of Vectors that detects each fault, or -1 if none does or ctx ended. Nil from [Redundant].
	Vectors  *sim.Vectors // Those of Start, and then the new ones. Nil from [Redundant].
	Free     *sim.Vectors // With FillX, true where an input may have any value; otherwise nil.
	Ignore   *sim.Vectors // True where a response is not to be compared, as Start says or because of Free; may be nil.
	Complete bool         // False if ctx ended first. Some vectors may then be neither compacted nor filled as asked.
}

// Redundant decides, for each stuck-at fault or bridge, whether any vector detects it. Bridges are as in
// [sim.Grade]. Budgets count conflicts and not seconds, so results repeat. If ctx ends, it returns what it
// knows; it fails only if the faults or the options do not fit n.
func Redundant(ctx context.Context, n *netlist.Netlist, faults []fault.Fault, opt Options) (Result, error) {
	r, err := newRun(ctx, n, faults, opt, 1)
	if err != nil {
		return Result{}, err
	}
	r.decide()
	return Result{Status: r.statuses(), Complete: ctx.Err() == nil}, nil
}

// Generate is [Redundant], and also returns few vectors that detect all the detectable faults.
func Generate(ctx context.Context, n *netlist.Netlist, faults []fault.Fault, opt Options) (Result, error) {
	r, err := newRun(ctx, n, faults, opt, 3)
	if err != nil {
		return Result{}, err
	}
	r.decide()
	result := r.assemble(r.compact())
	graded, err := sim.Grade(ctx, n, faults, result.Vectors, sim.Options{Ignore: result.Ignore, Jobs: opt.Jobs})
	if err != nil {
		return Result{}, err
	}
	for i, status := range result.Status {
		switch detected := graded.First[i] >= 0; {
		case detected && status == Undetectable, !detected && status == Detectable && graded.Complete:
			return Result{}, errors.New("atpg: internal error: simulation contradicts the verdict on " + faults[i].Name(n))
		case detected:
			result.Status[i] = Detectable
		}
	}
	result.First, result.Complete = graded.First, ctx.Err() == nil
	return result, nil
}

func (o *Options) settle() error {
	o.Effort, o.Memory = cmp.Or(o.Effort, DefaultEffort), cmp.Or(max(o.Memory, 0), 2<<30)
	if o.Effort < 1 || o.Effort > MaxEffort {
		return netlist.Errorf(netlist.Position{}, "the effort is %d, not from 1 to %d", o.Effort, MaxEffort)
	}
	if o.Fill > FillX {
		return netlist.Errorf(netlist.Position{}, "there is no fill %d", o.Fill)
	}
	return nil
}

// scaled returns a budget at this effort, given the one at effort 1.
func (o *Options) scaled(budget int64) int64 { return budget << (2 * (o.Effort - 1)) }
