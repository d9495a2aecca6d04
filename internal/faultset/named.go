package faultset

import (
	"errors"
	"iter"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/text/textfile"
	"github.com/faultline-eda/faultline/netlist"
)

// File is a list of faults, one a line, with # comments.
type File struct{ Name, Text string }

// entry is one name in a file, and the fault that it means or why it means none.
type entry struct {
	name    string
	faults  []fault.Fault // Several if it is a pin that several gates of a cell read.
	problem *netlist.Error
	text    string // Of the whole file.
}

func entries(n *netlist.Netlist, files []File) iter.Seq[entry] {
	return func(yield func(entry) bool) {
		if len(files) == 0 {
			return
		}
		parser := fault.NewParser(n)
		for _, file := range files {
			for i, line := range strings.Split(file.Text, "\n") {
				e := entry{name: withoutComment(line), text: file.Text}
				if e.name == "" {
					continue
				}
				var err error
				e.faults, err = parser.ParseAll(e.name)
				if errors.As(err, &e.problem) {
					e.problem.Position = netlist.Position{File: file.Name, Line: i + 1, Column: 1 + strings.Index(line, e.name)}
				}
				if !yield(e) {
					return
				}
			}
		}
	}
}

// withoutComment cuts at a # that starts a word, since a net's name may hold one.
func withoutComment(line string) string {
	for i := range len(line) {
		if line[i] == '#' && (i == 0 || line[i-1] == ' ' || line[i-1] == '\t') {
			line = line[:i]
			break
		}
	}
	return strings.TrimSpace(line)
}

// Named returns the faults of some lists. A name that the design lacks is an error, since leaving it out could make a check pass.
func Named(n *netlist.Netlist, files []File) (*Set, error) {
	s := &Set{Netlist: n}
	seen, used := map[fault.Fault]bool{}, map[string]bool{}
	for e := range entries(n, files) {
		if e.problem != nil {
			return nil, textfile.Quote(e.problem, e.text)
		}
		for _, f := range e.faults {
			if !seen[f] {
				seen[f], s.Singles = true, append(s.Singles, f)
				used[ModelOf([]fault.Fault{f})] = true
			}
		}
	}
	if len(s.Singles) == 0 {
		return nil, netlist.Errorf(netlist.Position{File: files[0].Name}, "the list names no fault").WithHint("write one a line, such as net/0 or and(a,b)")
	}
	s.Models = slices.DeleteFunc(slices.Clone(models), func(name string) bool { return !used[name] })
	s.Reset()
	return s, nil
}

// Waivers returns the faults of some lists. A name that the design lacks is only a warning, since a
// waiver outlives edits and --only, and ignoring one can never make a check pass.
func Waivers(n *netlist.Netlist, files []File) (waived map[fault.Fault]bool, warnings []*netlist.Error, err error) {
	waived = map[fault.Fault]bool{}
	for e := range entries(n, files) {
		switch {
		case e.problem == nil:
			for _, f := range e.faults {
				waived[f] = true
			}
		case strings.HasSuffix(e.name, "/0") || strings.HasSuffix(e.name, "/1") || strings.HasSuffix(e.name, ")"):
			warnings = append(warnings, netlist.Errorf(e.problem.Position, "this waiver has no effect: %s", e.problem.Message))
		default:
			problem := netlist.Errorf(e.problem.Position, "this is not the name of a fault").WithHint("write one a line, such as net/0 or net.2/1")
			return nil, nil, textfile.Quote(problem, e.text)
		}
	}
	return waived, warnings, nil
}

// Waive takes some faults out of the set, with the groups that they are in.
func (s *Set) Waive(waived map[fault.Fault]bool) {
	all, isWaived := s.Len(), func(f fault.Fault) bool { return waived[f] }
	s.Singles = slices.DeleteFunc(s.Singles, isWaived)
	s.Groups = slices.DeleteFunc(s.Groups, func(group []fault.Fault) bool { return slices.ContainsFunc(group, isWaived) })
	s.Waived += all - s.Len()
	s.Reset()
}
