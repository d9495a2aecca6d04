package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/dft"
	"github.com/faultline-eda/faultline/plugin/api"
)

const pointsScheme = dft.Points

// Usable reports whether a network passed its checks, or misses only faults that could not be given a point.
func Usable(n *api.Network) bool {
	return n.Verified || n.Equivalent && len(n.EscapeReasons) > 0 && len(n.EscapeReasons) == n.Models[0].Unexpected
}

// Shortfall says in one line why a network is not verified.
func Shortfall(n *api.Network) string {
	if !Usable(n) {
		return strings.Join(n.Problems, "; ")
	}
	counts := map[string]int{}
	for _, reason := range n.EscapeReasons {
		counts[reason]++
	}
	var parts []string
	for _, reason := range escapeReasons {
		if counts[reason.name] > 0 {
			parts = append(parts, Plural(counts[reason.name], "stuck-at fault")+" "+reason.brief)
		}
	}
	return "the vectors miss " + strings.Join(parts, ", and ")
}

func pointCounts(p api.Points) string {
	var parts []string
	if p.ControlPoints > 0 {
		parts = append(parts, Plural(p.ControlPoints, "control point"))
	}
	if p.ObservationPoints > 0 {
		parts = append(parts, Plural(p.ObservationPoints, "observation point"))
	}
	return cmp.Or(strings.Join(parts, " and "), "no test point")
}

func (p *page) pointsSummary(r *api.DFTResult) {
	if r.WhyPoints != "" {
		p.paragraphf("The scheme is points, since kalay cannot be built: %s.", r.WhyPoints)
	}
	split := ""
	if r.SplitGates > 0 {
		split = fmt.Sprintf(", but for %s split into trees as too wide for the vectors,", Plural(r.SplitGates, "gate"))
	}
	network := "The network"
	if len(r.AddedInputs) > 0 {
		network = "With the added inputs tied off, the network"
	}
	p.paragraphf("Your gates stay%s and gain %s (scheme points). %s is %s. These faults were simulated under the vectors:",
		split, pointCounts(r.Points), network, provedEqual(false))
}

func (p *page) pointsOffer(r *api.DFTResult) {
	o := r.WithPoints
	if o == nil {
		return
	}
	price := fmt.Sprintf("a network of %s", Plural(o.Price.Gates, "gate"))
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

var escapeReasons = []struct{ name, brief, meaning string }{
	{"dont_touch", "because of --dont-touch", "--dont-touch keeps away the control point that they need"},
	{"clock_or_reset", "in the logic of clocks or resets", "they need a point in the logic of a clock, a set or a reset, which gets none"},
	{"bus", "at three-state buses", "they need a point on the logic of a three-state bus, or show only while it has no value"},
	{"inside_cell", "inside cells", "they need a point inside a cell"},
	{"too_few_vectors", "because --length is too small", "--length gives too few vectors for their gates"},
}

// escapes lists the faults that could not be given a point, by reason.
func (p *page) escapes(r *api.DFTResult, all bool) {
	missed := slices.Concat(r.Models[0].Escaped, r.Models[0].UndecidedFaults)
	for _, reason := range escapeReasons {
		faults := slices.DeleteFunc(slices.Clone(missed), func(name string) bool { return r.EscapeReasons[name] != reason.name })
		if len(faults) > 0 {
			p.paragraphf("Missed, since %s: %s", reason.meaning, someOf(byPin(faults, r.FaultPins), all))
		}
	}
}

// byPin names faults by instance and pin where it can. A pin that several gates of a cell read comes once.
func byPin(faults []string, pins map[string]string) (shown []string) {
	seen := map[string]bool{}
	for _, name := range faults {
		name = cmp.Or(pins[name], name)
		if !seen[name] {
			seen[name], shown = true, append(shown, name)
		}
	}
	return shown
}

// mostControls is how many a two-level network may have before the text suggests sharing them.
const mostControls = 8

func (p *page) sharingAdvice(r *api.DFTResult) {
	canShare := slices.ContainsFunc(dft.Schemes(), func(s dft.Scheme) bool { return s.Name == r.Scheme && s.SharesControls })
	if canShare && len(r.AddedInputs) > mostControls {
		p.paragraphf("With --share-controls, at most 3 added inputs would do in place of these %d.", len(r.AddedInputs))
	}
}
