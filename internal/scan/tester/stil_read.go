package tester

import (
	"net/url"
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// IsSerialSTIL reports whether text is STIL that declares scan chains, as [WriteSTIL] does even if there are none.
func IsSerialSTIL(text string) bool {
	l := newSTILLexer("", text)
	if !l.sees("STIL") {
		return false
	}
	for l.next.kind != endOfText && !l.sees("Pattern") && !l.sees("ScanStructures") {
		if l.sees("{") {
			l.skipBlock()
		} else {
			l.take()
		}
	}
	return l.sees("ScanStructures")
}

// ReadSTIL is [ReadAnySTIL] for a serial test.
func ReadSTIL(name, text string) (*Program, error) {
	file, err := ReadAnySTIL(name, text)
	if err != nil {
		return nil, err
	}
	if file.Flat {
		return nil, netlist.Errorf(netlist.Position{File: name, Line: 1}, "the file has no ScanStructures block")
	}
	return &file.Program, nil
}

// STILFile is a test as a file gives it.
type STILFile struct {
	Program
	// Flat is whether it declares no chains. Each pattern is then one Capture, with no Pulse but maybe with Free.
	Flat  bool
	Lines []int // Of each pattern.
}

// ReadAnySTIL reads flat vectors or what [WriteSTIL] writes, however they are laid out. It goes by what the waveforms and
// procedures do, not by their names, and refuses any test that a Program cannot hold. Its error is a [*netlist.Error].
func ReadAnySTIL(name, text string) (*STILFile, error) {
	r := &stilReader{
		stilLexer: newSTILLexer(name, text), budget: baseBudget + budgetPerByte*len(text),
		groups: map[string][]int{}, chainAt: map[int]int{}, procedures: map[string]*procedure{},
	}
	r.version()
	read := map[string]bool{}
	for r.next.kind != endOfText {
		t := r.take()
		r.topLevel(t, read)
		read[t.text] = true
	}
	if !read["Pattern"] {
		r.failf(r.next, "the file has no Pattern block")
	}
	if r.err != nil {
		return nil, r.err
	}
	return &STILFile{r.p, r.flat, r.lines}, nil
}

// Repeats, groups and procedures let a short text stand for many values. So many are allowed.
const baseBudget, budgetPerByte = 1 << 24, 32

type stilReader struct {
	*stilLexer
	p          Program
	flat       bool
	lines      []int
	budget     int
	groups     map[string][]int // The signals that each name stands for. A signal is a group of itself.
	chainAt    map[int]int      // The chain that starts or ends at a signal.
	table      string           // The one WaveformTable.
	procedures map[string]*procedure
	burst      string
	executed   token // The name of the pattern in the burst.
}

// spend takes so many values from the budget.
func (r *stilReader) spend(at token, values int) {
	if values > r.budget {
		r.fail(at, netlist.Limitf(netlist.Position{}, "the file stands for too many values for its size").WithHint("write repeats and groups out in full"))
	}
	r.budget -= min(values, r.budget)
}

func (r *stilReader) version() {
	r.expect("STIL")
	version := r.take()
	if version.text != "1.0" {
		r.unsupported(version, "version %v", version)
	}
	if r.sees("{") {
		r.skipBlock()
	} else {
		r.expect(";")
	}
}

func (r *stilReader) topLevel(t token, read map[string]bool) {
	block, known := map[string]struct {
		parse func()
		after []string
	}{
		"Header":         {r.skipBlock, nil},
		"Signals":        {r.signals, nil},
		"SignalGroups":   {r.signalGroups, []string{"Signals"}},
		"Timing":         {r.timing, []string{"Signals"}},
		"ScanStructures": {r.scanStructures, []string{"Signals"}},
		"PatternBurst":   {r.patternBurst, nil},
		"PatternExec":    {r.patternExec, []string{"PatternBurst"}},
		"Procedures":     {r.procedureBlock, []string{"Timing", "ScanStructures"}},
		"Pattern":        {r.pattern, []string{"PatternExec", "Procedures"}},
	}[t.keyword()]
	if t.keyword() == "Pattern" && !read["ScanStructures"] {
		r.flat, block.parse, block.after = true, r.flatPattern, []string{"PatternExec", "Timing"}
	}
	missing := slices.IndexFunc(block.after, func(name string) bool { return !read[name] })
	switch {
	case !known:
		r.stray(t, "a test")
	case read[t.text]:
		r.unsupported(t, "a second %s block", t.text)
	case read["Pattern"]:
		r.unsupported(t, "a %s block after the Pattern", t.text)
	case missing >= 0:
		r.failf(t, "a %s block must come before %s", block.after[missing], t.text)
	default:
		block.parse()
	}
}

// plainName undoes the escapes of [stilName]. A name that has a '%' of its own stays as it is.
func plainName(t token) string {
	name, err := url.PathUnescape(t.text)
	if err != nil {
		return t.text
	}
	return name
}

func (r *stilReader) define(name token, signals []int) {
	if r.groups[name.text] != nil {
		r.failf(name, "%v is defined twice", name)
	}
	r.groups[name.text] = signals
}

func (r *stilReader) signals() {
	r.block(func() {
		name, kind := r.name(), r.take()
		dir, known := map[string]Direction{"In": In, "Out": Out}[kind.keyword()]
		if !known {
			r.unsupported(kind, "a signal of type %v", kind)
		}
		r.define(name, []int{len(r.p.Signals)})
		r.p.Signals = append(r.p.Signals, Signal{plainName(name), dir})
		r.attributes()
	})
}

func (r *stilReader) signalGroups() {
	r.block(func() {
		name := r.name()
		r.expect("=")
		r.define(name, r.reference())
		r.attributes()
	})
}

// attributes ends the definition of a signal or a group. The others, such as Base, would change what its data means.
func (r *stilReader) attributes() {
	if !r.sees("{") {
		r.expect(";")
		return
	}
	r.block(func() {
		t := r.take()
		if t.keyword() != "ScanIn" && t.keyword() != "ScanOut" {
			r.stray(t, "a signal's attributes")
		}
		if !r.sees(";") {
			r.number()
		}
		r.expect(";")
	})
	r.skip(";")
}

// reference reads a name, or a sum of names in single quotes, and returns its signals.
func (r *stilReader) reference() (signals []int) {
	if !r.sees("'") {
		return r.group()
	}
	start := r.take()
	r.separated("+", func() { signals = append(signals, r.group()...) })
	r.expect("'")
	if len(slices.Compact(slices.Sorted(slices.Values(signals)))) < len(signals) {
		r.failf(start, "this list has a signal twice")
	}
	return signals
}

func (r *stilReader) group() []int {
	name := r.name()
	signals := r.groups[name.text]
	if signals == nil {
		r.failf(name, "there is no signal or group %v", name)
	}
	r.spend(name, 8*len(signals))
	return signals
}

// signal reads the name of one signal that points a given way.
func (r *stilReader) signal(dir Direction) int {
	at := r.next
	signals := r.group()
	if len(signals) != 1 || r.p.Signals[signals[0]].Dir != dir {
		r.failf(at, "%v is not one %s", at, [...]string{In: "input", Out: "output"}[dir])
		return 0
	}
	return signals[0]
}

func (r *stilReader) patternBurst() {
	r.burst = r.name().text
	r.expect("{")
	r.expect("PatList")
	r.expect("{")
	r.executed = r.name()
	if r.sees("{") {
		r.block(func() { r.stray(r.take(), "a PatList") })
	} else {
		r.expect(";")
	}
	r.until("}", func() { r.unsupported(r.next, "a second pattern") })
	r.until("}", func() { r.stray(r.take(), "a PatternBurst") })
}

func (r *stilReader) patternExec() {
	if !r.sees("{") {
		r.name()
	}
	r.expect("{")
	r.expect("PatternBurst")
	burst := r.name()
	if burst.text != r.burst {
		r.failf(burst, "there is no PatternBurst %v", burst)
	}
	r.expect(";")
	r.until("}", func() { r.stray(r.take(), "a PatternExec") })
}
