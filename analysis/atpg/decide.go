package atpg

import (
	"math/bits"
	"slices"

	"github.com/faultline-eda/faultline/internal/parallel"
	"github.com/faultline-eda/faultline/internal/sat"
	"github.com/faultline-eda/faultline/internal/wave"
)

const (
	leastRandomWords = 16
	mostRandomWords  = 512
	enoughHits       = 16 // So many detections tell a fault's ease well enough.
	quickConflicts   = 300
	longConflicts    = 10_000 // At effort 1.
	simulatedBatch   = 1024
)

// decide gives each fault a status, and each detectable one a test in the pool.
func (r *run) decide() {
	r.tryRandom()
	// A fault that is hard to solve is often detected by the test for an easier one, so those go first.
	r.solveAll(quickConflicts)
	r.solveAll(r.opt.scaled(longConflicts))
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
		if words >= leastRandomWords && found < 4 {
			break
		}
	}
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

// solveAll solves the undecided faults 64 at a time, whatever the number of workers, and drops all
// that the tests detect. Only that simulation makes a fault detectable.
func (r *run) solveAll(conflicts int64) {
	live := r.undecided()
	queue := slices.Clone(live)
	r.random.Shuffle(len(queue), func(i, j int) { queue[i], queue[j] = queue[j], queue[i] }) // Neighbours share tests.
	var tests [64][]literal
	var results [64]sat.Result
	for len(queue) > 0 && r.ctx.Err() == nil {
		batch := queue[:min(len(queue), 64)]
		clear(results[:])
		parallel.Each(r.ctx, len(r.workers), len(batch), func(worker, i int) {
			m := r.miter(worker)
			m.inject(r.faults[batch[i]])
			if results[i] = m.decide(r.ctx, conflicts); results[i] == sat.Sat {
				tests[i] = m.model(tests[i][:0])
			}
		})
		word := r.randomWord()
		for i, f := range batch {
			switch results[i] {
			case sat.Unsat:
				r.status[f] = Undetectable
			case sat.Sat:
				for _, l := range tests[i] {
					word[l.input] = word[l.input]&^(1<<i) | l.word()&(1<<i)
				}
			}
		}
		if slices.Contains(results[:], sat.Sat) {
			r.simulate(word, live)
		}
		decided := func(f int32) bool { return r.status[f] != Undecided }
		live, queue = slices.DeleteFunc(live, decided), slices.DeleteFunc(queue[len(batch):], decided)
		r.progress(0, int64(len(r.faults)-len(live)), int64(len(r.faults)))
	}
}
