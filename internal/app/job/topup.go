package job

import (
	"slices"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/dft/universal"
	"github.com/faultline-eda/faultline/internal/app/report"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/plugin/api"
)

// target is the faults of one model that a published test is measured on.
type target struct {
	*faultset.Set
	pla *universal.Crosspoints // If not nil, it grades the set's foreign faults.
}

func (r *run) grade(t target, vs *sim.Vectors, offset int) error {
	if r.ctx.Err() != nil {
		return r.note(false, nil)
	}
	if t.pla == nil {
		return r.note(t.Grade(r.ctx, vs, offset, sim.Options{Jobs: r.jobs, Progress: r.stage("vectors graded")}))
	}
	firsts, ended := t.pla.Grade(r.ctx, vs)
	for i, first := range firsts {
		t.Detect(i, first, offset)
	}
	return r.note(ended == nil, nil)
}

// topUp decides each fault of t that was missed, and appends vectors for those that vs does not detect.
// The first so many of vs are those that were graded.
func (r *run) topUp(t target, vs *sim.Vectors, built int) error {
	if r.ctx.Err() != nil {
		return r.note(false, nil)
	}
	if t.pla != nil {
		for i, status := range t.pla.TopUp(r.ctx, vs, t.First) {
			if t.First[i] < 0 {
				t.Status[i] = faultset.Missed[status]
			}
		}
		return nil
	}
	earlier := from(vs, built)
	found, err := t.Generate(r.ctx, atpg.Options{Start: earlier, Jobs: r.jobs, Memory: r.memory / 2, Progress: r.stage("steps of proof and compaction")})
	for v := earlier.Len(); v < found.Vectors.Len(); v++ {
		vs.Append(found.Vectors.Row(v))
	}
	return r.note(found.Complete, err)
}

// measure grades the construction, completes and compacts it as asked, and grades what results.
func (r *run) measure(req *api.TestsRequest, targets []target, built *sim.Vectors, result *api.TestsResult) (*sim.Vectors, error) {
	vs := from(built, 0)
	for _, t := range targets {
		t.Reset()
		t.Unsafe, t.Rules = r.unsafe, r.rules
		if err := r.grade(t, built, 0); err != nil {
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
	var useful []int
	for _, t := range targets {
		if err := r.grade(t, from(vs, built.Len()), built.Len()); err != nil {
			return nil, err
		}
		useful = append(useful, t.First...)
	}
	r.header.Complete = r.header.Complete && r.ctx.Err() == nil
	result.Coverage = r.summary(targets)
	// Each fault keeps its first vector, so the coverage stands.
	if req.Compact && r.header.Complete {
		kept := sim.NewVectors(vs.Width())
		for _, v := range firstVectors(useful) {
			kept.Append(vs.Row(v))
		}
		return kept, nil
	}
	if req.Compact {
		r.header.Warnings = append(r.header.Warnings, usagef("--compact dropped no vector, since not all of them were graded"))
	}
	return vs, nil
}

// firstVectors returns, in order, the vectors that are the first to detect some fault.
func firstVectors(firsts []int) []int {
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(firsts))), func(v int) bool { return v < 0 })
}

// from returns a copy of the vectors from one on.
func from(vs *sim.Vectors, first int) *sim.Vectors {
	rest := sim.NewVectors(vs.Width())
	for v := first; v < vs.Len(); v++ {
		rest.Append(vs.Row(v))
	}
	return rest
}

func (r *run) summary(targets []target) *api.Coverage {
	sets := make([]*faultset.Set, len(targets))
	for k, t := range targets {
		sets[k] = t.Set
		for i, status := range t.Status {
			if status == faultset.Escaped && !r.header.Complete { // The grading may have been cut short.
				t.Status[i] = faultset.Undecided
			}
		}
	}
	c := coverageOf(sets...)
	for _, s := range sets {
		for i, status := range s.Status {
			if status == faultset.Escaped && r.chip.Mapped && s.Foreign == nil {
				c.EscapedPins = append(c.EscapedPins, report.Shown(s.Name(i), r.placeOf(s.Members(i)...)))
			}
		}
	}
	return c
}
