package audit

import (
	"context"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/app/page"
	"github.com/faultline-eda/faultline/plugin/api"
)

// The other tests that --with tries on each design.
const (
	withATPG   = "atpg"
	withPoints = "points"
)

// trialsNamed returns the names of --with, sorted and once each.
func trialsNamed(names []string) ([]string, error) {
	for _, name := range names {
		if name != withATPG && name != withPoints {
			return nil, usagef("--with: there is no test %q", name).WithHint("choose atpg, points, or atpg,points")
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(names))), nil
}

// trialOf returns the place of a trial in a design.
func trialOf(d *page.Design, name string) **page.Trial {
	if name == withATPG {
		return &d.ATPG
	}
	return &d.Points
}

// runTrial tries another test on the design of req, in a process and with limits of its own.
func runTrial(ctx context.Context, binary, name string, req api.SyndromeRequest) *page.Trial {
	failed := func(d page.Design) *page.Trial {
		return &page.Trial{Status: d.Status, Error: strings.TrimSuffix(d.Error+"; "+d.Hint, "; ")}
	}
	p, err := startProcess(binary, req.Limits)
	if err != nil {
		return failed(failure("", err))
	}
	t, err := p.trial(ctx, name, req)
	p.close()
	if err != nil {
		return failed(p.postMortem("", err).Design)
	}
	return t
}

func (p *process) trial(ctx context.Context, name string, req api.SyndromeRequest) (*page.Trial, error) {
	if name == withATPG {
		r, err := p.ATPG(ctx, &api.ATPGRequest{Design: req.Design, Limits: req.Limits, FaultChoice: api.FaultChoice{Waive: req.Waive}, OnlyCounts: true}, nil)
		if err != nil {
			return nil, err
		}
		return page.FromATPG(r), nil
	}
	r, err := p.DFT(ctx, &api.DFTRequest{Design: req.Design, Limits: req.Limits, Scheme: "points"}, nil)
	if err != nil {
		return nil, err
	}
	return page.FromPoints(r), nil
}
