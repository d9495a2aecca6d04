package faultset

import "github.com/faultline-eda/faultline/analysis/fault"

// Tally sums up some faults. Each is detected or is in one of the lists.
type Tally struct {
	Faults, Detected              int
	Escaped, Redundant, Undecided []string
	Constrained                   []string
	OnBus                         int    // Of the undecided.
	Sample                        string // Which faults were tried, in words, if not all of the model.
}

// Add counts one fault. Its name is asked for only if it is not detected.
func (t *Tally) Add(status Status, name func() string) {
	t.Faults++
	if status == Detected {
		t.Detected++
		return
	}
	if status == OnBus {
		t.OnBus++
	}
	list := [...]*[]string{Undecided: &t.Undecided, OnBus: &t.Undecided, Escaped: &t.Escaped, Redundant: &t.Redundant, Constrained: &t.Constrained}[status]
	*list = append(*list, name())
}

func (s *Set) tally(keep func(i int) bool) (t Tally) {
	for i, status := range s.Status {
		if keep(i) {
			t.Add(status, func() string { return s.Name(i) })
		}
	}
	return t
}

// Tally sums up the faults of one model, or all if that is empty.
func (s *Set) Tally(model string) Tally {
	return s.tally(func(i int) bool { return model == "" || len(s.Models) == 1 || ModelOf(s.Members(i)) == model })
}

// Collapsed sums up the single stuck-at faults, with one for each class that the structure makes equivalent.
func (s *Set) Collapsed() Tally {
	leaders := fault.Collapse(s.Netlist, s.Singles)
	return s.tally(func(i int) bool { return i < len(leaders) && leaders[i] == i && !s.Singles[i].Kind.IsBridge() })
}

// Merge counts the faults of another tally too.
func (t *Tally) Merge(other Tally) {
	t.Faults, t.Detected, t.OnBus = t.Faults+other.Faults, t.Detected+other.Detected, t.OnBus+other.OnBus
	t.Constrained = append(t.Constrained, other.Constrained...)
	t.Escaped = append(t.Escaped, other.Escaped...)
	t.Redundant = append(t.Redundant, other.Redundant...)
	t.Undecided = append(t.Undecided, other.Undecided...)
}
