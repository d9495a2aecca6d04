package page

import (
	"fmt"

	"github.com/faultline-eda/faultline/internal/app/report"
	"github.com/faultline-eda/faultline/plugin/api"
)

// Trial is what a test by vectors would give a design. Audits store it, so its fields are only ever added.
type Trial struct {
	Status   Status        `json:"status"`
	Error    string        `json:"error"` // Why the status is not OK.
	Vectors  int           `json:"vectors"`
	Coverage *api.Coverage `json:"coverage"` // Nil if the work ended before there was one.
	*Hardware
}

// Hardware is what test points add to a design.
type Hardware struct {
	api.Points
	Source api.Size   `json:"source"`
	Price  api.Price  `json:"price"`
	Area   *api.Areas `json:"area,omitempty"`
}

// FromATPG returns the trial of generated vectors.
func FromATPG(r *api.ATPGResult) *Trial { return newTrial(&r.Header, r.Vectors, &r.Coverage) }

// FromPoints returns the trial of test points and their universal vectors.
func FromPoints(r *api.DFTResult) *Trial {
	if r.Complete && !report.Usable(&r.Network) {
		return &Trial{Status: Failed, Error: report.Shortfall(&r.Network)}
	}
	t := newTrial(&r.Header, r.Vectors, r.Coverage)
	if r.Coverage != nil {
		t.Hardware = &Hardware{Points: r.Points, Source: r.Source, Price: r.Price, Area: r.Area}
	}
	return t
}

func newTrial(h *api.Header, vectors int, coverage *api.Coverage) *Trial {
	t := &Trial{Status: OK, Vectors: vectors, Coverage: coverage}
	if !h.Complete {
		t.Status, t.Error = Limit, cutShort
	}
	return t
}

// Detected is the test coverage of a trial that has one.
func (t *Trial) Detected() Share {
	c := t.Coverage
	return Share{Part: c.Detected, Whole: c.Faults - c.Redundant - c.Constrained, Open: c.Undecided}
}

// Cost words the length of the test, or the hardware that it needs.
func (t *Trial) Cost() string {
	if t.Hardware == nil {
		return report.Plural(t.Vectors, "vector")
	}
	unit := "gates"
	if t.Area != nil {
		unit = "area"
	}
	return fmt.Sprintf("%s, %+.1f%% %s", report.Plural(t.Count(), "point"), 100*t.Growth(), unit)
}

// Brief words a trial, which may be nil, for a cell of a table.
func (t *Trial) Brief() string {
	switch {
	case t == nil:
		return "-"
	case t.Coverage == nil:
		return string(t.Status)
	}
	return t.Detected().String() + ", " + t.Cost()
}

// Count is the number of points.
func (h *Hardware) Count() int { return h.ControlPoints + h.ObservationPoints }

// Growth is the added share of the area or, with no library, of the two-input gates.
func (h *Hardware) Growth() float64 {
	if h.Area != nil && h.Area.Source > 0 {
		return h.Area.Result/h.Area.Source - 1
	}
	return float64(h.Price.TwoInputGates-h.Source.TwoInputGates) / float64(max(h.Source.TwoInputGates, 1))
}
