package points

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/netlist"
)

// plant joins the observed nets in XOR trees, so that no fault cancels in all of them.
//
// A fault that flips an odd number of those nets under some vector shows at a tree however they are shared out. So
// it grades one tree of them all, and only the few faults that this misses have a say in which net goes where.
func (e *exact) plant() error {
	for len(e.layout.observed) > Trees {
		slices.Sort(e.layout.observed)
		even, err := e.evenFaults()
		if err != nil {
			return err
		}
		treeOf, masked := e.colour(even)
		before := len(e.layout.observed)
		for _, f := range masked {
			if gate := e.gate[f.line()]; !e.isOutput[gate] && e.mayObserve(gate) {
				e.watch(gate)
			}
		}
		if len(e.layout.observed) == before {
			e.left = append(e.left, masked...)
			e.drawTrees(treeOf)
			return nil
		}
		e.observe(e.redundant)
	}
	slices.Sort(e.layout.observed)
	e.drawTrees(roundRobin(len(e.layout.observed)))
	return nil
}

func roundRobin(count int) []uint8 {
	treeOf := make([]uint8, count)
	for i := range treeOf {
		treeOf[i] = uint8(i % Trees)
	}
	return treeOf
}

// evenFault is a fault that only ever flips an even number of observed nets: for some vectors, which, by their places in the list.
type evenFault struct {
	target
	flips [][]int32
}

func (e *exact) evenFaults() ([]evenFault, error) {
	d := e.layout.draft.Clone()
	sums := slices.Clone(e.layout.observed)
	for len(sums) > 1 {
		sums = append(sums[2:], d.Add(netlist.None, "", netlist.Xor, sums[0], sums[1]))
	}
	d.AddOutput("$parity", sums[0])
	missed, err := e.missedIn(newStage(d, e.fit.compiled))
	known := map[target]bool{}
	for _, f := range slices.Concat(e.redundant, e.left) {
		known[f] = true
	}
	var even []evenFault
	for _, f := range missed {
		if !known[f] {
			even = append(even, evenFault{target: f})
		}
	}
	parallel.Each(e.fit.ctx, e.fit.workers, len(even), func(worker, i int) { even[i].flips = e.flipsOf(e.model.trials[worker], even[i].target) })
	return even, err
}

func (e *exact) flipsOf(t *trial, f target) (flips [][]int32) {
	const enough = 16
	var vectors []int
	t.flip(f, func(net netlist.Net, when row) bool {
		place, ok := slices.BinarySearch(e.layout.observed, e.idOf[net])
		if !ok {
			return true
		}
		words := t.Words(when)
		for i, word := range words {
			for ; word != 0 && len(vectors) < enough; word &= word - 1 {
				if vector := 64*i + bits.TrailingZeros64(word); !slices.Contains(vectors, vector) {
					vectors, flips = append(vectors, vector), append(flips, nil)
				}
			}
		}
		for i, vector := range vectors {
			if words[vector/64]>>(vector%64)&1 != 0 {
				flips[i] = append(flips[i], int32(place))
			}
		}
		return true
	})
	return flips
}

func (f evenFault) shows(treeOf []uint8) bool {
	return slices.ContainsFunc(f.flips, func(places []int32) bool {
		var odd uint8
		for _, place := range places {
			odd ^= 1 << treeOf[place]
		}
		return odd != 0
	})
}

// colour moves observed nets between the trees until every fault shows, and returns those that still do not.
func (e *exact) colour(even []evenFault) (treeOf []uint8, masked []target) {
	treeOf = roundRobin(len(e.layout.observed))
	random := rand.New(rand.NewPCG(2, 2))
	for range 256 {
		masked = masked[:0]
		for _, f := range even {
			if len(f.flips) > 0 && !f.shows(treeOf) {
				places := f.flips[random.IntN(len(f.flips))]
				place := places[random.IntN(len(places))]
				treeOf[place], masked = (treeOf[place]+uint8(1+random.IntN(Trees-1)))%Trees, append(masked, f.target)
			}
		}
		isMoved := e.moveFromConstantTree(treeOf, random)
		if !isMoved && len(masked) == 0 {
			return treeOf, nil
		}
	}
	masked = masked[:0]
	for _, f := range even {
		if !f.shows(treeOf) {
			masked = append(masked, f.target)
		}
	}
	return treeOf, masked
}

// moveFromConstantTree reports whether a tree's output never changes, which would leave it untested, and if so moves a net.
func (e *exact) moveFromConstantTree(treeOf []uint8, random *rand.Rand) bool {
	m := e.model
	sums := m.Make(Trees)
	for place, tree := range treeOf {
		m.xor(sums[tree], sums[tree], e.valueOf(e.layout.observed[place]))
	}
	for _, place := range random.Perm(len(treeOf)) {
		if e.isStill(sums[treeOf[place]]) {
			treeOf[place] = uint8(random.IntN(Trees))
			return true
		}
	}
	return false
}

func (e *exact) valueOf(id edit.ID) row { return e.model.trials[0].value(e.netOf[id]) }

// branch is a part of a tree.
type branch struct {
	id, beside edit.ID
	value      row
}

func (e *exact) drawTrees(treeOf []uint8) {
	var trees [Trees][]branch
	for place, id := range e.layout.observed {
		beside := id
		if gate := e.layout.draft.Gates[id]; gate.State == edit.Added {
			beside = gate.Before
		}
		trees[treeOf[place]] = append(trees[treeOf[place]], branch{id, beside, e.valueOf(id)})
	}
	count := 0
	for _, branches := range trees {
		if len(branches) > 0 {
			name := e.layout.names.FreshIdentifier("aux" + strconv.Itoa(count))
			e.layout.draft.AddOutput(name, e.join(name, branches))
			count++
		}
	}
}

// join pairs neighbours, level by level, but never two whose XOR is the same under every vector.
func (e *exact) join(name string, queue []branch) edit.ID {
	m, rows := e.model, e.model.Make(len(queue))
	if len(queue) == 1 { // With no gate between them, the port would take the name of the user's net.
		id := e.layout.draft.Add(queue[0].beside, "", netlist.Buf, queue[0].id)
		if e.isStill(queue[0].value) {
			e.still = append(e.still, id)
		}
		return id
	}
	for len(queue) > 1 {
		sum := rows[len(queue)-1]
		for other := 1; other < len(queue); other++ {
			m.xor(sum, queue[0].value, queue[other].value)
			if !e.isStill(sum) || other == len(queue)-1 {
				queue[1], queue[other] = queue[other], queue[1]
				break
			}
		}
		gateName := "" // The port names the root.
		if len(queue) > 2 {
			gateName = e.layout.names.FreshIdentifier(name + "_xor" + strconv.Itoa(len(queue)-2))
		}
		id := e.layout.draft.Add(queue[0].beside, gateName, netlist.Xor, queue[0].id, queue[1].id)
		if e.isStill(queue[0].value) || e.isStill(queue[1].value) || e.isStill(sum) {
			e.still = append(e.still, id)
		}
		queue = append(queue[2:], branch{id, queue[0].beside, sum})
	}
	return queue[0].id
}
