package job

import (
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/analysis/equiv"
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/dft/universal"
	"github.com/faultline-eda/faultline/plugin/api"
)

// target is the faults of one model.
type target struct {
	model  string
	faults [][]fault.Fault        // All single, or all double stuck inputs.
	pla    *universal.Crosspoints // In place of those.

	first  []int         // Under the vectors last graded.
	status []atpg.Status // Of those that the construction misses.
}

func (t *target) double() bool { return t.model == doubleModel }

func (r *run) grade(t *target, vs *sim.Vectors) error {
	var found sim.Result
	var err error
	opt := sim.Options{Jobs: r.jobs, Progress: r.stage("vectors graded")}
	switch {
	case t.pla != nil:
		first, ended := t.pla.Grade(r.ctx, vs)
		found = sim.Result{First: first, Complete: ended == nil}
	case t.double():
		found, err = sim.GradeMultiple(r.ctx, r.n, t.faults, vs, opt)
	default:
		found, err = sim.Grade(r.ctx, r.n, slices.Concat(t.faults...), vs, opt)
	}
	t.first, r.header.Complete = found.First, r.header.Complete && found.Complete
	return err
}

// topUp decides each fault of t that was last graded as missed, and appends vectors for those that vs does not detect.
// The first so many of vs are those that were graded.
func (r *run) topUp(t *target, vs *sim.Vectors, built int) error {
	if t.pla != nil {
		t.status = t.pla.TopUp(r.ctx, vs, t.first)
		return nil
	}
	if t.status = make([]atpg.Status, len(t.faults)); t.double() {
		return r.topUpDoubles(t, vs)
	}
	var at []int
	var missing []fault.Fault
	for i, first := range t.first {
		if first < 0 {
			at, missing = append(at, i), append(missing, t.faults[i][0])
		}
	}
	earlier := pick(vs, upTo(vs.Len())[built:])
	given := earlier.Len()
	found, err := atpg.Generate(r.ctx, r.n, missing, atpg.Options{Start: earlier, Jobs: r.jobs, Memory: r.memory / 2, Progress: r.stage("steps")})
	if err != nil {
		return err
	}
	for i, status := range found.Status {
		t.status[at[i]] = status
	}
	for v := given; v < found.Vectors.Len(); v++ {
		vs.Append(found.Vectors.Row(v))
	}
	r.header.Complete = r.header.Complete && found.Complete
	return nil
}

// topUpDoubles takes, as the vector for two stuck inputs, a pattern under which the design differs from itself with those held.
func (r *run) topUpDoubles(t *target, vs *sim.Vectors) error {
	for i, pair := range t.faults {
		if t.first[i] >= 0 || r.ctx.Err() != nil {
			continue
		}
		seen, err := sim.GradeMultiple(r.ctx, r.n, t.faults[i:i+1], vs, sim.Options{Jobs: 1})
		if err != nil {
			return err
		}
		if seen.First[0] >= 0 {
			t.status[i] = atpg.Detectable
			continue
		}
		ties := map[string]bool{r.n.NetName(pair[0].Net): pair[0].Kind == fault.Stuck1, r.n.NetName(pair[1].Net): pair[1].Kind == fault.Stuck1}
		check, err := equiv.Check(r.ctx, r.n, r.n, equiv.Options{Ties: ties, Jobs: r.jobs, Memory: r.memory / 2})
		if err != nil {
			return err
		}
		if t.status[i] = map[equiv.Verdict]atpg.Status{equiv.Equivalent: atpg.Undetectable, equiv.Different: atpg.Detectable}[check.Verdict]; check.Verdict == equiv.Different {
			row := make([]bool, r.n.NumInputs())
			for input, name := range r.n.InputNames() {
				row[input] = check.Counterexample[name]
			}
			vs.Append(row)
		}
	}
	return nil
}

// measure grades the construction, completes and compacts it as asked, and grades what results.
func (r *run) measure(req *api.TestsRequest, targets []*target, built *sim.Vectors, result *api.TestsResult) (*sim.Vectors, error) {
	vs := pick(built, upTo(built.Len()))
	for _, t := range targets {
		if err := r.grade(t, built); err != nil {
			return nil, err
		}
		if err := r.topUp(t, vs, built.Len()); err != nil {
			return nil, err
		}
	}
	result.ConstructionCoverage = r.summary(targets)
	if req.NoTopUp {
		vs = built
	}
	result.Added = vs.Len() - built.Len()
	useful := map[int]bool{}
	added := pick(vs, upTo(vs.Len())[built.Len():])
	for _, t := range targets {
		before := t.first
		if err := r.grade(t, added); err != nil {
			return nil, err
		}
		for i, first := range t.first {
			if t.first[i] = before[i]; before[i] < 0 && first >= 0 {
				t.first[i] = built.Len() + first
			}
			useful[t.first[i]] = true
		}
	}
	r.header.Complete = r.header.Complete && r.ctx.Err() == nil
	result.Coverage = r.summary(targets)
	// Each fault keeps its first vector, so the coverage stands.
	if delete(useful, -1); req.Compact && r.header.Complete {
		vs = pick(vs, slices.Sorted(maps.Keys(useful)))
	} else if req.Compact {
		r.header.Warnings = append(r.header.Warnings, usagef("--compact dropped no vector, since not all of them were graded"))
	}
	return vs, nil
}

func upTo(count int) []int {
	numbers := make([]int, count)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

func pick(vs *sim.Vectors, numbers []int) *sim.Vectors {
	picked := sim.NewVectors(vs.Width())
	for _, v := range numbers {
		picked.Append(vs.Row(v))
	}
	return picked
}

func (r *run) summary(targets []*target) *api.Coverage {
	c := &api.Coverage{Escaped: []string{}, Models: []api.ModelCounts{}}
	for _, t := range targets {
		counts := api.ModelCounts{Model: t.model}
		outcomes := make([]outcome, len(t.first))
		for i, first := range t.first {
			switch outcomes[i].status = missed[t.status[i]]; {
			case first >= 0:
				outcomes[i].status = "detected"
			case !r.header.Complete && t.status[i] == atpg.Detectable: // The grading may have been cut short.
				outcomes[i].status = "undecided"
			case t.status[i] == atpg.Detectable && t.pla != nil:
				c.Escaped = append(c.Escaped, t.pla.Names[i])
			case t.status[i] == atpg.Detectable:
				c.Escaped = append(c.Escaped, groupName(r.n, t.faults[i]))
			}
			outcomes[i].addTo(&c.Counts)
			outcomes[i].addTo(&counts.Counts)
		}
		if c.Models = append(c.Models, counts); t.model == stuckModel {
			c.Collapsed = &api.Counts{}
			for i, leader := range fault.Collapse(r.n, slices.Concat(t.faults...)) {
				if leader == i {
					outcomes[i].addTo(c.Collapsed)
				}
			}
		}
	}
	return c
}
