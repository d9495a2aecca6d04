package sim

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/wave"
	"github.com/faultline-eda/faultline/netlist"
)

const (
	roundWords = 16 // For each worker, the most words between two clean-ups of the live faults.
	maxScreens = 4  // At a time, for the sake of memory.
	never      = math.MaxInt64
)

// grader takes the vectors in rounds of a few words, and drops the detected faults after each.
type grader struct {
	vs     *Vectors
	opt    Options
	detect func(s *wave.Sim, detected []uint64, which []int32, mask uint64) // Sets detected[i] for fault which[i].
	stuck  []fault.Fault                                                    // The faults, if the kernel can help with them all.

	circuit *circuit.Circuit
	program func() *wave.Program
	first   []atomic.Int64
	live    []int32
	workers []worker
	done    int // Words.

	screens     []screen // Each has the next screenWords of the round.
	screenWords int

	mutex    sync.Mutex // Guards what follows.
	graded   float64    // Words, with the parts of the present round.
	reported int
}

type screen struct {
	*wave.Screen
	suspects []wave.Suspect
}

func (g *grader) run(ctx context.Context, n *netlist.Netlist, faults int) (Result, error) {
	if err := checkVectors(n, g.vs, g.opt.Ignore); err != nil {
		return Result{}, err
	}
	result := Result{First: slices.Repeat([]int{-1}, faults), Complete: faults == 0 || g.vs.Len() == 0}
	if result.Complete || ctx.Err() != nil {
		return result, nil
	}
	g.start(n, faults)
	for g.done < g.vs.words() && len(g.live) > 0 && ctx.Err() == nil {
		g.round(ctx)
	}
	for i := range result.First {
		// Past the first word of a round that was cut short, a detection may not be the first.
		if first := g.first[i].Load(); first < int64(64*(g.done+1)) {
			result.First[i] = int(first)
		}
	}
	result.Complete = g.done == g.vs.words() || len(g.live) == 0
	return result, nil
}

func (g *grader) start(n *netlist.Netlist, faults int) {
	g.circuit = circuit.OfWords(n)
	g.program = sync.OnceValue(func() *wave.Program { return wave.Compile(g.circuit) })
	g.first, g.live, g.workers = make([]atomic.Int64, faults), make([]int32, faults), make([]worker, parallel.Workers(g.opt.Jobs))
	for i := range faults {
		g.live[i] = int32(i)
		g.first[i].Store(never)
	}
	byNet := func(a, b int32) int { return cmp.Compare(g.stuck[a].Net, g.stuck[b].Net) }
	if g.stuck != nil && !slices.IsSortedFunc(g.live, byNet) {
		slices.SortFunc(g.live, byNet)
	}
}

// round grades the live faults under some more words. A worker takes a whole word where there
// are enough of them, and otherwise a share of the faults.
func (g *grader) round(ctx context.Context) {
	// Rounds start short, since the first vectors drop most faults.
	words := min(max(g.done/2, 1), roundWords*len(g.workers), g.vs.words()-g.done)
	if g.screens == nil && g.screenPays() {
		g.screenWords = wave.Words(g.circuit.Netlist, g.vs.words()-g.done)
		g.screens = make([]screen, min(len(g.workers), maxScreens))
	}
	if g.screens != nil {
		words = g.screen(ctx)
	}
	shares := min((4*len(g.workers)+words-1)/words, 1+len(g.live)/batchFaults)
	if words >= 2*len(g.workers) || len(g.workers) == 1 {
		shares = 1
	}
	parallel.Each(ctx, len(g.workers), words*shares, func(id, task int) {
		g.workers[id].grade(ctx, g, g.done+task/shares, task%shares, shares)
	})
	if ctx.Err() == nil {
		g.done += words
		g.live = slices.DeleteFunc(g.live, func(i int32) bool { return g.first[i].Load() != never })
		g.graded = float64(g.done)
		g.advance(0)
	}
}

// screenPays compares the work that is left, at the rate of the last word, with that of screening.
func (g *grader) screenPays() bool {
	const wordsFirst, setUp, pass = 2, 16, 8 // The last two in changes for each net.
	if g.stuck == nil || g.done < wordsFirst {
		return false
	}
	var changes int64
	for i := range g.workers {
		changes = max(changes, g.workers[i].changes)
	}
	nets, left := int64(g.circuit.Netlist.NumNets()), g.vs.words()-g.done
	passes := int64((left-1)/wave.Words(g.circuit.Netlist, left) + 1)
	return int64(left)*(nets/8+int64(len(g.live))+changes) > nets*(setUp+pass*passes)
}

// screen sifts the live faults under the next words, and returns how many that was.
func (g *grader) screen(ctx context.Context) (words int) {
	words = min(g.screenWords*min(len(g.screens), 1+g.done/g.screenWords), g.vs.words()-g.done)
	parallel.Each(ctx, len(g.workers), (words+g.screenWords-1)/g.screenWords, func(_, i int) {
		s, from := &g.screens[i], g.done+i*g.screenWords
		if s.Screen == nil {
			s.Screen = wave.NewScreen(g.circuit.Netlist, g.screenWords)
		}
		s.Load(g.vs.from(from))
		s.suspects = s.Sift(g.stuck, g.live, g.opt.Ignore.from(from))
	})
	return words
}

// advance reports some more words as graded.
func (g *grader) advance(words float64) {
	if g.opt.Progress == nil {
		return
	}
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.graded += words
	if vectors := min(int(64*g.graded), g.vs.Len()); vectors > g.reported {
		g.reported = vectors
		g.opt.Progress(vectors, g.vs.Len())
	}
}
