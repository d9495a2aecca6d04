// Package faultset lists, samples, grades, decides and tallies the faults of a job.
package faultset

import (
	"slices"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/sets"
	"github.com/faultline-eda/faultline/netlist"
)

// Status is what is known of a fault under a set of vectors.
type Status uint8

// The statuses.
const (
	Undecided Status = iota // Not seen to be detected, and not known to be anything else.
	Detected
	Escaped     // Missed, though another vector would detect it.
	Redundant   // Proved to change no output under any vector.
	Constrained // Only a vector that gives a flip-flop a forbidden state could detect it.
	OnBus       // Whether any vector detects it depends on a bus that floats or is fought over, so it is undecided too.
	hidden      // No vector that can be applied surely detects it, and the reason is yet to be found.
)

// String returns the status as reports spell it.
func (s Status) String() string {
	return [...]string{"undecided", "detected", "escaped", "redundant", "constrained", "undecided"}[s]
}

// Missed gives the status of a fault that the vectors miss, from what test generation found.
var Missed = [...]Status{atpg.Undecided: Undecided, atpg.Detectable: Escaped, atpg.Undetectable: Redundant}

// Set is some faults of one netlist, and what is known of each. Wherever they are numbered, singles come before groups.
type Set struct {
	Netlist *netlist.Netlist
	Models  []string // If there is only one, every fault counts under it.
	Sampled map[string]bool
	Waived  int

	Singles []fault.Fault
	Groups  [][]fault.Fault // The members of each are all present at once.
	Foreign []string        // In place of those: the names of faults that the caller grades.

	Status []Status
	First  []int // The first vector that detects each, or -1.

	// Unsafe is the buses that may be unknown in the good circuit. A bridge behind one is never counted as detected.
	Unsafe []netlist.Net
	// Rules has the sets and resets, if Netlist is a part that has lost its cells. See [view.RulesOf].
	Rules *netlist.Netlist
}

// Of returns the set of some faults of one model, with nothing known of them.
func Of(n *netlist.Netlist, model string, singles []fault.Fault, groups [][]fault.Fault) *Set {
	s := &Set{Netlist: n, Models: []string{model}, Singles: singles, Groups: groups}
	s.Reset()
	return s
}

// Reset forgets what is known.
func (s *Set) Reset() {
	s.Status, s.First = make([]Status, s.Len()), slices.Repeat([]int{-1}, s.Len())
}

// Len returns the number of faults.
func (s *Set) Len() int { return len(s.Singles) + len(s.Groups) + len(s.Foreign) }

// Members returns the one or more faults that have a number.
func (s *Set) Members(i int) []fault.Fault {
	if i < len(s.Singles) {
		return s.Singles[i : i+1]
	}
	return s.Groups[i-len(s.Singles)]
}

// All returns the members of every fault.
func (s *Set) All() [][]fault.Fault {
	return append(slices.Collect(slices.Chunk(s.Singles, 1)), s.Groups...)
}

// Name returns the name of a fault.
func (s *Set) Name(i int) string {
	if s.Foreign != nil {
		return s.Foreign[i]
	}
	return Name(s.Netlist, s.Members(i))
}

// Name returns the name of faults that are present at once, such as "a/0 + b.1/1".
func Name(n *netlist.Netlist, members []fault.Fault) string {
	name := members[0].Name(n)
	for _, f := range members[1:] {
		name += " + " + f.Name(n)
	}
	return name
}

// part returns the faults that have some statuses, and their numbers in s.
func (s *Set) part(statuses ...Status) (part *Set, numbers []int) {
	size := 0
	for _, status := range s.Status {
		if slices.Contains(statuses, status) {
			size++
		}
	}
	if size == len(s.Status) { // A copy of millions would take as much memory as the design.
		return &Set{Netlist: s.Netlist, Rules: s.Rules, Singles: s.Singles, Groups: s.Groups}, sets.Below(size)
	}
	part, numbers = &Set{Netlist: s.Netlist, Rules: s.Rules, Singles: make([]fault.Fault, 0, min(size, len(s.Singles)))}, make([]int, 0, size)
	for i, status := range s.Status {
		switch {
		case !slices.Contains(statuses, status):
			continue
		case i < len(s.Singles):
			part.Singles = append(part.Singles, s.Singles[i])
		default:
			part.Groups = append(part.Groups, s.Members(i))
		}
		numbers = append(numbers, i)
	}
	return part, numbers
}

func usagef(format string, args ...any) *netlist.Error {
	return netlist.Errorf(netlist.Position{}, format, args...)
}
