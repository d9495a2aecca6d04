package atpg

import (
	"context"
	"math/bits"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/engine/sat"
	"github.com/faultline-eda/faultline/internal/model/wave"
)

const (
	leastRandomWords = 16
	mostRandomWords  = 512
	enoughHits       = 16 // So many detections tell a fault's ease well enough.
	leastGain        = 4  // A word of patterns that finds fewer new faults is not worth its simulation.
	quickConflicts   = 300
	longConflicts    = 10_000 // At effort 1.
	simulatedBatch   = 1024
	netsPerTest      = 1 << 16 // A circuit has room in each pattern for a test in each so many nets.
)

// decide gives each fault a status, and each detectable one a test in the pool.
func (r *run) decide() {
	r.tryRandom()
	r.explore(leastGain, r.leaningWord)
	// A fault that is hard to solve is often detected by the test for an easier one, so those go first.
	r.solveAll(quickConflicts, (*miter).decide)
	r.solveAll(r.opt.scaled(longConflicts), (*miter).insist)
}

func (r *run) undecided() []int32 {
	return r.where(func(f int) bool { return r.status[f] == Undecided })
}

// tryRandom simulates random patterns for as long as that is cheaper than solving.
func (r *run) tryRandom() {
	live, hits := r.undecided(), make([]int32, len(r.faults))
	for words := 1; words <= mostRandomWords && len(live) > 0 && r.ctx.Err() == nil; words++ {
		detected, found := r.simulate(r.randomWord(), live)
		for i, f := range live {
			hits[f] += int32(bits.OnesCount64(detected[i]))
			r.ease[f] = float32(hits[f]) / float32(words)
		}
		live = slices.DeleteFunc(live, func(f int32) bool { return hits[f] >= enoughHits })
		r.progress(0, int64(len(r.faults)-len(live)), int64(len(r.faults)))
		if words >= leastRandomWords && found < leastGain {
			break
		}
	}
}

// explore simulates words for as long as each detects so many undecided faults.
func (r *run) explore(gain int, next func() []uint64) {
	for live := r.undecided(); len(live) >= gain; live = slices.DeleteFunc(live, r.isDecided) {
		if _, found := r.simulate(next(), live); found < gain {
			return
		}
	}
}

func (r *run) isDecided(f int32) bool { return r.status[f] != Undecided }

// leaningWord returns patterns that are mostly 0 or mostly 1, since wide gates hardly ever switch under even odds.
func (r *run) leaningWord() []uint64 {
	word := r.randomWord()
	for i := range word {
		for lanes := wave.All; lanes != 0; lanes >>= 16 { // Each quarter has half the ones of the next.
			word[i] &= r.random.Uint64() | ^lanes
		}
		word[i] ^= 0xaaaaaaaaaaaaaaaa
	}
	return word
}

// mutated returns the patterns of a word with a few inputs of each inverted.
func (r *run) mutated(word []uint64) []uint64 {
	word = slices.Clone(word)
	for range 64 * (1 + len(word)/16) {
		word[r.random.IntN(len(word))] ^= 1 << r.random.IntN(64)
	}
	return word
}

// simulate adds a word of vectors to the pool. It returns those that detect each of some faults,
// and how many of the faults had no test before.
func (r *run) simulate(word []uint64, faults []int32) (detected []uint64, found int) {
	r.pool = append(r.pool, word)
	detected = make([]uint64, len(faults))
	parallel.Each(r.ctx, len(r.workers), (len(faults)+simulatedBatch-1)/simulatedBatch, func(id, batch int) {
		w, s := &r.workers[id], r.sim(id)
		if w.loaded != len(r.pool) {
			w.loaded = len(r.pool)
			s.Load(func(i int) uint64 { return word[i] })
		}
		from := batch * simulatedBatch
		s.DetectsEach(detected[from:], r.faults, faults[from:min(from+simulatedBatch, len(faults))], wave.All)
	})
	for i, f := range faults {
		if detected[i] != 0 && r.status[f] == Undecided {
			r.status[f], r.test[f] = Detectable, int32(64*(len(r.pool)-1)+bits.TrailingZeros64(detected[i]))
			found++
		}
	}
	return detected, found
}

// solveAll solves the undecided faults a word of tests at a time, whatever the number of workers, and drops all
// that the tests detect. Only that simulation makes a fault detectable. It costs as much as the circuit is
// large, so in a large one the tests share their patterns, and a fault whose test is spoilt is solved again.
func (r *run) solveAll(conflicts int64, solve func(*miter, context.Context, int64, func(int32) bool) (sat.Result, []literal)) {
	live := r.undecided()
	queue := slices.Clone(live)
	r.random.Shuffle(len(queue), func(i, j int) { queue[i], queue[j] = queue[j], queue[i] }) // Neighbours share tests.
	for len(queue) > 0 && r.ctx.Err() == nil {
		batch, word := queue[:min(len(queue), 64*(1+r.n.NumNets()/netsPerTest))], r.randomWord()
		tests, results := make([][]literal, len(batch)), make([]sat.Result, len(batch))
		parallel.Each(r.ctx, len(r.workers), len(batch), func(worker, i int) {
			m := r.miter(worker)
			m.inject(r.faults[batch[i]])
			results[i], tests[i] = solve(m, r.ctx, conflicts, func(input int32) bool { return word[input]>>(i%64)&1 != 0 })
		})
		for i, f := range batch {
			setLane(word, i%64, tests[i])
			if results[i] == sat.Unsat {
				r.status[f] = Undetectable
			} else if results[i] == sat.Sat && i+64 < len(batch) {
				queue = append(queue, f)
			}
		}
		if slices.Contains(results, sat.Sat) {
			// Tests that reach many new faults have found a corner of the circuit, and their neighbours reach more.
			if _, found := r.simulate(word, live); found > 2*len(batch) && len(word) > 0 {
				r.explore(len(batch), func() []uint64 { return r.mutated(word) })
			}
		}
		live, queue = slices.DeleteFunc(live, r.isDecided), slices.DeleteFunc(queue[len(batch):], r.isDecided)
		r.progress(0, int64(len(r.faults)-len(live)), int64(len(r.faults)))
	}
}

// setLane writes a test into one pattern of a word.
func setLane(word []uint64, lane int, test []literal) {
	for _, l := range test {
		word[l.input] = word[l.input]&^(1<<lane) | l.word()&(1<<lane)
	}
}
