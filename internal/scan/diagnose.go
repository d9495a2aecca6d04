package scan

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/faultline-eda/faultline/analysis/diagnosis"
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/model/view"
	"github.com/faultline-eda/faultline/internal/scan/serial"
	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/internal/scan/trace"
	"github.com/faultline-eda/faultline/netlist"
)

// Diagnosis is the stuck-at faults of a chip that explain a log. Its vectors are patterns.
type Diagnosis struct {
	diagnosis.Result
	BrokenChains []string      // The outputs of those that fail their own test.
	Racing       []fault.Fault // Not candidates, and yet not ruled out, since no simulation is sure of what they do.
}

// Fits fails unless a chip has the signals of a program.
func Fits(chip *netlist.Netlist, p *tester.Program) *netlist.Error {
	own := Signals(chip)
	for i, signal := range p.Signals {
		if i >= len(own) || own[i] != signal {
			return netlist.Errorf(netlist.Position{}, "the patterns are for a chip with the signal %q, which %s does not have in that place", signal.Name, chip.Name())
		}
	}
	if len(own) > len(p.Signals) {
		return netlist.Errorf(netlist.Position{}, "the patterns have no signal %q", own[len(p.Signals)].Name)
	}
	return nil
}

// Diagnose returns the faults that give exactly the failures of a log or, if none does, so many of the nearest.
func Diagnose(ctx context.Context, chip *netlist.Netlist, p *tester.Program, log *tester.Log, nearest int, limits Limits) (*Diagnosis, error) {
	if problem := Fits(chip, p); problem != nil {
		return nil, problem
	}
	pins := pinsOf(chip)
	d, err := asItIs(chip, setupOf(p, pins))
	if err != nil {
		return nil, err
	}
	m, err := newMatching(d.Model, p, pins, log)
	if err != nil {
		return nil, err
	}
	faults := fault.StuckAt(chip)
	effects, err := d.Model.Effects(ctx, faults)
	if err != nil {
		return nil, err
	}
	f := following{model: d.Model, logic: d.Model.Logic, faults: inLogic(d.Model, faults), effects: effects, vectors: m.vectors, score: m, copies: 1}
	if len(f.logic.Buses()) > 0 {
		v := view.New(f.logic, view.Bounds, false)
		f.logic, f.faults, f.score, f.copies = v.Netlist, v.Faults(f.faults), bounded{m}, 2
	}
	sums, err := f.run(ctx, limits.Jobs, limits.stage("words of patterns"))
	if err != nil {
		return nil, err
	}
	result := m.describeLog()
	for i := range sums {
		sums[i] += m.inChainTests(effects[i])
	}
	exact := uint64(result.Failures) * explained
	isExplained := len(result.BrokenChains) == 0 && slices.Contains(sums, exact)
	matches, complete := m.matchIrregular(ctx, faults, m.worthSimulating(effects, isExplained), limits.Jobs)
	result.Complete = complete
	for _, i := range matches {
		sums[i] = exact
	}
	for _, i := range m.racing(ctx, faults, effects, result, limits.Jobs) {
		if !slices.Contains(matches, i) {
			result.Racing = append(result.Racing, faults[i])
		}
	}
	var suspects []diagnosis.Suspect
	for i, sum := range sums {
		s := diagnosis.Suspect{Faults: faults[i : i+1], Unexplained: result.Failures - int(sum/explained), Extra: int(sum % explained)}
		switch {
		case effects[i].Irregular && !slices.Contains(matches, i):
		case sum == exact:
			result.Candidates = append(result.Candidates, s)
		case sum >= explained:
			suspects = append(suspects, s)
		}
	}
	if len(result.Candidates) == 0 {
		slices.SortStableFunc(suspects, func(a, b diagnosis.Suspect) int { return cmp.Compare(a.Unexplained+a.Extra, b.Unexplained+b.Extra) })
		result.Nearest = suspects[:min(nearest, len(suspects))]
	}
	return result, nil
}

// setupOf returns the levels that a program keeps.
func setupOf(p *tester.Program, pins pins) trace.Setup {
	setup := trace.Setup{Shift: map[netlist.Net]bool{}, Capture: map[netlist.Net]bool{}, Outs: []int{}, AnyPulses: true}
	for signal, net := range pins.inputs {
		if net == netlist.None || p.Shift[signal] == tester.Pulse {
			continue
		}
		setup.Shift[net] = p.Shift[signal] == tester.High
		var low, high bool
		for _, pattern := range p.Patterns {
			if pattern.Capture != "" {
				low, high = low || pattern.Capture[signal] != tester.High, high || pattern.Capture[signal] != tester.Low
			}
		}
		if !low || !high {
			setup.Capture[net] = high
		}
	}
	for _, chain := range p.Chains {
		delete(setup.Shift, pins.inputs[chain.In])
		setup.Outs = append(setup.Outs, pins.outputs[chain.Out])
	}
	return setup
}

func (m *matching) describeLog() *Diagnosis {
	patterns, broken := map[int]bool{}, map[string]bool{}
	for f := range m.failed {
		patterns[f.Pattern] = true
		if m.program.Patterns[f.Pattern].Capture == "" {
			broken[m.program.Signals[f.Signal].Name] = true
		}
	}
	return &Diagnosis{
		Result:       diagnosis.Result{Failures: len(m.failed), FailingVectors: len(patterns)},
		BrokenChains: slices.Sorted(maps.Keys(broken)),
	}
}

// worthSimulating returns the irregular faults. But if the chains pass their tests and another fault explains the log,
// a large chip leaves out those that upset only shifting: they all but always fail those tests, and take long to follow.
func (m *matching) worthSimulating(effects map[int]trace.Effect, isExplained bool) []int {
	numbers := irregular(effects, func(e trace.Effect) bool { return !isExplained || !e.Dead })
	workPerPattern := int64(1+len(numbers)/serial.Lanes) * int64(m.program.Shifts()) * int64(m.model.Netlist.NumNets())
	if isExplained && workPerPattern > serialWork/256 {
		return slices.DeleteFunc(numbers, func(i int) bool { return !effects[i].UpsetsCapture })
	}
	return numbers
}

// matchIrregular returns those of some irregular faults that may give the log, and whether the work sufficed to try all.
func (m *matching) matchIrregular(ctx context.Context, faults []fault.Fault, numbers []int, jobs int) (matches []int, complete bool) {
	first := len(m.program.Patterns)
	for f := range m.failed {
		first = min(first, f.Pattern)
	}
	// The first pattern that fails rules most out, and from an unknown state it needs none of those before it.
	matches, unfinished := m.matchPatterns(ctx, faults, numbers, first, first+1, jobs)
	matches, unfinished = m.matchPatterns(ctx, faults, slices.Concat(matches, unfinished), 0, len(m.program.Patterns), jobs)
	return matches, len(unfinished) == 0
}

// racing returns the faults that race and may be behind a failing log. Only the tests of the chains can rule one out,
// and only if they pass, since a race may say how a chain fails.
func (m *matching) racing(ctx context.Context, faults []fault.Fault, effects map[int]trace.Effect, log *Diagnosis, jobs int) []int {
	numbers := irregular(effects, func(e trace.Effect) bool { return e.Races && log.Failures > 0 })
	if len(log.BrokenChains) > 0 {
		return numbers
	}
	tests := len(m.program.Patterns)
	if len(m.numbers) > 0 {
		tests = m.numbers[0]
	}
	matches, unfinished := m.matchPatterns(ctx, faults, numbers, 0, tests, jobs)
	return slices.Concat(matches, unfinished)
}

// matchPatterns returns those of some faults that agree with the log in a range of patterns, and those that did as far as they were followed.
func (m *matching) matchPatterns(ctx context.Context, faults []fault.Fault, numbers []int, from, to, jobs int) (matches, unfinished []int) {
	p := *m.program
	p.Patterns = p.Patterns[from:] // The next load may show in the last unload.
	agrees, isFinished := make([]bool, len(faults)), make([]bool, len(faults))
	inBatches(ctx, m.model.Netlist, faults, numbers, jobs, func(b batch) {
		open := b.lanes
		isOver := b.apply(&p, m.pins, func(at tester.Failure, wrong, unknown uint64) bool {
			at.Pattern += from
			switch {
			case at.Pattern >= to:
				return false
			case m.failed[at]:
				open &= wrong | unknown
			default:
				open &^= wrong
			}
			return open != 0
		})
		b.each(open, func(i int) { agrees[i], isFinished[i] = true, isOver })
	})
	for _, i := range numbers {
		switch {
		case isFinished[i]:
			matches = append(matches, i)
		case agrees[i]:
			unfinished = append(unfinished, i)
		}
	}
	return matches, unfinished
}
