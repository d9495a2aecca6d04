package syndrome

import (
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/netlist"
)

// batch gathers the probes of several units, so that one program serves them all.
type batch struct {
	probes []logic.Probe // For each part, each of its paths and each live class, in that nesting.
	parts  []part
	nets   []netlist.Net // Scratch.
	lits   []logic.Lit   // Scratch.
}

// part is a unit in a batch, and the outputs at which it is probed.
type part struct {
	unit  *unit
	paths []circuit.Path
}

// batchOps is the size at which a program still fits a core's cache beside its data.
const batchOps = 1 << 13

// batchBytes is the memory budget that pays for each further op, with room for all else.
const batchBytes = 2000

// add probes each live class of u at each of paths, and reports whether the batch is then full.
func (w *worker) add(u *unit, paths []circuit.Path) (full bool) {
	b := &w.batch
	if len(paths) == 0 {
		return false
	}
	b.parts = append(b.parts, part{u, paths})
	b.lits = w.Flip(b.lits[:0], u.root, w.outputNets(paths)...)
	if len(paths) == 1 && b.nets[0] == u.root {
		// The output is the root, so a probe has room for both factors, which saves an op.
		for _, c := range u.live {
			seen, wrong := w.Excitation(c.Net, int(c.Pin), c.Kind == fault.Stuck1)
			b.probes = append(b.probes, logic.Probe{When: seen, Differs: wrong, Good: w.Good(u.root)})
		}
		return w.full()
	}
	for _, c := range u.live {
		b.lits = append(b.lits, c.excites(w.Circuit))
	}
	for i, net := range b.nets {
		differs := w.Graph.Difference(b.lits[i], w.Good(net))
		for _, excites := range b.lits[len(paths):] {
			b.probes = append(b.probes, logic.Probe{When: excites, Differs: differs, Good: w.Good(net)})
		}
	}
	return w.full()
}

// outputNets returns the nets at the ends of paths, in scratch memory.
func (w *worker) outputNets(paths []circuit.Path) []netlist.Net {
	b := &w.batch
	b.nets = b.nets[:0]
	for _, p := range paths {
		b.nets = append(b.nets, w.Netlist.Outputs()[p.Output].Net)
	}
	return b.nets
}

// full reports whether the batch is large enough that computing the good circuit once more costs little, or memory allows no more.
func (w *worker) full() bool {
	return w.Graph.Len()-w.GoodNodes()+len(w.batch.probes) > w.room
}

func (w *worker) clear() {
	w.Reset()
	w.batch.probes, w.batch.parts = w.batch.probes[:0], w.batch.parts[:0]
}

// inBatches probes each unit at the outputs that choose picks, has run count the batch, and hands each
// unit's to read, by path and then by class. It stops if run gives nil.
func (w *worker) inBatches(units []*unit, choose func(*unit) []circuit.Path,
	run func() []logic.Tally, read func(part, []logic.Tally),
) {
	defer w.clear()
	for i, u := range units {
		if full := w.add(u, choose(u)); !full && i < len(units)-1 {
			continue
		}
		if len(w.batch.parts) == 0 {
			return
		}
		tallies := run()
		if tallies == nil {
			return
		}
		for _, p := range w.batch.parts {
			size := len(p.paths) * len(p.unit.live)
			read(p, tallies[:size])
			tallies = tallies[size:]
		}
		w.clear()
	}
}
