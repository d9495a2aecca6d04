package sim

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/wave"
	"github.com/faultline-eda/faultline/netlist"
)

// Options tunes [Grade] and [GradeMultiple]. The zero value is ready to use.
type Options struct {
	Ignore   *Vectors              // A column for each output, true where a response is not compared; nil compares all.
	Jobs     int                   // Threads; 0 means all cores. The result does not depend on it.
	Progress func(done, total int) // Called after each block of vectors; may be nil.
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
	return grade(ctx, n, len(faults), vs, opt, func(s *wave.Sim, detected []uint64, which []int32, mask uint64) {
		s.DetectsEach(detected, faults, which, mask)
	})
}

// GradeMultiple is [Grade] for multiple faults: the members of each group are all present at once.
// Time is O(groups × pins × vectors/64).
func GradeMultiple(ctx context.Context, n *netlist.Netlist, groups [][]fault.Fault, vs *Vectors, opt Options) (Result, error) {
	for _, group := range groups {
		if err := fault.Check(n, group...); err != nil {
			return Result{}, err
		}
	}
	return grade(ctx, n, len(groups), vs, opt, func(s *wave.Sim, detected []uint64, which []int32, mask uint64) {
		for i, group := range which {
			detected[i] = s.DetectsTogether(mask, groups[group]...)
		}
	})
}

// detector sets detected[i] to the patterns of mask that detect fault number which[i].
type detector func(s *wave.Sim, detected []uint64, which []int32, mask uint64)

const (
	batchFaults = 512 // Faults between two looks at the context.
	roundWords  = 16  // For each worker, the most words between two clean-ups of the live faults.
	never       = math.MaxInt64
)

type grader struct {
	circuit *circuit.Circuit
	vs      *Vectors
	ignore  *Vectors
	detect  detector
	first   []atomic.Int64
	live    []int32
	workers []worker
}

type worker struct {
	sim      *wave.Sim
	word     int
	detected [batchFaults]uint64
}

func grade(ctx context.Context, n *netlist.Netlist, faults int, vs *Vectors, opt Options, detect detector) (Result, error) {
	if err := checkVectors(n, vs, opt.Ignore); err != nil {
		return Result{}, err
	}
	g := &grader{
		circuit: circuit.New(n), vs: vs, ignore: opt.Ignore, detect: detect,
		first: make([]atomic.Int64, faults), live: make([]int32, faults), workers: make([]worker, parallel.Workers(opt.Jobs)),
	}
	for i := range faults {
		g.live[i] = int32(i)
		g.first[i].Store(never)
	}
	done := 0
	for done < vs.words() && len(g.live) > 0 {
		// Rounds start short, since the first vectors drop most faults.
		words := min(max(done/2, 1), roundWords*len(g.workers), vs.words()-done)
		if !g.round(ctx, done, words) {
			break
		}
		done += words
		g.live = slices.DeleteFunc(g.live, func(i int32) bool { return g.first[i].Load() != never })
		if opt.Progress != nil {
			opt.Progress(min(64*done, vs.Len()), vs.Len())
		}
	}
	result := Result{First: make([]int, faults), Complete: done == vs.words() || len(g.live) == 0}
	for i := range result.First {
		// Past the first word of a round that was cut short, a detection may not be the first.
		if result.First[i] = -1; g.first[i].Load() < int64(64*(done+1)) {
			result.First[i] = int(g.first[i].Load())
		}
	}
	return result, nil
}

// round grades the live faults under some words, and reports whether it finished. A worker takes a whole
// word where there are enough of them, and otherwise a share of the faults.
func (g *grader) round(ctx context.Context, firstWord, words int) bool {
	shares := min((4*len(g.workers)+words-1)/words, 1+len(g.live)/batchFaults)
	if words >= 2*len(g.workers) {
		shares = 1
	}
	parallel.Each(ctx, len(g.workers), words*shares, func(id, task int) {
		w, word, share := &g.workers[id], firstWord+task/shares, task%shares
		g.load(w, word)
		for which := range slices.Chunk(g.live[len(g.live)*share/shares:len(g.live)*(share+1)/shares], batchFaults) {
			if ctx.Err() != nil {
				return
			}
			g.detect(w.sim, w.detected[:], which, g.vs.used(word))
			for i, index := range which {
				if patterns := w.detected[i]; patterns != 0 {
					lower(&g.first[index], int64(64*word+bits.TrailingZeros64(patterns)))
				}
			}
		}
	})
	return ctx.Err() == nil
}

func (g *grader) load(w *worker, word int) {
	if w.sim == nil {
		w.sim = wave.New(g.circuit)
	} else if w.word == word {
		return
	}
	w.word = word
	w.sim.Load(g.vs.word(word))
	if g.ignore != nil {
		w.sim.Ignore(g.ignore.word(word))
	}
}

func lower(least *atomic.Int64, value int64) {
	for old := least.Load(); value < old && !least.CompareAndSwap(old, value); {
		old = least.Load()
	}
}
