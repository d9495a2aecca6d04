package job

import (
	"errors"
	"iter"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/text/textfile"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// The fault models that --faults names. Those of bridges are at the index of their kind.
var modelNames = []string{"stuck", "double", "and", "or", "nand", "nor"}

const (
	stuckModel  = "stuck"
	doubleModel = "double"

	bytesPerFault = 400 // With its name, in the result and in its JSON.
)

// parseModels returns the named models, each once and in the usual order.
func parseModels(names []string) ([]string, error) {
	if len(names) == 0 {
		return []string{stuckModel}, nil
	}
	return parseInputModels(names)
}

func bridgeKindOf(model string) fault.Kind { return fault.Kind(slices.Index(modelNames, model)) }

func modelOf(group []fault.Fault) string {
	switch {
	case len(group) > 1:
		return doubleModel
	case group[0].Kind.IsBridge():
		return modelNames[group[0].Kind]
	}
	return stuckModel
}

func groupName(n *netlist.Netlist, group []fault.Fault) string {
	if len(group) == 1 {
		return group[0].Name(n)
	}
	return group[0].Name(n) + " + " + group[1].Name(n)
}

// faultSet is the faults of a job. Wherever they are numbered, the singles come first.
type faultSet struct {
	models  []string
	sampled map[string]bool
	singles []fault.Fault
	doubles [][]fault.Fault
	waived  int
}

func (s *faultSet) len() int { return len(s.singles) + len(s.doubles) }

func (s *faultSet) group(i int) []fault.Fault {
	if i < len(s.singles) {
		return s.singles[i : i+1]
	}
	return s.doubles[i-len(s.singles)]
}

// chooseFaults lists the faults that a request asks for. Waiving a fault waives the double faults that it is part of.
func (r *run) chooseFaults(choice api.FaultChoice) (*faultSet, error) {
	waived, err := r.waived(choice.Waive)
	if err != nil {
		return nil, err
	}
	s := &faultSet{sampled: map[string]bool{}}
	switch {
	case choice.Sample < 0:
		err = usagef("--sample cannot be negative")
	case len(choice.FaultList) == 0:
		err = r.listModels(s, choice)
	case len(choice.Faults) > 0 || choice.Sample > 0:
		err = usagef("--fault-list does not go with --faults or --sample")
	default:
		err = r.readFaultLists(s, choice.FaultList)
	}
	all := s.len()
	s.singles = slices.DeleteFunc(s.singles, func(f fault.Fault) bool { return waived[f] })
	s.doubles = slices.DeleteFunc(s.doubles, func(pair []fault.Fault) bool { return waived[pair[0]] || waived[pair[1]] })
	s.waived = all - s.len()
	return s, err
}

func (r *run) listModels(s *faultSet, choice api.FaultChoice) (err error) {
	if s.models, err = parseModels(choice.Faults); err != nil {
		return err
	}
	stuck, random := fault.StuckAt(r.n), rand.New(rand.NewPCG(choice.Seed, 1))
	onNets := slices.DeleteFunc(slices.Clone(stuck), func(f fault.Fault) bool { return f.Pin != fault.NoPin })
	nets := int64(len(onNets) / 2)
	for _, model := range s.models {
		if model == stuckModel {
			s.singles = stuck
			continue
		}
		all, most := doublesOf(onNets), 2*nets*(nets-1)
		if model != doubleModel {
			all, most = bridgesOf(r.n, bridgeKindOf(model)), nets*(nets-1)/2
		}
		take := most
		if s.sampled[model] = choice.Sample > 0 && int64(choice.Sample) < most; s.sampled[model] {
			take = int64(choice.Sample)
		}
		if room := r.memory / bytesPerFault; int64(s.len())+take > room {
			return netlist.Limitf(netlist.Position{}, "%s has up to %d faults of the model %q, but the memory holds %d in all", r.n.Name(), most, model, room).
				WithHint("take some with --sample 100000, name those that the layout allows with --fault-list, or raise --memory")
		}
		if err := r.take(s, all, float64(take)/float64(most), random); err != nil {
			return err
		}
	}
	return nil
}

// faultPair is a double fault, or a bridge twice.
type faultPair [2]fault.Fault

func doublesOf(onNets []fault.Fault) iter.Seq[faultPair] {
	return func(yield func(faultPair) bool) {
		for i, first := range onNets {
			for _, second := range onNets[i/2*2+2:] {
				if !yield(faultPair{first, second}) {
					return
				}
			}
		}
	}
}

func bridgesOf(n *netlist.Netlist, kind fault.Kind) iter.Seq[faultPair] {
	return func(yield func(faultPair) bool) {
		fault.Bridges(n, kind)(func(f fault.Fault) bool { return yield(faultPair{f, f}) })
	}
}

// take adds each of some faults with the given odds.
func (r *run) take(s *faultSet, all iter.Seq[faultPair], odds float64, random *rand.Rand) error {
	seen := 0
	for pair := range all {
		if seen++; seen%(1<<16) == 0 && r.ctx.Err() != nil {
			return netlist.Limitf(netlist.Position{}, "time ran out while the faults were being listed").WithHint("raise --timeout, or use --fault-list")
		}
		switch {
		case odds < 1 && random.Float64() >= odds:
		case pair[0].Kind.IsBridge():
			s.singles = append(s.singles, pair[0])
		default:
			s.doubles = append(s.doubles, []fault.Fault{pair[0], pair[1]})
		}
	}
	return nil
}

// readFaultLists takes a name that the design lacks for an error, since leaving it out could make a check pass.
func (r *run) readFaultLists(s *faultSet, files []api.File) error {
	names, seen, models := fault.NewParser(r.n), map[fault.Fault]bool{}, map[string]bool{}
	for _, file := range files {
		text, err := readText(file)
		if err != nil {
			return err
		}
		for i, line := range strings.Split(text, "\n") {
			name := withoutComment(line)
			if name == "" {
				continue
			}
			f, err := names.Parse(name)
			if problem, ok := errors.AsType[*netlist.Error](err); ok {
				problem.Position = netlist.Position{File: file.Name, Line: i + 1, Column: 1 + strings.Index(line, name)}
				return textfile.Quote(problem, text)
			}
			if !seen[f] {
				seen[f], s.singles = true, append(s.singles, f)
				models[modelOf([]fault.Fault{f})] = true
			}
		}
	}
	if len(s.singles) == 0 {
		return netlist.Errorf(netlist.Position{File: files[0].Name}, "the list names no fault").WithHint("write one a line, such as net/0 or and(a,b)")
	}
	s.models = slices.DeleteFunc(slices.Clone(modelNames), func(name string) bool { return !models[name] })
	return nil
}
