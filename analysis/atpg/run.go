package atpg

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/wave"
	"github.com/faultline-eda/faultline/netlist"
)

// run is the state of one call. It works on one fault of each class of equivalent ones.
type run struct {
	ctx     context.Context
	n       *netlist.Netlist
	opt     Options
	circuit *circuit.Circuit
	workers []worker
	random  *rand.Rand
	stages  int

	classOf []int32       // By the caller's fault: an index into faults.
	faults  []fault.Fault // One for each class.
	status  []Status
	test    []int32    // By fault: a vector of the pool that detects it, or -1 if none does or Start does.
	ease    []float32  // By fault: about how many of 64 random patterns detect it.
	pool    [][]uint64 // Words of 64 vectors, each with an element for each input.
}

// worker holds what one goroutine needs; each part is made on first use.
type worker struct {
	sim    *wave.Sim
	loaded int // 1 + the word of the pool that sim holds.
	miter  *miter
}

func newRun(ctx context.Context, n *netlist.Netlist, faults []fault.Fault, opt Options, stages int) (*run, error) {
	if err := opt.settle(); err != nil {
		return nil, err
	}
	started, err := sim.Grade(ctx, n, faults, opt.Start, sim.Options{Ignore: opt.Ignore, Jobs: opt.Jobs})
	if err != nil {
		return nil, err
	}
	r := &run{
		ctx: ctx, n: n, opt: opt, circuit: circuit.New(n), workers: make([]worker, parallel.Workers(opt.Jobs)),
		random: rand.New(rand.NewPCG(opt.Seed, 0)), stages: stages, classOf: make([]int32, len(faults)),
	}
	r.collapse(faults, started.First)
	return r, nil
}

// collapse makes the classes, given the vector of Start that detects each fault.
func (r *run) collapse(faults []fault.Fault, first []int) {
	leaders, classes := fault.Collapse(r.n, faults), int32(0)
	for i, leader := range leaders {
		if leader == i {
			r.classOf[i] = classes
			classes++
		}
	}
	r.faults, r.status, r.ease = make([]fault.Fault, classes), make([]Status, classes), make([]float32, classes)
	r.test = slices.Repeat([]int32{-1}, int(classes))
	for i, leader := range leaders {
		class := r.classOf[leader]
		r.classOf[i], r.faults[class] = class, faults[leader]
		if first[leader] >= 0 {
			r.status[class] = Detectable
		}
	}
}

func (r *run) statuses() []Status {
	statuses := make([]Status, len(r.classOf))
	for i, class := range r.classOf {
		statuses[i] = r.status[class]
	}
	return statuses
}

func (r *run) where(keep func(f int) bool) (faults []int32) {
	for f := range r.faults {
		if keep(f) {
			faults = append(faults, int32(f))
		}
	}
	return faults
}

func (r *run) miter(worker int) *miter {
	w := &r.workers[worker]
	if w.miter == nil {
		w.miter = newMiter(r.circuit.Clone())
	}
	return w.miter
}

func (r *run) sim(worker int) *wave.Sim {
	w := &r.workers[worker]
	if w.sim == nil {
		w.sim = wave.New(r.circuit)
	}
	return w.sim
}

func (r *run) progress(stage int, done, total int64) {
	const steps = 1000
	if r.opt.Progress != nil && total > 0 {
		r.opt.Progress(stage*steps+int(steps*min(done, total)/total), r.stages*steps)
	}
}

func (r *run) randomWord() []uint64 {
	word := make([]uint64, r.n.NumInputs())
	for i := range word {
		word[i] = r.random.Uint64()
	}
	return word
}

// pooled returns an input's value in a vector of the pool.
func (r *run) pooled(vector int32, input int) bool {
	return r.pool[vector/64][input]>>(vector%64)&1 != 0
}
