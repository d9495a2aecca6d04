package syndrome

import (
	"cmp"
	"context"
	"iter"
	"math/big"
	"slices"
	"sync"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/engine/sets"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/count"
	"github.com/faultline-eda/faultline/internal/model/frame"
	"github.com/faultline-eda/faultline/netlist"
)

// analysis is the state of one run.
type analysis struct {
	ctx    context.Context
	opt    Options
	n      *netlist.Netlist
	memory count.Memory

	supports  [][]int
	byRank    []int         // The outputs, cheapest first.
	syndromes count.Counter // Of the good circuit.
	uncounted bool          // Whether only the verdicts are wanted.
	orders    [][]int       // By output: the BDD order that its group last ended with.

	frames      frame.Builder
	frameOrders []*frame.Order // Of the latest frames.

	faults  iter.Seq[fault.Fault]
	total   int // Of the faults.
	classes []class
	classOf []*class // For the first faults, as many as there was room for. The others stay undecided.
	units   []*unit  // Those with work left.

	abandoned bool // Whether some units with work left were dropped.

	blocks []logic.Neighbourhoods // The patterns that have shown rare faults.

	circuit  *circuit.Circuit // Holds only the good functions.
	workers  []*worker        // Each is made on first use.
	machines []logic.Machine  // By worker.

	progress sync.Mutex
	decided  int
}

// worker is what one thread builds and proves with.
type worker struct {
	*circuit.Circuit
	compiler logic.Compiler
	machine  []logic.Machine // Just its own.
	finder   logic.Finder
	batch    batch
	room     int // The nodes and probes that fill a batch.
}

func newAnalysis(ctx context.Context, n *netlist.Netlist, opt Options) *analysis {
	return analysisOf(ctx, n, fault.EachStuckAt(n), fault.CountStuckAt(n), opt)
}

func analysisOf(ctx context.Context, n *netlist.Netlist, faults iter.Seq[fault.Fault], total int, opt Options) *analysis {
	a := unprepared(ctx, n, faults, total, opt)
	// The classes come before the circuit, so that what it takes to find them is free again by then.
	a.prepare(a.makeClasses, a.makeCircuit, a.rankOutputs, a.makeUnits)
	return a
}

// unprepared finds only the supports.
func unprepared(ctx context.Context, n *netlist.Netlist, faults iter.Seq[fault.Fault], total int, opt Options) *analysis {
	opt.Jobs, opt.MaxSupport = parallel.Workers(opt.Jobs), cmp.Or(opt.MaxSupport, DefaultMaxSupport)
	a := &analysis{
		ctx: ctx, opt: opt, n: n, memory: count.Memory{Bytes: opt.Memory},
		supports: count.Supports(n), orders: make([][]int, len(n.Outputs())), faults: faults, total: total,
		workers: make([]*worker, opt.Jobs), machines: make([]logic.Machine, opt.Jobs),
	}
	a.syndromes = count.Counter{Supports: a.supports, Workers: opt.Jobs, Memory: &a.memory, Ones: make([]*big.Int, len(a.supports))}
	return a
}

// prepare stops once ctx has ended, since no rung is then climbed.
func (a *analysis) prepare(steps ...func()) {
	for _, step := range steps {
		if a.ctx.Err() == nil {
			step()
		}
	}
}

func (a *analysis) makeCircuit() {
	a.circuit = circuit.WithSpare(a.n)
	a.frames = frame.Builder{Graph: a.circuit.Graph, Supports: a.supports, Memory: &a.memory}
	a.syndromes.Graph = a.circuit.Graph
	for o := range a.supports {
		a.syndromes.Lits = append(a.syndromes.Lits, a.circuit.Output(o))
	}
	a.syndromes.ByEnumeration(a.ctx, 0)
}

// rankOutputs puts narrow outputs first, and among equals those that a fault reaches through few gates.
func (a *analysis) rankOutputs() {
	depth := make([]int32, a.n.NumNets())
	for net := range netlist.Net(len(depth)) {
		for _, in := range a.n.Fanins(net) {
			depth[net] = max(depth[net], depth[in]+1)
		}
	}
	outputs := a.n.Outputs()
	a.byRank = sets.Below(len(outputs))
	slices.SortStableFunc(a.byRank, func(x, y int) int {
		return cmp.Or(len(a.supports[x])-len(a.supports[y]), int(depth[outputs[x].Net]-depth[outputs[y].Net]))
	})
}

func (a *analysis) practical(output int32) bool { return len(a.supports[output]) <= a.opt.MaxSupport }

func (a *analysis) worker(i int) *worker {
	if a.workers[i] == nil {
		a.workers[i] = &worker{Circuit: a.circuit.Clone(), machine: a.machines[i : i+1]}
		a.workers[i].room = batchOps + min(3*a.circuit.GoodNodes(), int(a.memory.Limit()/int64(len(a.workers))/batchBytes))
	}
	return a.workers[i]
}

// inChunks hands the units to at most so many workers, size at a time.
func (a *analysis) inChunks(workers int, units []*unit, size int, do func(*worker, []*unit)) {
	parallel.Each(a.ctx, min(workers, len(a.workers)), (len(units)+size-1)/size, func(w, chunk int) {
		do(a.worker(w), units[chunk*size:min(chunk*size+size, len(units))])
	})
}

func (a *analysis) climb(rungs []rung) {
	for _, climb := range rungs {
		if a.ctx.Err() == nil {
			climb(a)
			a.units = slices.DeleteFunc(a.units, (*unit).done)
		}
	}
}

func (a *analysis) run(rungs []rung) Result {
	a.climb(rungs)
	r := Result{Outputs: make([]Output, len(a.supports))}
	each := a.opt.Each
	if each == nil {
		r.Faults = make([]Decision, 0, a.total)
		each = func(d Decision) { r.Faults = append(r.Faults, d) }
	}
	unfinished := len(a.units) > 0 || a.abandoned
	classes, untried := a.classOf, &class{output: -1}
	for f := range a.faults {
		c := untried
		if len(classes) > 0 {
			c, classes = classes[0], classes[1:]
		}
		each(Decision{f, c.verdict(), proofs[c.provedBy], int(c.output), c.verdict() == Testable && !a.practical(c.output)})
		unfinished = unfinished || c.verdict() == Undecided
	}
	for o, ones := range a.syndromes.Ones {
		r.Outputs[o] = Output{len(a.supports[o]), ones}
		unfinished = unfinished || ones == nil && !a.uncounted
	}
	r.Complete = !unfinished || a.ctx.Err() == nil && !a.memory.Spent()
	return r
}

// decide records a verdict. A testable fault may get a second proof, at a practical output.
func (a *analysis) decide(c *class, verdict Verdict, method Method, output int32) {
	first := c.verdict() == Undecided
	if !first && (c.verdict() != verdict || a.practical(c.output) || !a.practical(output)) {
		return
	}
	c.judged, c.provedBy, c.output = uint8(slices.Index(verdicts, verdict)), uint8(slices.Index(proofs, method)), output
	if first && a.opt.Progress != nil {
		a.progress.Lock()
		defer a.progress.Unlock()
		a.decided += int(c.size)
		a.opt.Progress(a.decided, a.total)
	}
}
