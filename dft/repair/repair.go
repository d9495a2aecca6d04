// Package repair changes a netlist so that counting the ones at its outputs reveals every fault that any test could.
//
// It adds control inputs as extra pins of AND and OR gates, which upsets the balance that hides a fault.
// Where those fail, it brings nets out as extra outputs, called taps.
package repair

import (
	"cmp"
	"context"
	"io"
	"time"

	"github.com/faultline-eda/faultline/analysis/equiv"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/whole"
	"github.com/faultline-eda/faultline/netlist"
)

// Options tunes [Repair]. The zero value adds taps only.
type Options struct {
	Controls int   // The most control inputs to add. Each doubles the test of the outputs that it reaches.
	Jobs     int   // Threads; 0 means all cores. The result does not depend on it.
	Memory   int64 // Bytes for the proofs; 0 means 4 GiB.

	// MaxPins, if positive, is the widest AND or OR gate that the source's library has. Its cells are then left alone where
	// that will do: a control is a new gate before a pin, and a cell is spelt out only where no control helps.
	MaxPins int

	// Progress is told how many of the untestable faults are cured. It may be nil. Calls never overlap.
	Progress func(done, total int)
}

// Control is an added input.
type Control struct {
	Name  string
	Tie   bool     // Its value in normal use.
	Gates []string // The nets whose gates read it.
}

// Tap is an added output.
type Tap struct {
	Name string
	Net  string // What it shows.
}

// Result is a repaired design.
type Result struct {
	// Network is combinational. Its ports are those of the source's full-scan view, then the controls, then the taps.
	// It must not be optimised, since its verdicts hold for these very gates.
	Network   *netlist.Netlist
	Controls  []Control
	Pins      map[string][]string // With Options.MaxPins: by control, the pins that its gates stand before, as "U12/A".
	Taps      []Tap
	Rewritten int // Gates of the source that were spelt out in AND, OR and NOT gates.

	Before     int  // The source's untestable faults. The network has none.
	Undecided  int  // The network's faults on which no verdict was proved.
	Equivalent bool // Whether the network is proved equal to the source when the controls are tied off.
	Complete   bool // False if a deadline or the memory budget cut the search short, so that fewer taps might do.

	design whole.Design
	carrier
}

type carrier = edit.Carrier

// Repair returns a network with no untestable fault. A source that has none comes back with the same gates.
// If ctx has a deadline, the search for controls gets half the time. It fails only if ctx ends.
func Repair(ctx context.Context, source *netlist.Netlist, opt Options) (*Result, error) {
	opt.Jobs = parallel.Workers(opt.Jobs)
	s := &search{opt: opt, complete: true}
	start := s.judge(ctx, newDraft(source, opt.MaxPins), opt.Jobs)
	s.before = len(start.untestable)
	if split := start.withWideXorsSplit(); split.rewritten > 0 {
		s.complete, start = start.complete, s.judge(ctx, split, opt.Jobs)
	}
	ready := s.spellOut(ctx, start)
	best := s.addTaps(ctx, ready, 0)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if best.price() > 0 && opt.Controls > 0 {
		best = s.withControls(ctx, ready, best)
	}
	r := best.result()
	r.Before, r.Complete = s.before, s.complete && best.complete
	ties := map[string]bool{}
	for _, c := range r.Controls {
		ties[c.Name] = c.Tie
	}
	check, err := equiv.Check(ctx, source, r.Network, equiv.Options{Ties: ties, Jobs: opt.Jobs, Memory: opt.Memory})
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	r.Equivalent = check.Verdict == equiv.Equivalent
	return r, nil
}

// withControls returns a repair with fewer taps than best, or best. It leaves time for the checks, so
// that a deadline never costs the repair that is already known.
func (s *search) withControls(ctx context.Context, ready, best *judged) *judged {
	searching, stop := halfTheTime(ctx)
	defer stop()
	controlled := s.addControls(searching, ready)
	s.complete = s.complete && searching.Err() == nil
	tapping, stop := halfTheTime(ctx)
	defer stop()
	if controlled = s.addTaps(tapping, controlled, s.opt.Controls); tapping.Err() != nil {
		s.complete = false
		return best
	}
	// Controls lengthen the test, so they must save a tap or a cell to stay.
	if controlled.price() < best.price() {
		return controlled
	}
	return best
}

func halfTheTime(ctx context.Context) (context.Context, context.CancelFunc) {
	if deadline, ok := ctx.Deadline(); ok {
		return context.WithTimeout(ctx, time.Until(deadline)/2)
	}
	return context.WithCancel(ctx)
}

// Modules returns the names of the Verilog modules: the network, the whole design with its flip-flops and the
// added ports, and the whole design with the controls tied off.
func (r *Result) Modules() (network, design, tied string) {
	m := r.design.Modules()
	return m.Network, m.Whole, m.Tied
}

// WriteVerilog writes the three [Result.Modules]. Each gate of the network is an instance of a small
// module that is marked keep_hierarchy, so that synthesis leaves it alone.
func (r *Result) WriteVerilog(w io.Writer) error {
	return r.design.WriteVerilog(w, "The logic, repaired for syndrome testing. The verdicts hold for these very gates: do not optimise them.")
}
