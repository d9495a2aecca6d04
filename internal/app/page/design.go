package page

import (
	"github.com/faultline-eda/faultline/internal/app/report"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// Status says how the work on a design ended.
type Status string

// The statuses.
const (
	OK     Status = "ok"
	Limit  Status = "limit" // A time or memory limit cut it short.
	Failed Status = "error"
)

const cutShort = "a time or memory limit cut the work short; all that is shown is still exact"

// Design is what a page tells of one design. Audits store it, so its fields are only ever added.
type Design struct {
	Path     string              `json:"path"`
	Status   Status              `json:"status"`
	Error    string              `json:"error"` // Why the status is not OK.
	Hint     string              `json:"hint"`
	Name     string              `json:"design"`
	Summary  api.SyndromeSummary `json:"summary"`
	Counted  bool                `json:"counted"` // False if the work ended before the faults were counted.
	FullScan bool                `json:"full_scan"`
	Held     map[string]int      `json:"held"`
	LeftOut  map[string]int      `json:"left_out,omitzero"` // As in [api.Header].
	Warnings []*netlist.Error    `json:"warnings"`
	Remedy   []Step              `json:"remedy"`
	Lines    []Line              `json:"untestable_lines"`
	Outputs  int                 `json:"outputs"`
	Spectrum Spectrum            `json:"spectrum"`

	*api.Survey        // Nil in a row that an earlier release stored, and where there are no verdicts.
	ATPG        *Trial `json:"atpg,omitempty"`
	Points      *Trial `json:"points,omitempty"`
}

// Line is a net with untestable faults, on itself or on the pins of its gate.
type Line struct {
	Net    string   `json:"net"`
	File   string   `json:"file"`
	Line   int      `json:"line"`
	Faults []string `json:"faults"`
	Pins   []string `json:"pins,omitempty"` // If its gate is in a library cell, the same faults as "instance/pin/value".
}

// Position returns "file:line".
func (l Line) Position() string { return netlist.Position{File: l.File, Line: l.Line}.String() }

// Shown returns the faults as people read them.
func (l Line) Shown() []string {
	if len(l.Pins) > 0 {
		return l.Pins
	}
	return l.Faults
}

// Blank returns a design of which nothing is known.
func Blank(path string, status Status) Design {
	return Design{
		Path: path, Status: status, Held: map[string]int{}, Warnings: []*netlist.Error{},
		Remedy: []Step{}, Lines: []Line{}, Spectrum: Spectrum{Plots: []Plot{}},
	}
}

func fromHeader(path string, h *api.Header, outputs int) Design {
	d := Blank(path, OK)
	d.Name, d.FullScan, d.Held, d.Warnings, d.Outputs = h.Design, h.FullScan, h.Held, h.Warnings, outputs
	d.LeftOut = h.LeftOut
	if !h.Complete {
		d.Status, d.Error = Limit, cutShort
	}
	return d
}

// FromSyndrome returns the design that some verdicts are about, as yet with no remedy or spectrum.
func FromSyndrome(path string, r *api.SyndromeResult) Design {
	d := fromHeader(path, &r.Header, len(r.Outputs))
	d.Summary, d.Counted, d.Survey = r.Summary, true, r.Survey
	lineOf := map[string]int{}
	for _, f := range r.Faults {
		if f.Verdict != "untestable" {
			continue
		}
		i, seen := lineOf[f.Net]
		if !seen {
			i, lineOf[f.Net] = len(d.Lines), len(d.Lines)
			d.Lines = append(d.Lines, Line{Net: f.Net, File: f.File, Line: f.Line})
		}
		d.Lines[i].Faults = append(d.Lines[i].Faults, f.Fault)
		if f.Instance != "" {
			d.Lines[i].Pins = append(d.Lines[i].Pins, report.Shown(f.Fault, f.Place))
		}
	}
	return d
}

// FromSpectrum returns a design of which only the spectra are known.
func FromSpectrum(path string, r *api.SpectrumResult) Design {
	d := fromHeader(path, &r.Header, len(r.Outputs))
	d.Spectrum = Plots(r)
	return d
}

// Detectable counts the faults that coverage is a share of: all but the redundant ones.
func (d *Design) Detectable() int { return d.Summary.Faults - d.Summary.Redundant }

// Coverage is the share of faults that a syndrome test of any length reveals.
func (d *Design) Coverage() Share {
	return Share{Part: d.Summary.Testable, Whole: d.Detectable(), Open: d.Summary.Undecided}
}

// Practical is the share that one of practical length reveals.
func (d *Design) Practical() Share {
	s := d.Coverage()
	s.Part -= d.Summary.Impractical
	return s
}

// Rank orders designs by practical coverage, with those that have none first.
func (d *Design) Rank() float64 {
	if !d.Counted {
		return -1
	}
	return d.Practical().Value()
}

// Omissions says which gates carry no faults, if any.
func (d *Design) Omissions() string { return report.LeftOut(d.LeftOut) }

// WhyUndecided gives the reasons why some faults have no verdict.
func (d *Design) WhyUndecided() string { return report.WhyUndecided(d.Summary) }
