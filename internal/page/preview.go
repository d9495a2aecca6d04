package page

import (
	"slices"
	"time"

	"github.com/faultline-eda/faultline/plugin/api"
)

// Preview is the part of a design's spectrum that is cheap enough to plot beside its verdicts.
type Preview struct {
	Outputs  []string // Empty if there is nothing to plot.
	MaxOrder int
	Timeout  time.Duration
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
	p := Preview{MaxOrder: 2, Timeout: max(least, took/10, 1)}
	var narrows, wides, wires []api.SyndromeOutput
	for _, o := range r.Outputs {
		switch {
		case o.SupportSize < 2:
			wires = append(wires, o)
		case o.SupportSize <= narrow:
			narrows = append(narrows, o)
		case o.Syndrome != nil: // What could not even be counted has no cheap spectrum.
			wides = append(wides, o)
		}
	}
	slices.SortStableFunc(narrows, func(a, b api.SyndromeOutput) int { return b.SupportSize - a.SupportSize })
	slices.SortStableFunc(wides, func(a, b api.SyndromeOutput) int { return a.SupportSize - b.SupportSize })
	chosen, shown := narrows, narrowShown
	if len(narrows) == 0 && len(wides) > 0 {
		chosen, shown, p.MaxOrder = wides, wideShown, 1
	} else if len(narrows) == 0 {
		chosen = wires
	}
	for _, o := range chosen[:min(len(chosen), shown)] {
		p.Outputs = append(p.Outputs, o.Name)
	}
	return p
}
