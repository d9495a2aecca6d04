// Package frame builds BDDs to count on, over variables and in an order that suit a datapath. They keep the share of the
// patterns under which any functions hold together, but not the patterns themselves.
package frame

import (
	"context"
	"math/big"
	"slices"
	"sync"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/count"
)

// Builder makes frames for the functions of one circuit, on any number of goroutines.
type Builder struct {
	Graph    *logic.Graph
	Supports [][]int // Of the circuit's outputs.
	Memory   *count.Memory

	once      sync.Once
	outputsOf [][]int32
}

// OutputsOf returns the outputs that have an input in their support.
func (b *Builder) OutputsOf(input int) []int32 {
	b.once.Do(func() {
		b.outputsOf = make([][]int32, b.Graph.NumInputs())
		for o, support := range b.Supports {
			for _, input := range support {
				b.outputsOf[input] = append(b.outputsOf[input], int32(o))
			}
		}
	})
	return b.outputsOf[input]
}

// Frame holds the BDD of every node under one function, and builds others on demand.
type Frame struct {
	Manager *bdd.Manager
	Order   Order
	copier  *logic.Copier
	d       *logic.Diagrams
}

const (
	unsiftedSteps = 1 << 16 // An order that takes no more is not worth improving.
	sampledNodes  = 48
	manyStarts    = 1 << 21 // The budget from which every start is tried, and sifting is preferred to a poor earlier order.
)

// Build returns a frame for l that takes any function of support. It starts from the likest of the earlier orders, and
// spends the budget once for each start. If none fits, it returns nil and the furthest node that did not.
func (b *Builder) Build(ctx context.Context, l logic.Lit, support []int, budget count.Budget, earlier []Order) (f *Frame, hard logic.Lit) {
	s := search{recast: b.recast(ctx, l, support), ctx: ctx, budget: budget, memory: b.Memory}
	d := s.run(earlier)
	if d == nil {
		return nil, s.Source(s.furthest, l)
	}
	d.Manager.SetStepBudget(0)
	return &Frame{d.Manager, s.named(count.Order(d)), s.Copier, d}, logic.False
}

// search looks for an order.
type search struct {
	*recast
	ctx      context.Context
	budget   count.Budget
	memory   *count.Memory
	furthest logic.Lit
}

func (s *search) run(earlier []Order) *logic.Diagrams {
	first := s.order(s.steering.ByWeight(orderReaders))
	d := s.whole(first, unsiftedSteps)
	if d != nil {
		return d
	}
	starts, steps := s.starts(first), int64(unsiftedSteps)
	if s.budget.Steps < manyStarts {
		starts, steps = starts[:1], 4*unsiftedSteps
	}
	if known := s.adapted(first, earlier); known != nil {
		d = s.whole(known, steps)
		starts = slices.Insert(starts, 0, func() []int { return known })
	}
	for _, start := range starts {
		if d != nil || s.ctx.Err() != nil {
			break
		}
		order := s.sifted(start())
		if order != nil {
			d = s.whole(order, s.budget.Steps)
		}
	}
	return d
}

// sifted returns an order under which the function fits, or nil. Sifting is slow in proportion to the nodes alive,
// so it keeps none under the function, and has only the variables that the function reads.
func (s *search) sifted(start []int) []int {
	d := s.diagrams(start, bdd.Options{MaxSteps: s.budget.Steps, AutoReorder: true, Hasty: true})
	defer s.note(d)
	if d.Only(s.root)[0] == bdd.Invalid {
		return nil
	}
	// The best order for the function alone can be far from the best for the nodes under it, so a sample of those has the last word.
	var sample []logic.Lit
	cone := s.To.Cone(s.root)
	for i := range min(sampledNodes, len(cone)) {
		sample = append(sample, logic.Lit(cone[len(cone)*i/sampledNodes])<<1)
	}
	d.Manager.SetAutoReorder(false)
	d.Manager.SetStepBudget(s.budget.Steps/4 + d.Manager.Steps())
	d.Only(sample...)
	d.Manager.Reorder()
	return count.Order(d)
}

// whole returns the BDDs of all nodes under the function, or nil.
func (s *search) whole(order []int, steps int64) *logic.Diagrams {
	d := s.diagrams(s.withUnread(order), bdd.Options{MaxSteps: min(steps, s.budget.Steps)})
	defer s.note(d)
	if d.Ref(s.root) == bdd.Invalid {
		return nil
	}
	return d
}

func (s *search) diagrams(order []int, opt bdd.Options) *logic.Diagrams {
	opt.MaxNodes = s.memory.Nodes(s.budget)
	d := logic.NewDiagrams(s.To, order, opt)
	d.Manager.SetContext(s.ctx)
	return d
}

func (s *search) note(d *logic.Diagrams) {
	count.Charge(s.ctx, count.StepWork*d.Manager.Steps())
	s.memory.Note(s.budget, d.Manager.Err())
	s.furthest = max(s.furthest, d.Failed())
}

// Clone returns an independent copy that reads g, a clone of the graph.
func (f *Frame) Clone(g *logic.Graph) *Frame {
	copier := f.copier.Clone(g)
	d := f.d.Clone(copier.To)
	return &Frame{d.Manager, f.Order, copier, d}
}

// Ref returns the BDD of l, or [bdd.Invalid] past a budget. It and those under it stay alive.
func (f *Frame) Ref(l logic.Lit) bdd.Ref { return f.d.Ref(f.copier.Lit(l)) }

// Checkpoint returns a function that releases the BDDs made from now on. Call that before the graph is truncated.
func (f *Frame) Checkpoint() (rewind func()) {
	mark, forget := f.d.Mark(), f.copier.Checkpoint()
	return func() {
		f.d.Rewind(mark)
		forget()
	}
}

// Ones returns how many patterns make a function of so many inputs true.
func (f *Frame) Ones(ref bdd.Ref, inputs int) *big.Int {
	ones := f.Manager.Count(ref)
	return ones.Rsh(ones, uint(f.Manager.Vars()-inputs))
}
