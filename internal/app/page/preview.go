package page

import (
	"slices"
	"time"

	"github.com/faultline-eda/faultline/analysis/spectrum"
	"github.com/faultline-eda/faultline/plugin/api"
)

// Preview is the part of a design's spectrum that is cheap enough to plot beside its verdicts.
type Preview struct {
	Outputs   []string // Empty if there is nothing to plot.
	Transform spectrum.Transform
	MaxOrder  int
	Timeout   time.Duration
}

// PlanPreview chooses a few outputs, given verdicts that took some time under a limit, which may be 0.
// They get a tenth of that time, or up to a second if that is still a tenth of the limit.
func PlanPreview(r *api.SyndromeResult, took, limit time.Duration) Preview {
	const (
		narrow      = 20 // Up to here, a whole spectrum takes milliseconds.
		narrowShown = 6
		wideShown   = 2
	)
	least := time.Second
	if limit > 0 {
		least, took = min(least, limit/10), min(took, limit)
	}
	var narrows, counted, uncounted, wires []api.SyndromeOutput
	for _, o := range slices.SortedStableFunc(slices.Values(r.Outputs), func(a, b api.SyndromeOutput) int { return a.SupportSize - b.SupportSize }) {
		switch {
		case o.SupportSize < 2:
			wires = append(wires, o)
		case o.SupportSize <= narrow:
			narrows = append(narrows, o)
		case o.Syndrome != nil:
			counted = append(counted, o)
		default:
			uncounted = append(uncounted, o)
		}
	}
	p, chosen := Preview{Transform: spectrum.Walsh, MaxOrder: 2, Timeout: max(least, took/10, 1)}, wires[:min(len(wires), wideShown)]
	switch {
	case len(narrows) > 0:
		chosen = narrows[max(len(narrows)-narrowShown, 0):]
	case len(counted) > 0:
		chosen, p.MaxOrder = counted[:min(len(counted), wideShown)], 1
	case len(uncounted) > 0: // Walsh coefficients are counts too, but low Reed-Muller orders need only a few patterns.
		chosen, p.Transform, p.MaxOrder = uncounted[:1], spectrum.ReedMuller, 1
	}
	for _, o := range chosen {
		p.Outputs = append(p.Outputs, o.Name)
	}
	return p
}
