package points

import (
	"cmp"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/edit"
)

// exact is a layout under exact simulation, with each observed net as an output.
type exact struct {
	stage
	fit     *fitter
	layout  *layout
	model   *model
	vectors *sim.Vectors

	isSourceOutput []bool             // By net. The stage counts the observed nets as outputs too.
	needs          map[target][]int32 // For faults that no output shows, the nets of which one must be observed.
	redundant      []target
	left           []target  // Missed, not proved redundant, and changing no net that may be observed, or cancelling in the trees.
	still          []edit.ID // The gates of the trees with a pin or an output that no vector changes.
}

// newExact takes a plan's control points as they are, and chooses the observed nets anew.
func (f *fitter) newExact(plan []move) (*exact, error) {
	e := &exact{fit: f, layout: f.layOut(plan), needs: map[target][]int32{}}
	vs := e.layout.columns(f.columns)
	e.stage, e.vectors = newStage(e.layout.draft, f.compiled), vs.vectors()
	e.model = newModel(e.graph, anywhere(e.graph), vs, f.workers)
	e.isSourceOutput = slices.Clone(e.isOutput)
	for _, id := range e.layout.observed {
		e.isOutput[e.netOf[id]] = true
	}
	// To grade with no net observed is slow in a deep circuit, so the model guesses which faults need one, and grading adds the rest.
	missed := slices.DeleteFunc(e.targets(fault.StuckAt(e.n)), func(f target) bool { return !e.model.trials[0].isMissed(f) })
	for round := range 2 {
		if round > 0 && !f.search.isWithin(mostWork) {
			break
		}
		isNews := e.learnNeeds(missed)
		if !isNews && round > 0 {
			break
		}
		e.reobserve()
		var err error
		missed, err = e.missedIn(e.layout.withOutputs(f.compiled))
		if err != nil {
			return nil, err
		}
	}
	e.observe(missed)
	return e, nil
}

// missedIn returns the faults that the vectors miss in a stage that has the gates of e's, and more outputs.
func (e *exact) missedIn(s stage) (missed []target, err error) {
	faults := fault.StuckAt(s.n)
	leaders := fault.Collapse(s.n, faults)
	var few []fault.Fault
	place := make([]int, len(faults))
	for i, leader := range leaders {
		if leader == i {
			place[i], few = len(few), append(few, faults[i])
		}
	}
	graded, err := sim.Grade(e.fit.ctx, s.n, few, e.vectors, sim.Options{Jobs: e.fit.workers})
	if err != nil || !graded.Complete {
		return nil, cmp.Or(err, e.fit.ctx.Err())
	}
	for i, leader := range leaders {
		if own, ok := e.from(s, s.target(faults[i])); ok && graded.First[place[leader]] < 0 {
			missed = append(missed, own)
		}
	}
	return missed, nil
}

// isStill reports whether a value is the same under every vector.
func (e *exact) isStill(value row) bool { return e.model.Values(e.model.ones, value) != bothValues }
