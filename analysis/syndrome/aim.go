package syndrome

import (
	"math/bits"
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/circuit"
)

const (
	sampledOutputs = 256  // Of a unit.
	sampledProbes  = 2048 // Likewise, of a class at an output.
	mostAims       = 64
	aimingBlocks   = 8  // Of even odds, and twice as many near the patterns that have shown rare faults.
	fairSample     = 64 // The flips under even odds that need no others.
)

// aims is where the classes of a unit seem to move a syndrome. It only says where to count first.
type aims struct {
	classes []*class
	at      []aim
	misses  int // The frames that it has waited for in vain.
}

type aim struct {
	output  int32
	classes uint64 // A bit for each of [aims.classes].
	likely  uint64 // Those of them that are lopsided there.
}

// takeAim samples each unit at its open outputs, but for those to skip.
func (a *analysis) takeAim(skip func(circuit.Path) bool) map[*unit]*aims {
	found := make(map[*unit]*aims, len(a.units))
	for _, u := range a.units {
		found[u] = &aims{}
	}
	choose := func(u *unit) []circuit.Path {
		return worthSampling(slices.DeleteFunc(slices.Clone(u.open), skip), len(u.live))
	}
	a.inChunks(a.opt.Jobs, a.units, a.share(a.units), func(w *worker, units []*unit) {
		var even []logic.Tally
		run := func() (all []logic.Tally) {
			if a.ctx.Err() == nil {
				even, all = w.sampleTwice(spread(a.blocks, 2*aimingBlocks))
			}
			return all
		}
		w.inBatches(units, choose, run, func(p part, all []logic.Tally) {
			*found[p.unit], even = aimsOf(p, even[:len(all)], all), even[len(all):]
			a.readSample(p, all)
		})
	})
	return found
}

// worthSampling returns the first of some paths, whose outputs are the cheapest, and as many from all over the others.
func worthSampling(paths []circuit.Path, classes int) []circuit.Path {
	half := min(max(sampledProbes/classes, sampledOutputs/4), sampledOutputs) / 2
	if len(paths) <= 2*half {
		return paths
	}
	return append(paths[:half], spread(paths[half:], half)...)
}

// sampleTwice counts the batch under even odds, and then under some other blocks as well.
func (w *worker) sampleTwice(others []logic.Neighbourhoods) (even, all []logic.Tally) {
	m := &w.machine[0]
	m.Load(w.compiler.Compile(w.Graph, nil, w.batch.probes))
	for block := range aimingBlocks {
		m.SampleNear(2*block, nil)
	}
	even = slices.Clone(m.Tallies())
	for i, near := range others {
		m.SampleNear(i, near)
	}
	return even, m.Tallies()
}

// aimsOf aims each class at the outputs where it is lopsided. If it is too rare to tell at any, it takes those where it was seen at all.
func aimsOf(p part, even, all []logic.Tally) aims {
	found := aims{classes: slices.Clone(p.unit.live)}
	likely, possible := make([]uint64, len(p.paths)), make([]uint64, len(p.paths))
	var aimed uint64
	for at, t := range even {
		path, class := at/len(found.classes), uint64(1)<<(at%len(found.classes))
		isRare := t.Gained+t.Lost < fairSample
		if isRare {
			t = all[at]
		}
		switch {
		case lopsided(t):
			likely[path], aimed = likely[path]|class, aimed|class
		case isRare && t.Gained+t.Lost > 0:
			possible[path] |= class
		}
	}
	for i, path := range p.paths {
		if classes := likely[i] | possible[i]&^aimed; classes != 0 {
			found.at = append(found.at, aim{path.Output, classes, likely[i]})
		}
	}
	found.at = spread(found.at, mostAims)
	return found
}

// lopsided reports whether the ones gained and lost differ by four standard deviations, or several all go one way.
func lopsided(t logic.Tally) bool {
	gap := max(t.Gained, t.Lost) - min(t.Gained, t.Lost)
	return gap*gap > 16*(t.Gained+t.Lost) || gap >= 6 && gap == t.Gained+t.Lost
}

// spread returns at most so many of a list, evenly spaced, from the first.
func spread[T any](list []T, most int) []T {
	if len(list) <= most {
		return list
	}
	some := make([]T, most)
	for i := range some {
		some[i] = list[i*len(list)/most]
	}
	return some
}

// close forgets the aims at some outputs, which have been counted. s may be nil.
func (s *aims) close(paths []circuit.Path, decided bool) {
	if s == nil || len(paths) == 0 {
		return
	}
	if !decided {
		s.misses++
	}
	s.at = slices.DeleteFunc(s.at, func(at aim) bool {
		return slices.ContainsFunc(paths, func(p circuit.Path) bool { return p.Output == at.output })
	})
}

// left returns the classes that are undecided, and those of them that have no aim.
func (s *aims) left() (undecided, aimless uint64) {
	for k, c := range s.classes {
		if c.verdict() == Undecided {
			undecided |= 1 << k
		}
	}
	aimless = undecided
	for _, at := range s.at {
		aimless &^= at.classes
	}
	return undecided, aimless
}

// first puts first the paths that most classes aim at, and drops the others unless a class has no aim and may be counted blind. s may be nil.
func (s *aims) first(paths []circuit.Path, blind bool) []circuit.Path {
	if s == nil || len(paths) == 0 {
		return paths
	}
	undecided, aimless := s.left()
	hits := map[int32]int{}
	for _, at := range s.at {
		hits[at.output] = bits.OnesCount64(at.classes & undecided)
	}
	if aimless == 0 || !blind {
		paths = slices.DeleteFunc(paths, func(p circuit.Path) bool { return hits[p.Output] == 0 })
	}
	slices.SortStableFunc(paths, func(p, q circuit.Path) int { return hits[q.Output] - hits[p.Output] })
	return paths
}

// price returns how many times over a unit pays for its steps at an output. A count without an aim seldom decides. s may be nil.
func (s *aims) price(output int32) int64 {
	if s == nil {
		return 1
	}
	undecided, _ := s.left()
	if slices.ContainsFunc(s.at, func(at aim) bool { return at.output == output && at.classes&undecided != 0 }) {
		return 1
	}
	return 2
}

// What a class adds to the worth of an output.
const (
	aimedWorth    = 8
	possibleWorth = 4 // Where it was seen, but too seldom to tell.
	aimlessWorth  = 2 // At each open output.
	unseenWorth   = 1 // Likewise, if no pattern has shown it.
)

// addWorth adds, by output, how much the unit is likely to gain there.
func (s *aims) addWorth(u *unit, worth []int, blind bool) {
	undecided, aimless := s.left()
	for _, at := range s.at {
		worth[at.output] += aimedWorth * bits.OnesCount64(at.likely&undecided)
		worth[at.output] += possibleWorth * bits.OnesCount64(at.classes&^at.likely&undecided) >> (2 * s.misses)
	}
	if !blind {
		return
	}
	each := 0
	for k, c := range s.classes {
		switch {
		case aimless>>k&1 == 0:
		case c.changes:
			each += aimlessWorth
		default:
			each += unseenWorth
		}
	}
	// The more counts have balanced, the likelier it is that all outputs must be closed before any class is decided.
	each = max(each>>s.misses, (each+len(u.open)-1)/len(u.open))
	for _, p := range u.open {
		worth[p.Output] += each
	}
}
