package report

import (
	"fmt"
	"slices"

	"github.com/faultline-eda/faultline/dft"
	"github.com/faultline-eda/faultline/plugin/api"
)

const pointsScheme = dft.Points

// isUsable reports whether a network passed its checks, or misses only faults that could not be given a point.
func isUsable(r *api.DFTResult) bool {
	return r.Verified || r.Equivalent && len(r.EscapeReasons) > 0 && len(r.EscapeReasons) == r.Models[0].Unexpected
}

func pointCounts(p api.Points) string {
	return Plural(p.ControlPoints, "control point") + " and " + Plural(p.ObservationPoints, "observation point")
}

func (p *page) pointsSummary(r *api.DFTResult) {
	if r.WhyPoints != "" {
		p.paragraphf("The scheme is points, since kalay cannot be built: %s.", r.WhyPoints)
	}
	split := ""
	if r.SplitGates > 0 {
		split = fmt.Sprintf(", but for %s split into trees as too wide for the vectors,", Plural(r.SplitGates, "gate"))
	}
	p.paragraphf("Your gates stay%s and gain %s (scheme points). With the added inputs tied off, the network is %s. "+
		"These faults were simulated under the vectors:", split, pointCounts(r.Points), provedEqual(false))
}

func (p *page) pointsOffer(r *api.DFTResult) {
	o := r.WithPoints
	if o == nil {
		return
	}
	price := fmt.Sprintf("%d gates in all", o.Price.Gates)
	if a := o.Area; a != nil && a.Source > 0 {
		price += fmt.Sprintf(" (%+.1f%% in area)", 100*(a.Result/a.Source-1))
	}
	missed := ""
	if o.Missed > 0 {
		missed = ", which miss " + Plural(o.Missed, "fault")
	}
	p.paragraphf("That more than doubles the gates. --scheme points would keep yours and add %s: %s, %s, and %s%s.",
		pointCounts(o.Points), price, Plural(o.Price.AddedInputs+o.Price.AddedOutputs, "added pin"), Plural(o.Vectors, "vector"), missed)
}

var escapeReasons = []struct{ name, meaning string }{
	{"dont_touch", "--dont-touch keeps away the control point that they need"},
	{"clock_or_reset", "they need a point in the logic of a clock, a set or a reset, which gets none"},
	{"bus", "they need a point on the logic of a three-state bus, or show only while it has no value"},
	{"inside_cell", "they need a point inside a cell"},
	{"too_few_vectors", "there are too few vectors for their gates; raise --length"},
}

func (p *page) escapes(missed []string, reasons map[string]string, all bool) {
	for _, reason := range escapeReasons {
		faults := slices.DeleteFunc(slices.Clone(missed), func(name string) bool { return reasons[name] != reason.name })
		if len(faults) > 0 {
			p.paragraphf("Missed, since %s: %s", reason.meaning, someOf(faults, all))
		}
	}
}

// mostControls is how many a two-level network may have before the text suggests sharing them.
const mostControls = 8

func (p *page) sharingAdvice(r *api.DFTResult) {
	canShare := slices.ContainsFunc(dft.Schemes(), func(s dft.Scheme) bool { return s.Name == r.Scheme && s.SharesControls })
	if canShare && len(r.AddedInputs) > mostControls {
		p.paragraphf("With --share-controls, at most 3 added inputs would do in place of these %d.", len(r.AddedInputs))
	}
}
