package job

import (
	"slices"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/plugin/api"
)

// outcome is what is known of one fault under a set of vectors.
type outcome struct {
	status string // As in [api.GradedFault].
	first  int    // -1 if no vector was seen to detect it.
}

// missed names the status of a fault that a set of vectors does not detect.
var missed = map[atpg.Status]string{atpg.Undecided: "undecided", atpg.Detectable: "escaped", atpg.Undetectable: "redundant"}

func (o outcome) addTo(c *api.Counts) {
	switch c.Faults++; o.status {
	case "detected":
		c.Detected++
	case "redundant":
		c.Redundant++
	case "undecided":
		c.Undecided++
	}
}

// coverage sums up an outcome for each fault of a set.
func (r *run) coverage(s *faultSet, outcomes []outcome) (api.Coverage, []api.GradedFault) {
	c := api.Coverage{Waived: s.waived, Escaped: []string{}, Models: make([]api.ModelCounts, len(s.models))}
	for i, model := range s.models {
		c.Models[i] = api.ModelCounts{Model: model, Sampled: s.sampled[model]}
	}
	faults := make([]api.GradedFault, len(outcomes))
	for i, o := range outcomes {
		group := s.group(i)
		at := r.n.Position(group[0].Net)
		faults[i] = api.GradedFault{Fault: groupName(r.n, group), Status: o.status, File: at.File, Line: at.Line}
		if o.first >= 0 {
			faults[i].FirstVector = &outcomes[i].first
		}
		if o.status == "escaped" {
			c.Escaped = append(c.Escaped, faults[i].Fault)
		}
		o.addTo(&c.Counts)
		o.addTo(&c.Models[slices.Index(s.models, modelOf(group))].Counts)
	}
	if slices.Contains(s.models, stuckModel) {
		c.Collapsed = &api.Counts{}
		for i, leader := range fault.Collapse(r.n, s.singles) {
			if leader == i && !s.singles[i].Kind.IsBridge() {
				outcomes[i].addTo(c.Collapsed)
			}
		}
	}
	return c, faults
}
