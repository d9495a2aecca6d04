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
	Graph    *logic.Graph // No output reads its last input, the spare.
	Supports [][]int      // Of the circuit's outputs.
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

// Frame holds the BDDs of one function and of the cheap nodes under it, and builds others on demand.
type Frame struct {
	Manager   *bdd.Manager
	Order     *Order // Nil unless it was sifted. Others would hand their flaws on.
	GateSteps int64  // About what each gate of a fault's path takes.

	copier *logic.Copier
	d      *logic.Diagrams
	spare  int // In the graph of d.
}

// Request asks for a frame.
type Request struct {
	Function logic.Lit
	Support  []int        // The frame takes any function of these inputs.
	Uses     int          // About how many faults wait for it. The more, the smaller it should be.
	Budget   count.Budget // For each start.
	Starts   int          // The most orders to sift, which may be none.
	Earlier  []*Order     // The likest are tried first.
	Thrifty  bool         // Whether to sift only if the budget is likely to do.
	Workers  int
}

// Build returns a frame. If no order fits, it returns nil and a node that did not.
func (b *Builder) Build(ctx context.Context, req Request) (f *Frame, hard logic.Lit) {
	support := append(slices.Clip(req.Support), b.Graph.NumInputs()-1)
	s := search{recast: b.recast(ctx, req.Function, support), Request: req, ctx: ctx, memory: b.Memory}
	found := s.run()
	if found.Diagrams == nil {
		return nil, s.Source(s.hard, req.Function)
	}
	found.Manager.SetStepBudget(0)
	f = &Frame{Manager: found.Manager, GateSteps: 1 + found.size/4, copier: s.Copier, d: found.Diagrams, spare: len(req.Support)}
	if found.isSifted {
		f.Order = &Order{s.named(count.Order(found.Diagrams)), found.size}
	}
	return f, logic.False
}

// Clone returns an independent copy that reads g, a clone of the graph.
func (f *Frame) Clone(g *logic.Graph) *Frame {
	c := *f
	c.copier = f.copier.Clone(g)
	c.d = f.d.Clone(c.copier.To)
	c.Manager = c.d.Manager
	return &c
}

// Add returns the BDD of l, or [bdd.Invalid]. It and the cheap ones under it stay alive. Each of those two parts may take so many steps.
func (f *Frame) Add(l logic.Lit, steps int64) bdd.Ref { return add(f.d, f.copier.Lit(l), steps) }

func add(d *logic.Diagrams, l logic.Lit, steps int64) bdd.Ref {
	d.Manager.ClearErr()
	d.Cheap(l, cheapNode, steps)
	d.Manager.SetStepBudget(steps)
	return d.Top(l)
}

// Ref returns the BDD of l, or [bdd.Invalid] past a budget. It and those under it stay alive.
func (f *Frame) Ref(l logic.Lit) bdd.Ref { return f.d.Ref(f.copier.Lit(l)) }

// Unbuilt returns how many nodes under l have no BDD.
func (f *Frame) Unbuilt(l logic.Lit) int { return f.d.Unbuilt(f.copier.Lit(l)) }

// Reach returns, held by one Keep, a small care set outside which l does not depend on the spare input.
func (f *Frame) Reach(l logic.Lit) bdd.Ref { return f.d.Reach(f.copier.Lit(l), f.spare) }

// Within is [logic.Diagrams.Within].
func (f *Frame) Within(care bdd.Ref, lits ...logic.Lit) []bdd.Ref {
	copies := make([]logic.Lit, len(lits))
	for i, l := range lits {
		copies[i] = f.copier.Lit(l)
	}
	return f.d.Within(care, copies...)
}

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
