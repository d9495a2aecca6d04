package grade

import (
	"context"
	"encoding/binary"
	"hash/maphash"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/model/wave"
	"github.com/faultline-eda/faultline/netlist"
)

// Resolution says how well the responses tell the faults of one class apart.
type Resolution struct {
	Faults     int
	Undetected int // Those with the good response.
	Unique     int // Those with a wrong response that no other fault of the class has.
}

// Diagnosis holds the resolution of each class of faults.
type Diagnosis struct{ Single, Double, And, Or Resolution }

// A key holds a fault's number in its low bits, and a hash of its response above.
const (
	numberBits     = 25
	numberMask     = 1<<numberBits - 1
	mostSimulation = 1 << 26 // Double faults times words of vectors.
)

// Diagnose measures stuck lines, pairs of them, and the bridges between any two lines, even along a path.
// Whether a fault is unique depends on all others, so nothing can be sampled, and size is limited.
func (b *Bench) Diagnose(ctx context.Context, lines []netlist.Net) (Diagnosis, error) {
	n := len(lines)
	if doubles := 2 * int64(n) * int64(n-1); doubles > min(numberMask, mostSimulation/int64(b.words())) {
		return Diagnosis{}, netlist.Limitf(netlist.Position{}, "diagnosis of %d lines means %d double faults, past the limit of %d under %d vectors",
			n, doubles, min(numberMask, mostSimulation/b.words()), b.vectors.Len()).
			WithHint("leave out --diagnosis, or take fewer outputs with --only")
	}
	pair := func(number int) (netlist.Net, netlist.Net) {
		late := sort.Search(n, func(i int) bool { return i*(i+1)/2 > number })
		return lines[number-late*(late-1)/2], lines[late]
	}
	bridge := func(kind fault.Kind) lister {
		return func(faults []fault.Fault, number int) []fault.Fault {
			x, y := pair(number)
			return append(faults, fault.Bridge(kind, x, y))
		}
	}
	r := &resolver{Bench: b, ctx: ctx, readers: make([]responseReader, b.workers), seed: maphash.MakeSeed()}
	return Diagnosis{
		Single: r.resolve(2*n, func(faults []fault.Fault, number int) []fault.Fault {
			return append(faults, fault.OnNet(lines[number/2], number&1 != 0))
		}),
		Double: r.resolve(2*n*(n-1), func(faults []fault.Fault, number int) []fault.Fault {
			x, y := pair(number / 4)
			return append(faults, fault.OnNet(x, number&1 != 0), fault.OnNet(y, number&2 != 0))
		}),
		And: r.resolve(n*(n-1)/2, bridge(fault.AndBridge)),
		Or:  r.resolve(n*(n-1)/2, bridge(fault.OrBridge)),
	}, ctx.Err()
}

// lister appends the members of a numbered fault.
type lister func(faults []fault.Fault, number int) []fault.Fault

type resolver struct {
	*Bench
	ctx     context.Context
	readers []responseReader // By worker.
	seed    maphash.Seed     // Hashes only group responses for comparing, so no result depends on it.
}

type responseReader struct {
	sims   []*wave.Sim // By word.
	faults []fault.Fault
	bytes  []byte
}

// response returns how a fault's response differs from the good one, in the worker's scratch memory.
func (r *resolver) response(worker int, list lister, number int) []byte {
	w := &r.readers[worker]
	for word := len(w.sims); word < r.words(); word++ {
		w.sims = append(w.sims, wave.New(r.circuit))
		r.load(w.sims[word], word)
	}
	w.faults, w.bytes = list(w.faults[:0], number), w.bytes[:0]
	for word, s := range w.sims {
		for _, flip := range s.Inject(r.mask(word), w.faults...) {
			w.bytes = binary.LittleEndian.AppendUint64(w.bytes, uint64(word)<<32|uint64(flip.Net))
			w.bytes = binary.LittleEndian.AppendUint64(w.bytes, flip.Patterns)
		}
	}
	return w.bytes
}

func (r *resolver) resolve(faults int, list lister) Resolution {
	const batch = 1024
	var undetected, unique atomic.Int64
	keys := make([]uint64, faults) // 0 for an undetected fault.
	err := r.each(r.ctx, (faults+batch-1)/batch, func(worker, task int) {
		for number := task * batch; number < min((task+1)*batch, faults); number++ {
			if response := r.response(worker, list, number); len(response) > 0 {
				keys[number] = (maphash.Bytes(r.seed, response)|1)<<numberBits | uint64(number)
			} else {
				undetected.Add(1)
			}
		}
	})
	if err != nil {
		return Resolution{}
	}
	slices.Sort(keys)
	keys = keys[undetected.Load():]
	sameHash := func(i, j int) bool { return j < len(keys) && (keys[i]^keys[j])>>numberBits == 0 }
	_ = r.each(r.ctx, (len(keys)+batch-1)/batch, func(worker, task int) { // The caller looks at the context.
		for first := task * batch; first < min((task+1)*batch, len(keys)); first++ {
			if first > 0 && sameHash(first-1, first) {
				continue
			}
			end := first + 1
			for sameHash(first, end) {
				end++
			}
			unique.Add(r.countUnique(worker, list, keys[first:end]))
		}
	})
	return Resolution{Faults: faults, Undetected: int(undetected.Load()), Unique: int(unique.Load())}
}

// countUnique compares in full the responses of faults whose hashes agree.
func (r *resolver) countUnique(worker int, list lister, keys []uint64) (unique int64) {
	if len(keys) == 1 {
		return 1
	}
	owners := map[string]int{}
	for _, key := range keys {
		owners[string(r.response(worker, list, int(key&numberMask)))]++
	}
	for _, count := range owners {
		if count == 1 {
			unique++
		}
	}
	return unique
}
