package repair

import (
	"context"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/syndrome"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/whole"
	"github.com/faultline-eda/faultline/netlist"
)

type search struct {
	opt      Options
	before   int
	complete bool
}

// judged is a draft with its exact verdicts.
type judged struct {
	*draft
	network    *netlist.Netlist
	order      []id          // The gates of the network, each after those that it reads.
	untestable []fault.Fault // With ids for nets, in the order of the network.
	undecided  int
	complete   bool
}

func (j *judged) cost() int { return len(j.untestable) + j.undecided }

// judge analyses a draft on so many threads. Its memory is a share, since several trials may run at once.
func (s *search) judge(ctx context.Context, d *draft, jobs int) *judged {
	n, nets := d.Network()
	ids := make([]id, n.NumNets())
	for at, net := range nets {
		if net != netlist.None {
			ids[net] = id(at)
		}
	}
	r := s.analyze(ctx, n, jobs)
	j := &judged{draft: d, network: n, order: ids[n.NumInputs():], complete: r.Complete}
	for _, decision := range r.Faults {
		switch f := decision.Fault; decision.Verdict {
		case syndrome.Untestable:
			f.Net = ids[f.Net]
			j.untestable = append(j.untestable, f)
		case syndrome.Undecided:
			j.undecided++
		}
	}
	return j
}

func (s *search) analyze(ctx context.Context, n *netlist.Netlist, jobs int) syndrome.Result {
	// A proof at any output will do, which spares the search for one at a narrow output.
	r, _, err := faultset.Syndromes(ctx, n, syndrome.Options{Jobs: jobs, Memory: s.opt.Memory / maxTrials, MaxSupport: n.NumInputs()})
	r.Complete = r.Complete && err == nil
	return r
}

func (s *search) report(j *judged) {
	if s.opt.Progress != nil {
		s.opt.Progress(max(s.before-len(j.untestable), 0), s.before)
	}
}

// Where a gate stands to the untestable faults.
const (
	apart      = iota
	beside     // It feeds a gate that is downstream.
	downstream // Some untestable fault is on it, or has a path to it.
)

func (j *judged) standings() []int {
	standing := make([]int, len(j.Gates))
	for _, f := range j.untestable {
		standing[f.Net] = downstream
	}
	for _, at := range j.order {
		for _, pin := range j.Gates[at].Pins {
			standing[at] = max(standing[at], standing[pin])
		}
	}
	for _, at := range slices.Backward(j.order) {
		for _, pin := range j.Gates[at].Pins {
			standing[pin] = max(standing[pin], min(standing[at], beside))
		}
	}
	return standing
}

// spellOut rewrites the gates around the untestable faults until all of them are plain, unless cells are kept.
func (s *search) spellOut(ctx context.Context, j *judged) *judged {
	for ctx.Err() == nil && !j.keepsCells() {
		standing := j.standings()
		chosen := func(at id) bool {
			_, onBus := j.onBus[at]
			return standing[at] != apart && !plain(j.Gates[at].Kind) && !onBus
		}
		if !slices.ContainsFunc(j.order, chosen) {
			break
		}
		j = s.judge(ctx, j.rewrite(chosen, (*speller).spell), s.opt.Jobs)
	}
	return j
}

func (j *judged) result() *Result {
	r := &Result{Network: j.network, Rewritten: j.rewritten, Undecided: j.undecided, Pins: map[string][]string{}, carrier: edit.Carry(j.Draft)}
	r.design = whole.Design{Source: j.Source, Network: j.network, Suffix: "repaired"}
	for _, c := range j.controls {
		added := Control{Name: j.Gates[c.net].Name, Tie: c.tie}
		for _, at := range j.order {
			if slices.Contains(j.Gates[at].Pins, c.net) {
				added.Gates = append(added.Gates, j.Gates[at].Name)
				if j.keepsCells() {
					r.Pins[added.Name] = append(r.Pins[added.Name], j.pinAfter(at))
				}
			}
		}
		r.Controls = append(r.Controls, added)
		r.design.Ties = append(r.design.Ties, whole.Tie{Value: c.tie, Complement: netlist.None})
	}
	for i, at := range j.taps {
		r.Taps = append(r.Taps, Tap{j.Outputs[len(j.Source.Outputs())+i].Name, j.Gates[at].Name})
	}
	return r
}
