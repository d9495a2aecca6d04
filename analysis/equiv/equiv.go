// Package equiv proves that two netlists compute the same functions, or shows where they differ.
package equiv

import (
	"cmp"
	"context"

	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/netlist"
)

// Verdict is the answer of [Check].
type Verdict uint8

// The verdicts. Undecided means that a budget or the context ended, and proves nothing.
const (
	Undecided Verdict = iota
	Equivalent
	Different
)

// String returns the verdict in lower case.
func (v Verdict) String() string { return [...]string{"undecided", "equivalent", "different"}[v] }

// Options tunes [Check]. The zero value is ready to use.
type Options struct {
	Ties      map[string]bool // Inputs of b that are held constant.
	DontCares bool            // Whether outputs may differ where a's [netlist.Netlist.DontCare] says so.
	Effort    int             // Rounds of proof, from 1 to 6, each about 16 times as long as the last; 0 means 4.
	Jobs      int             // Threads; 0 means all cores. The result does not depend on it.
	Memory    int64           // Bytes for BDDs; 0 means 2 GiB.

	Progress func(done, total int) // Counts the outputs that are proved equal; may be nil.
}

// Result is a verdict and its evidence.
type Result struct {
	Verdict        Verdict
	Output         string          // If Different: the first output that differs under the counterexample.
	Counterexample map[string]bool // If Different: a value for each input of a, and each untied one of b.
	Open           []string        // If Undecided: the outputs that are not proved equal.
}

// Check compares each output of a with the one of the same name in b, which may have more. Inputs are
// matched by name, and one that only a or only b has may take any value. Flip-flops are cut.
//
// Equivalent is always proved, and a counterexample is always simulated on both netlists. Budgets count
// work and not time, so results repeat unless ctx or the memory ends first. It fails only if b lacks an
// output of a or an input that is tied.
func Check(ctx context.Context, a, b *netlist.Netlist, opt Options) (Result, error) {
	ports, err := matchPorts(a, b, opt)
	if err != nil {
		return Result{}, err
	}
	p := ports.prover()
	p.workers, p.memory = parallel.Workers(opt.Jobs), cmp.Or(max(opt.Memory, 0), 2<<30)
	if opt.Progress != nil {
		p.progress = func() { opt.Progress(len(a.Outputs())-len(p.open), len(a.Outputs())) }
	}
	p.run(ctx, min(cmp.Or(max(opt.Effort, 0), 4), 6))
	if p.witness != nil {
		return ports.confirm(p.witness)
	}
	if len(p.open) == 0 {
		return Result{Verdict: Equivalent}, nil
	}
	var result Result
	for _, pair := range p.open {
		result.Open = append(result.Open, a.Outputs()[pair.output].Name)
	}
	return result, nil
}
