// Package bdd implements reduced ordered binary decision diagrams with complement edges, garbage
// collection and sifting. The same sequence of calls always gives the same Refs, order and step count.
//
// # Lifetimes
//
// Garbage is collected, and variables are reordered, only inside And, Or, Xor, Ite, Cofactor, Constrain,
// Isop, Collect and Reorder. A Ref survives such a call if it is a constant, a variable, an argument of that
// call, or held by [Manager.Keep]; its complement survives with it. Any other Ref is then void, so
//
//	m.And(m.Or(a, b), m.Or(c, d))
//
// is wrong: the second Or may free the first. While automatic reordering is off, whatever Low and High
// reach from a surviving Ref survives too, except across Reorder.
//
// # Budgets
//
// When the node budget, the step budget or the context ends, the operation returns [Invalid] and
// [Manager.Err] says why. So does every later one until [Manager.ClearErr]. An Invalid argument gives
// an Invalid result, so it is enough to check the last result of a computation. Methods that only
// inspect a function, such as Size and Eval, must not be given Invalid.
package bdd

import (
	"context"
	"math"
)

// Ref is a Boolean function in a [Manager]. Equal functions have equal Refs. Refs are dense, so
// they can index a slice, and odd just for the functions that are 1 where all variables are 0.
type Ref uint32

// The constant functions, and the result of an operation that gave up.
const (
	False   Ref = 0
	True    Ref = 1
	Invalid Ref = math.MaxUint32
)

// Not returns the complement of f. That of Invalid is Invalid.
func (f Ref) Not() Ref {
	if f == Invalid {
		return f
	}
	return f ^ 1
}

// NotIf returns the complement of f if invert is true, and otherwise f.
func (f Ref) NotIf(invert bool) Ref {
	if invert {
		return f.Not()
	}
	return f
}

// IsConst reports whether f is False or True.
func (f Ref) IsConst() bool { return f <= True }

// BytesPerNode bounds the memory of a manager, all caches included, for each node of its budget.
// An exact count that visits as many pairs as the budget allows takes as much again.
const BytesPerNode = 80

const (
	mostNodes     = 1 << 29
	firstCapacity = 1 << 8
	constLevel    = math.MaxUint32
)

// Options tunes a [Manager]. The zero value is ready to use.
type Options struct {
	MaxNodes    int   // The node budget; 0 means 2^29. It counts as spent when 15/16 of it are alive.
	MaxSteps    int64 // As for [Manager.SetStepBudget].
	Order       []int // The variables from the top down; nil means 0, 1, 2 and so on.
	AutoReorder bool  // As for [Manager.SetAutoReorder].
	Hasty       bool  // Sift sooner, and move each variable less far. It suits a caller with other orders to try.
	SmallCaches bool  // Shrink them between long operations. It suits many that share little with each other.
	Eager       bool  // Collect before every operation, so that a test finds a missing Keep. Slow.
}

// node is the function "if the variable at level then high else low". Low is never complemented.
type node struct {
	level     uint32
	low, high Ref
	keeps     uint32
}

// Manager holds functions of a fixed set of variables. It is for one goroutine at a time.
type Manager struct {
	nodes    []node   // The constant, one node for each variable, and then the rest.
	used     bitset   // The nodes that are not free.
	cursor   int      // No word of used before this one has a free node.
	inUse    int      // Nodes alive or not yet collected.
	pauseAt  int      // The value of inUse at which an operation stops for maintenance.
	unique   []uint32 // Open addressing: a node's index, with bits of its hash above.
	cache    []cacheEntry
	levelOf  []uint32
	varAt    []uint32
	pinned   []Ref // Arguments and partial results of the operation under way.
	maxNodes int
	eager    bool

	smallCaches bool
	autoReorder bool
	haste       int
	reorderAt   int // The number of live nodes that starts automatic reordering.

	ctx       context.Context
	err       error
	fuel      int64 // Steps left before the budgets are looked at again.
	fueled    int64 // Steps taken, plus fuel.
	stepLimit int64
	opStart   int64 // Steps taken when the operation under way began.

	walkLimit int64 // The steps at which a walk for an excess gives up, with no error.
	excesses  []excessEntry
	counter   counter
	seen      bitset   // All clear between calls.
	reached   []uint32 // Scratch.
}

// New returns a manager of the variables 0 to vars-1.
func New(vars int, opt Options) *Manager {
	haste := 1
	if opt.Hasty {
		haste = 2
	}
	m := &Manager{
		levelOf:     make([]uint32, vars),
		varAt:       make([]uint32, vars),
		eager:       opt.Eager,
		smallCaches: opt.SmallCaches,
		autoReorder: opt.AutoReorder,
		reorderAt:   vars + firstReorder/haste,
		haste:       haste,
		ctx:         context.Background(),
	}
	m.setInitialOrder(opt.Order)
	m.SetMaxNodes(opt.MaxNodes)
	m.SetStepBudget(opt.MaxSteps)
	m.resize(min(m.maxNodes, max(firstCapacity, ceilPow2(2*vars))))
	m.nodes[0] = node{level: constLevel, keeps: 1}
	m.used.set(0)
	for v, level := range m.levelOf {
		m.nodes[v+1] = node{level: level, low: False, high: True, keeps: 1}
		m.used.set(uint32(v + 1))
	}
	m.inUse = vars + 1
	m.rehash()
	m.schedulePause()
	return m
}

func (m *Manager) setInitialOrder(order []int) {
	if order != nil && len(order) != m.Vars() {
		panic("bdd: the order is not a permutation of the variables")
	}
	for level := range m.varAt {
		v := level
		if order != nil {
			v = order[level]
		}
		m.varAt[level], m.levelOf[v] = uint32(v), uint32(level)
	}
	for level, v := range m.varAt {
		if m.levelOf[v] != uint32(level) {
			panic("bdd: the order is not a permutation of the variables")
		}
	}
}

// Clone returns an independent copy in which every Ref means the same. It only reads m, so several
// goroutines may clone one manager at once.
func (m *Manager) Clone() *Manager {
	c := *m
	c.nodes, c.used, c.unique = cloneTable(m.nodes), cloneTable(m.used), cloneTable(m.unique)
	c.levelOf, c.varAt = cloneTable(m.levelOf), cloneTable(m.varAt)
	c.cache, c.excesses = cloneTable(m.cache), nil
	c.pinned, c.counter, c.seen, c.reached = nil, counter{}, nil, nil
	return &c
}

// Vars returns the number of variables.
func (m *Manager) Vars() int { return len(m.varAt) }

// Var returns the function that equals variable v. It never fails and needs no Keep.
func (m *Manager) Var(v int) Ref {
	_ = m.levelOf[v] // Past the variables lie other nodes.
	return Ref(v+1) << 1
}

// Level returns the place of variable v in the order, from 0 at the top.
func (m *Manager) Level(v int) int { return int(m.levelOf[v]) }

// Nodes returns the number of nodes in use. It includes garbage, except right after Collect or Reorder.
func (m *Manager) Nodes() int { return m.inUse }

// Keep protects f and its complement until a matching Release, and returns f. Like Release, it
// accepts constants and Invalid.
func (m *Manager) Keep(f Ref) Ref {
	if m.isMortal(f) {
		if !m.used.has(uint32(f >> 1)) {
			panic("bdd: Keep of a function that was collected")
		}
		m.nodes[f>>1].keeps++
	}
	return f
}

// Release undoes one Keep. The function stays usable until the next collection.
func (m *Manager) Release(f Ref) {
	if m.isMortal(f) {
		if m.nodes[f>>1].keeps == 0 {
			panic("bdd: Release without Keep")
		}
		m.nodes[f>>1].keeps--
	}
}

func (m *Manager) isMortal(f Ref) bool { return f != Invalid && int(f>>1) > m.Vars() }
