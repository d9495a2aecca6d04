package syndrome

import (
	"math/bits"
	"slices"

	"github.com/faultline-eda/faultline/internal/model/circuit"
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
