package job

import (
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/plugin/api"
)

// chooseFaults lists the faults that a request asks for.
func (r *run) chooseFaults(choice api.FaultChoice) (*faultset.Set, error) {
	waived, err := r.waived(choice.Waive)
	if err != nil {
		return nil, err
	}
	s, err := r.listFaults(choice)
	if err != nil {
		return nil, err
	}
	s.Waive(waived)
	s.Unsafe, s.Rules = r.unsafe, r.rules
	return s, nil
}

func (r *run) listFaults(choice api.FaultChoice) (*faultset.Set, error) {
	switch {
	case choice.Sample < 0:
		return nil, usagef("--sample cannot be negative")
	case len(choice.FaultList) == 0:
		models, err := faultset.ParseModels(choice.Faults)
		if err != nil {
			return nil, err
		}
		return faultset.List(r.ctx, r.n, models, choice.Sample, choice.Seed, r.memory)
	case len(choice.Faults) > 0 || choice.Sample > 0:
		return nil, usagef("--fault-list does not go with --faults or --sample")
	}
	lists, err := readLists(choice.FaultList)
	if err != nil {
		return nil, err
	}
	return faultset.Named(r.n, lists)
}

func (r *run) waived(files []api.File) (map[fault.Fault]bool, error) {
	lists, err := readLists(files)
	if err != nil {
		return nil, err
	}
	waived, warnings, err := faultset.Waivers(r.n, lists)
	r.header.Warnings = append(r.header.Warnings, warnings...)
	return waived, err
}

func readLists(files []api.File) (lists []faultset.File, err error) {
	for _, file := range files {
		text, err := readText(file)
		if err != nil {
			return nil, err
		}
		lists = append(lists, faultset.File{Name: file.Name, Text: text})
	}
	return lists, nil
}

// note records whether a step that a limit may cut short was finished, and passes its error on.
func (r *run) note(complete bool, err error) error {
	r.header.Complete = r.header.Complete && complete
	return err
}

func countsOf(t faultset.Tally) api.Counts {
	return api.Counts{Faults: t.Faults, Detected: t.Detected, Redundant: len(t.Redundant), Undecided: len(t.Undecided), Constrained: len(t.Constrained), OnBus: t.OnBus}
}

// coverageOf sums up what is known of some sets.
func coverageOf(sets ...*faultset.Set) *api.Coverage {
	c := &api.Coverage{Escaped: []string{}, Models: []api.ModelCounts{}}
	var all faultset.Tally
	for _, s := range sets {
		c.Waived += s.Waived
		all.Merge(s.Tally(""))
		for _, model := range s.Models {
			c.Models = append(c.Models, api.ModelCounts{Model: model, Counts: countsOf(s.Tally(model)), Sampled: s.Sampled[model]})
			if model == faultset.Stuck {
				c.Collapsed = new(countsOf(s.Collapsed()))
			}
		}
	}
	c.Counts, c.Escaped = countsOf(all), listOf(all.Escaped)
	return c
}

// graded describes each fault of a set.
func (r *run) graded(s *faultset.Set) []api.GradedFault {
	faults := make([]api.GradedFault, s.Len())
	for i := range faults {
		at := r.n.Position(s.Members(i)[0].Net)
		faults[i] = api.GradedFault{Fault: s.Name(i), Status: s.Status[i].String(), File: at.File, Line: at.Line, Place: r.placeOf(s.Members(i)...)}
		if s.First[i] >= 0 {
			faults[i].FirstVector = &s.First[i]
		}
	}
	return faults
}
