// Package grade measures what a network's vectors find: stuck lines, wrong XOR gates, shorts and several
// faults at once, and how well responses tell faults apart. It takes no scheme's word for anything.
package grade

import (
	"cmp"
	"context"

	"github.com/faultline-eda/faultline/analysis/atpg"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/wave"
	"github.com/faultline-eda/faultline/netlist"
)

// Bench is a network with its vectors. Its methods fail with the context's error if that ends.
type Bench struct {
	n       *netlist.Netlist
	vectors *sim.Vectors
	idle    []bool
	workers int
	circuit *circuit.Circuit

	opened   *circuit.Circuit // See [Bench.findShortcuts].
	shortcut []bool
}

// New returns a bench that leaves out the nets marked idle, and uses so many threads (0 for all cores).
func New(n *netlist.Netlist, vectors *sim.Vectors, idle []bool, jobs int) *Bench {
	b := &Bench{n: n, vectors: vectors, idle: idle, workers: parallel.Workers(jobs), circuit: circuit.New(n)}
	b.findShortcuts()
	return b
}

func (b *Bench) words() int { return (b.vectors.Len() + 63) / 64 }

// load puts 64 of the vectors into s, and returns the mask of those that exist.
func (b *Bench) load(s *wave.Sim, word int) uint64 {
	s.Load(func(i int) uint64 { return b.vectors.Column(i)[word] })
	return b.mask(word)
}

func (b *Bench) mask(word int) uint64 { return wave.All >> max(64*(word+1)-b.vectors.Len(), 0) }

// each is [parallel.Each] with the context's error.
func (b *Bench) each(ctx context.Context, tasks int, do func(worker, task int)) error {
	parallel.Each(ctx, b.workers, tasks, do)
	return ctx.Err()
}

// decide says, for each fault of a set that the vectors missed, whether any vector would find it.
func (b *Bench) decide(ctx context.Context, s *faultset.Set) (faultset.Tally, error) {
	_, err := s.Decide(ctx, atpg.Options{Jobs: b.workers})
	return s.Tally(""), cmp.Or(err, ctx.Err())
}
