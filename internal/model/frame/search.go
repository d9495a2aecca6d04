package frame

import (
	"context"
	"slices"
	"sync"

	"github.com/faultline-eda/faultline/internal/engine/bdd"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/count"
)

const (
	firstSteps   = 1 << 16 // An order that takes no more is not worth a descent.
	leastGuess   = 1 << 18 // In steps, for each other order that is tried as it is.
	mostGuess    = 1 << 20
	fairWork     = 1 << 22 // In nodes of the function, times its uses.
	siftSteps    = 1 << 12 // For each node of the function. Sifting seldom ends in fewer.
	cheapNode    = 1 << 15 // In steps.
	descentWidth = 32
	descentWork  = 1 << 22 // Enough for a processor, and allowed at any budget.
	descentNode  = 2       // The BDD nodes that take as much memory as one node of a descent.
)

// search looks for an order.
type search struct {
	*recast
	Request
	ctx      context.Context
	memory   *count.Memory
	fairSize int64     // A BDD of no more nodes is not worth sifting.
	hard     logic.Lit // The first node that a sifted start did not get past.
}

// A guess makes an order when it is wanted.
type guess func() []int

func given(order []int) guess { return func() []int { return order } }

// candidate is the BDDs of the function under one order, or else the node that did not fit.
type candidate struct {
	*logic.Diagrams
	size     int64 // Of the function's own.
	failed   logic.Lit
	isSifted bool // Whether sifting has found the order, or no better one.
}

// cost guesses at the steps that a fault will take, for comparison.
func (c candidate) cost() int64 { return c.Manager.Steps() * c.size }

func better(x, y candidate) candidate {
	if x.Diagrams == nil || y.Diagrams != nil && y.cost() < x.cost() {
		return y
	}
	return x
}

func (s *search) run() candidate {
	first := s.order(s.steering.ByWeight(orderReaders))
	best := s.built(first, firstSteps)
	if best.Diagrams != nil {
		return best
	}
	s.fairSize = fairWork / int64(max(s.Uses, 1))
	own := sync.OnceValue(func() []int { return s.descended(first, descentWidth) })
	short := sync.OnceValue(func() []int { return s.shortened(own()) })
	warm := s.warmGuesses(first)
	best = s.bestGuess(slices.Concat(warm, []guess{own, short}))
	switch {
	case s.isFair(best) || s.Starts == 0 || s.Thrifty && s.Budget.Steps < siftSteps*int64(len(s.To.Cone(s.root))):
		return best
	case best.Diagrams != nil && best.size <= improvable:
		return s.improved(best)
	}
	return better(best, s.siftedAnew(s.starts(first, own, short, warm)))
}

// warmGuesses adapts the likest earlier orders. One that is nearly as good as it was before is fair.
func (s *search) warmGuesses(first []int) (guesses []guess) {
	for i, known := range s.likest(first, s.Earlier) {
		guesses = append(guesses, func() []int { return s.adapted(first, known.names, orderReaders) })
		if i == 0 {
			guesses = append(guesses, func() []int { return s.adapted(first, known.names, nearReaders) })
			s.fairSize = max(s.fairSize, known.size*3/2)
		}
	}
	return guesses
}

// bestGuess tries orders as they are, until one is fair. Each must take fewer steps than the best before it.
func (s *search) bestGuess(guesses []guess) (best candidate) {
	steps := min(max(s.Budget.Steps/8, leastGuess), mostGuess)
	var tried [][]int
	for i := 0; i < len(guesses) && !s.isFair(best); i++ {
		order := guesses[i]()
		if !slices.ContainsFunc(tried, func(other []int) bool { return slices.Equal(order, other) }) {
			best, tried = better(best, s.built(order, steps)), append(tried, order)
		}
		if best.Diagrams != nil {
			steps = min(steps, best.Manager.Steps())
		}
	}
	return best
}

func (s *search) isFair(c candidate) bool { return c.Diagrams != nil && c.size <= s.fairSize }

// descended places the variables that a descent leaves out as another order has them.
func (s *search) descended(other []int, width int) []int {
	nodes := s.memory.Nodes(s.Budget)
	order, work := s.To.Descend(s.ctx, s.root, width, min(max(s.Budget.Steps/2, descentWork), 4*int64(nodes)), nodes/descentNode)
	count.Charge(s.ctx, work)
	return merged(order, other)
}

func (s *search) shortened(order []int) []int {
	order, work := s.To.Shorten(s.ctx, s.root, order, descentWork)
	count.Charge(s.ctx, work)
	return order
}

func (s *search) built(order []int, steps int64) candidate {
	d := s.diagrams(s.withUnread(order), bdd.Options{})
	defer s.note(d)
	top := add(d, s.root, min(steps, s.Budget.Steps))
	if top == bdd.Invalid {
		return candidate{}
	}
	return candidate{Diagrams: d, size: int64(d.Manager.Size(top))}
}

func (s *search) diagrams(order []int, opt bdd.Options) *logic.Diagrams {
	opt.MaxNodes, opt.SmallCaches = s.memory.Nodes(s.Budget), true
	d := logic.NewDiagrams(s.To, order, opt)
	d.Manager.SetContext(s.ctx)
	return d
}

func (s *search) note(d *logic.Diagrams) {
	count.Charge(s.ctx, count.StepWork*d.Manager.Steps())
	s.memory.Note(s.Budget, d.Manager.Err())
}
