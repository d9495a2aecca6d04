package job

import (
	"iter"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/plugin/api"
)

// chooseFaults lists the faults that a request asks for, and keeps the time to report on them.
func (r *run) chooseFaults(choice api.FaultChoice) (*faultset.Set, error) {
	waived, err := r.waived(choice.Waive)
	if err != nil {
		return nil, err
	}
	r.enter("listing the faults")
	s, err := reading(r, func() (*faultset.Set, error) { return r.listFaults(choice) })
	if err != nil {
		return nil, err
	}
	if len(waived) > 0 {
		s.Waive(waived)
	}
	s.Unsafe, s.Rules = r.unsafe, r.rules
	r.keepTimeToReport()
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
		if slices.Contains(models, faultset.Stuck) {
			err = r.affordStuckAt()
		}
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
	if len(files) == 0 {
		return nil, nil
	}
	lists, err := reading(r, func() ([]faultset.File, error) { return readLists(files) })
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

// countIn adds a fault to some counts.
func countIn(c *api.Counts, status faultset.Status) {
	c.Faults++
	c.Detected += bit(status == faultset.Detected)
	c.Redundant += bit(status == faultset.Redundant)
	c.Constrained += bit(status == faultset.Constrained)
	c.Undecided += bit(status == faultset.Undecided || status == faultset.OnBus)
	c.OnBus += bit(status == faultset.OnBus)
}

// coverageOf sums up what is known of some sets.
func coverageOf(sets ...*faultset.Set) *api.Coverage {
	c := &api.Coverage{Escaped: []string{}, Models: []api.ModelCounts{}}
	for _, s := range sets {
		c.Waived += s.Waived
		first := len(c.Models)
		for _, model := range s.Models {
			c.Models = append(c.Models, api.ModelCounts{Model: model, Sampled: s.Sampled[model]})
		}
		for i, status := range s.Status {
			countIn(&c.Counts, status)
			countIn(&c.Models[first+s.ModelIndex(i)].Counts, status)
			if status == faultset.Escaped {
				c.Escaped = append(c.Escaped, s.Name(i))
			}
		}
		if slices.Contains(s.Models, faultset.Stuck) {
			c.Collapsed = new(api.Counts)
			for i := range s.Leaders() {
				countIn(c.Collapsed, s.Status[i])
			}
		}
	}
	return c
}

// graded describes the faults of a set. reasons has one for each, or is nil.
func (r *run) graded(s *faultset.Set, reasons []string) api.Listing[api.GradedFault] {
	return func(only string) iter.Seq[api.GradedFault] {
		return func(yield func(api.GradedFault) bool) {
			for i, status := range s.Status {
				if only != "" && status.String() != only {
					continue
				}
				at := r.n.Position(s.Members(i)[0].Net)
				f := api.GradedFault{Fault: s.Name(i), Status: status.String(), File: at.File, Line: at.Line, Place: r.placeOf(s.Members(i)...)}
				if s.First[i] >= 0 {
					f.FirstVector = &s.First[i]
				}
				if reasons != nil {
					f.Reason = reasons[i]
				}
				if !yield(f) {
					return
				}
			}
		}
	}
}
