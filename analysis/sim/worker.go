package sim

import (
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/faultline-eda/faultline/internal/model/wave"
)

const (
	batchFaults = 512   // Faults whose roots are followed together.
	chunkFaults = 16384 // Faults between two choices of method.
)

// worker grades faults under one word of vectors at a time.
type worker struct {
	sim      *wave.Sim
	word     int
	changes  int64 // That it has followed under that word.
	suspects []int32
	detected []uint64
}

// grade takes one of so many shares of the faults that may show under a word.
func (w *worker) grade(ctx context.Context, g *grader, word, share, shares int) {
	which := g.live[len(g.live)*share/shares : len(g.live)*(share+1)/shares]
	if g.screens != nil {
		which = w.sifted(g, word, share, shares)
	}
	if len(which) == 0 {
		return
	}
	w.load(g, word)
	before := w.sim.Work()
	for chunk := range slices.Chunk(which, chunkFaults) {
		rest := w.follow(ctx, g, chunk)
		if ctx.Err() != nil {
			return
		}
		if len(rest) > 0 && w.sim.Sweep(ctx, g.program(), w.detected, g.stuck, rest, g.vs.used(word)) {
			w.record(g, rest)
		}
		if len(which) > chunkFaults {
			g.advance(float64(len(chunk)) / float64(len(which)*shares))
		}
	}
	w.changes += w.sim.Work() - before
}

func (w *worker) sifted(g *grader, word, share, shares int) []int32 {
	all, bit := g.screens[(word-g.done)/g.screenWords].suspects, uint32(1)<<((word-g.done)%g.screenWords)
	w.suspects = w.suspects[:0]
	for _, s := range all[len(all)*share/shares : len(all)*(share+1)/shares] {
		if s.Words&bit != 0 && g.first[s.Fault].Load() >= int64(64*word) {
			w.suspects = append(w.suspects, s.Fault)
		}
	}
	return w.suspects
}

func (w *worker) load(g *grader, word int) {
	if w.sim == nil {
		w.sim, w.detected = wave.New(g.circuit), make([]uint64, min(len(g.live), chunkFaults))
	} else if w.word == word {
		return
	}
	w.word, w.changes = word, 0
	if g.opt.Ignore != nil {
		w.sim.Ignore(g.opt.Ignore.word(word))
	}
	if g.screens == nil {
		w.sim.Load(g.vs.word(word))
		return
	}
	w.sim.LoadScreened(g.screens[(word-g.done)/g.screenWords].Screen, (word-g.done)%g.screenWords)
}

// follow grades faults by their events for as long as that keeps pace with a sweep, and returns the rest.
func (w *worker) follow(ctx context.Context, g *grader, chunk []int32) (rest []int32) {
	const shortWalk = 16 // Changes for a fault that no sweep can beat, so that most designs are never compiled.
	before, done, sweep := w.sim.Work(), 0, int64(-1)
	w.sim.GiveUpIf(func() bool {
		spent := w.sim.Work() - before
		if ctx.Err() != nil || g.stuck == nil || spent < int64(shortWalk*(done+batchFaults)+g.circuit.Netlist.NumNets()/4) {
			return ctx.Err() != nil
		}
		if sweep < 0 {
			sweep = g.program().Cost(g.stuck, chunk)
		}
		return spent > sweep*int64(min(done+2*batchFaults, len(chunk)))/int64(len(chunk))
	})
	for batch := range slices.Chunk(chunk, batchFaults) {
		g.detect(w.sim, w.detected, batch, g.vs.used(w.word))
		if w.sim.GaveUp() {
			break
		}
		w.record(g, batch)
		done += len(batch)
	}
	return chunk[done:]
}

func (w *worker) record(g *grader, which []int32) {
	for i, index := range which {
		if patterns := w.detected[i]; patterns != 0 {
			lower(&g.first[index], int64(64*w.word+bits.TrailingZeros64(patterns)))
		}
	}
}

func lower(least *atomic.Int64, value int64) {
	for old := least.Load(); value < old && !least.CompareAndSwap(old, value); {
		old = least.Load()
	}
}
