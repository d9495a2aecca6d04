package tester

import (
	"bytes"
	"slices"
	"strings"
)

// parameter stands in a procedure for a value that its caller gives.
const parameter = '#'

// procedure is a capture cycle, or else a load and unload.
type procedure struct {
	captures bool
	cycle    []byte // A value for each signal, or 0 while it has none.
	padding  []byte // The values before its Shift block.
}

func (r *stilReader) procedureBlock() {
	start, loads := r.next, false
	r.block(func() {
		name := r.name()
		if r.procedures[name.text] != nil {
			r.failf(name, "%v is defined twice", name)
		}
		proc := r.procedure(name)
		r.procedures[name.text] = proc
		switch {
		case r.err != nil || proc.captures:
		case loads:
			r.unsupported(name, "a second procedure that loads the chains")
		default:
			loads = true
			r.setShift(name, proc)
		}
	})
	if !loads {
		r.failf(start, "no procedure loads the chains")
	}
}

func (r *stilReader) procedure(name token) *procedure {
	r.spend(name, 2*len(r.p.Signals))
	proc, applied := &procedure{cycle: make([]byte, len(r.p.Signals))}, false
	r.block(func() {
		t := r.statement()
		if applied {
			r.unsupported(t, "a statement after the one cycle of a procedure")
		}
		switch t.keyword() {
		case "W", "WaveformTable":
			r.useTable()
		case "C", "Condition":
			r.assignCycle(proc.cycle, "")
		case "V", "Vector":
			r.assignCycle(proc.cycle, string(parameter))
			proc.captures, applied = true, true
		case "Shift":
			proc.padding, applied = slices.Clone(proc.cycle), true
			r.shiftBlock(t, proc.cycle)
		default:
			r.stray(t, "a procedure")
		}
	})
	if unset := bytes.IndexByte(proc.cycle, 0); unset >= 0 {
		r.failf(name, "procedure %v gives %q no value", name, r.p.Signals[unset].Name)
	}
	return proc
}

func (r *stilReader) shiftBlock(start token, cycle []byte) {
	vectors := 0
	r.block(func() {
		switch t := r.statement(); t.keyword() {
		case "W", "WaveformTable":
			r.useTable()
		case "V", "Vector":
			r.assignCycle(cycle, string(parameter))
			vectors++
		default:
			r.stray(t, "a Shift block")
		}
	})
	if vectors != 1 || len(r.p.Chains) == 0 {
		r.unsupported(start, "a Shift block of %d vectors for %d chains", vectors, len(r.p.Chains))
	}
}

// setShift takes the program's shift cycle from the procedure that loads the chains.
func (r *stilReader) setShift(name token, proc *procedure) {
	shift := slices.Clone(proc.cycle)
	for i, signal := range r.p.Signals {
		_, isEnd := r.chainAt[i]
		idle := [...]byte{In: Low, Out: NoExpect}[signal.Dir]
		switch {
		case isEnd != (shift[i] == parameter):
			r.failf(name, "procedure %v must shift its caller's data at the ends of the chains and nowhere else, which is not so at %q", name, signal.Name)
		case isEnd && proc.padding[i] != idle:
			r.unsupported(name, "padding the data of %q with anything but %c", signal.Name, idle)
		case isEnd:
			shift[i] = idle
		case signal.Dir == Out && shift[i] != idle:
			r.unsupported(name, "comparing %q in every shift", signal.Name)
		}
	}
	r.p.Shift = string(shift)
}

// statement passes over any labels, and returns the keyword after them.
func (r *stilReader) statement() token {
	t := r.take()
	for r.sees(":") {
		r.take()
		t = r.take()
	}
	return t
}

func (r *stilReader) useTable() {
	table := r.name()
	if table.text != r.table {
		r.failf(table, "there is no WaveformTable %v", table)
	}
	r.expect(";")
}

// assignments reads a block of "signals = data;", and calls assign to read each one's data.
func (r *stilReader) assignments(assign func(at token, signals []int)) {
	assigned := map[int]bool{}
	r.block(func() {
		at := r.next
		signals := r.reference()
		for _, signal := range signals {
			if assigned[signal] {
				r.failf(at, "%q is given a value twice", r.p.Signals[signal].Name)
			}
			assigned[signal] = true
		}
		r.expect("=")
		if r.err == nil {
			assign(at, signals)
		}
	})
}

// assignCycle reads a block with one value for each of some signals. That may also be one of the extra letters.
func (r *stilReader) assignCycle(cycle []byte, extra string) {
	r.assignments(func(at token, signals []int) {
		for i, value := range r.data(at, len(signals)) {
			allowed := r.p.Signals[signals[i]].values()
			if r.flat && allowed == stimuli {
				allowed = levels + string(Free)
			}
			r.checkValues(at, signals[i], []byte{value}, allowed+extra)
			cycle[signals[i]] = value
		}
	})
}

func (r *stilReader) checkValues(at token, signal int, values []byte, allowed string) {
	if odd := bytes.TrimLeft(values, allowed); len(odd) > 0 {
		r.failf(at, "%q cannot have the value %q here, only one of %s", r.p.Signals[signal].Name, odd[0], allowed)
	}
}

// data reads exactly so many values, up to a semicolon. "\r3 01" stands for 010101.
func (r *stilReader) data(at token, length int) (values []byte) {
	r.spend(at, length)
	repeats, pending := 1, false
	r.until(";", func() {
		t := r.take()
		if t.kind != word {
			r.failf(t, "expected values or \";\", found %v", t)
			return
		}
		run, flag, flagged := strings.Cut(t.text, `\`)
		if run != "" && repeats > (length-len(values))/len(run) {
			r.failf(t, "%v takes %d values, and this gives it more", at, length)
			return
		}
		values = append(values, strings.Repeat(run, repeats)...)
		times, isRepeat := strings.CutPrefix(flag, "r")
		if flagged && (!isRepeat || times == "" || strings.Trim(times, digits) != "" || pending && run == "") {
			r.unsupported(t, `a flag in data, but for one \r and a count before each run,`)
		}
		repeats, pending = 1, flagged
		if flagged {
			repeats = count(times)
		}
	})
	if len(values) != length || pending {
		r.failf(at, "%v takes %d values, and has %d", at, length, len(values))
		return nil
	}
	return values
}
