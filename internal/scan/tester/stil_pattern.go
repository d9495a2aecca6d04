package tester

import (
	"slices"
	"strings"
)

// loaded is the pattern that is in the chains.
type loaded struct {
	Pattern
	at token // The call that loaded it.
}

func (r *stilReader) patternName() {
	name := r.name()
	if name.text != r.executed.text {
		r.failf(r.executed, "there is no Pattern %v", r.executed)
	}
	r.p.Design = plainName(name)
}

// flatPattern reads vectors, in which a signal keeps its value until it is given another.
func (r *stilReader) flatPattern() {
	r.patternName()
	cycle := make([]byte, len(r.p.Signals))
	for i, signal := range r.p.Signals {
		cycle[i] = [...]byte{In: Free, Out: NoExpect}[signal.Dir]
	}
	r.block(func() {
		switch t := r.statement(); t.keyword() {
		case "W", "WaveformTable":
			r.useTable()
		case "C", "Condition":
			r.assignCycle(cycle, "")
		case "V", "Vector":
			r.assignCycle(cycle, "")
			r.spend(t, len(cycle))
			r.p.Patterns, r.lines = append(r.p.Patterns, Pattern{Capture: string(cycle)}), append(r.lines, r.lineOf(t))
		default:
			r.stray(t, "a flat Pattern")
		}
	})
}

func (r *stilReader) pattern() {
	r.patternName()
	var current *loaded
	overridden := make([]byte, len(r.p.Signals)) // Every procedure sets every signal.
	r.block(func() {
		switch t := r.statement(); t.keyword() {
		case "W", "WaveformTable":
			r.useTable()
		case "C", "Condition":
			r.assignCycle(overridden, "")
		case "Call":
			current = r.call(current)
		default:
			r.stray(t, "a Pattern")
		}
	})
	if current != nil && (current.Load != nil || current.Capture != "") {
		r.failf(current.at, "this pattern is never unloaded")
	}
}

// call reads a call of a procedure, and returns the pattern that is in the chains after it.
func (r *stilReader) call(current *loaded) *loaded {
	name := r.name()
	proc := r.procedures[name.text]
	switch {
	case proc == nil:
		r.failf(name, "there is no procedure %v", name)
	case current != nil && current.Load == nil && len(r.p.Chains) > 0:
		r.unsupported(name, "a call after one that loads nothing")
	case !proc.captures:
		return r.loadUnload(name, current)
	case current == nil || current.Capture != "":
		r.unsupported(name, "a capture that does not directly follow a load")
	default:
		current.Capture = r.capture(name, proc)
	}
	return current
}

// arguments reads the block of a call, which may have none.
func (r *stilReader) arguments(block func()) {
	if r.sees(";") {
		r.take()
	} else {
		block()
	}
}

func (r *stilReader) capture(name token, proc *procedure) string {
	r.spend(name, len(proc.cycle))
	cycle := make([]byte, len(proc.cycle))
	r.arguments(func() { r.assignCycle(cycle, "") })
	for i, value := range proc.cycle {
		switch {
		case value == parameter && cycle[i] == 0:
			r.failf(name, "this call gives %q no value", r.p.Signals[i].Name)
		case value != parameter && cycle[i] != 0:
			r.failf(name, "procedure %v takes no value for %q", name, r.p.Signals[i].Name)
		case value != parameter:
			cycle[i] = value
		}
	}
	if r.err == nil && !r.p.fitsCapture(string(cycle)) {
		r.unsupported(name, "a pulse at the input of a chain")
	}
	return string(cycle)
}

func (r *stilReader) loadUnload(name token, before *loaded) *loaded {
	const stringSize = 16
	r.spend(name, 2*stringSize*len(r.p.Chains))
	load, unload := make([]string, len(r.p.Chains)), make([]string, len(r.p.Chains))
	r.arguments(func() {
		r.assignments(func(at token, signals []int) { r.scanData(at, signals, load, unload) })
	})
	after := &loaded{at: name}
	switch missing := slices.Index(load, ""); {
	case strings.Join(load, "") == "":
	case missing >= 0:
		r.failf(name, "this call loads nothing at %q", r.p.Signals[r.p.Chains[missing].In].Name)
	default:
		after.Load = load
	}
	if before == nil {
		if strings.Trim(strings.Join(unload, ""), string(NoExpect)) != "" {
			r.unsupported(name, "an unload before the first load")
		}
		return after
	}
	for i, data := range unload {
		cells := len(r.p.Chains[i].Cells)
		if data == "" {
			r.spend(name, cells)
			data = strings.Repeat(string(NoExpect), cells)
		}
		before.Unload = append(before.Unload, data)
	}
	r.p.Patterns, r.lines = append(r.p.Patterns, before.Pattern), append(r.lines, r.lineOf(before.at))
	return after
}

// scanData reads the values at one end of a chain into its place in load or unload.
func (r *stilReader) scanData(at token, signals []int, load, unload []string) {
	chain, isEnd := r.chainAt[signals[0]]
	if len(signals) > 1 || !isEnd {
		r.unsupported(at, "scan data for anything but one end of one chain")
		return
	}
	into, allowed := load, levels
	if r.p.Signals[signals[0]].Dir == Out {
		into, allowed = unload, expectations
	}
	values := r.data(at, len(r.p.Chains[chain].Cells))
	r.checkValues(at, signals[0], values, allowed)
	into[chain] = string(values)
}
