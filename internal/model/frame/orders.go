package frame

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/logic"
)

// The least readers of a hub.
const (
	orderReaders = 14 // When ordering, where data that is taken for a control spoils the order.
	nearReaders  = 5  // In a second search for a variable's neighbours, where a control that is missed makes false ones.
)

// Order is the variables that a frame's function reads, from the top down, named so that another frame can start from it.
type Order struct {
	names []int
	size  int64 // Of the function's BDD.
}

// reads says, by variable, whether the function still reads it.
func (r *recast) reads() []bool {
	isRead := make([]bool, len(r.names))
	for _, node := range r.To.Cone(r.root) {
		if !r.To.IsMux(int(node)) {
			isRead[node-1] = true
		}
	}
	return isRead
}

// order lists the variables that the function reads. A new one takes the place of the first input of its column.
func (r *recast) order(d logic.Datapath) (order []int) {
	unplaced := r.reads()
	for _, input := range completed(slices.Concat(d.Controls, r.addresses, d.Words), len(r.names)) {
		variables := []int{input}
		if column := r.columnOf[input]; column != nil {
			variables = slices.Concat(column.added, variables)
		}
		for _, v := range variables {
			if unplaced[v] {
				order, unplaced[v] = append(order, v), false
			}
		}
	}
	return order
}

// read leaves out the variables that the function does not read.
func (r *recast) read(order []int) []int {
	isRead := r.reads()
	return slices.DeleteFunc(order, func(v int) bool { return !isRead[v] })
}

func (r *recast) named(order []int) (names []int) {
	for _, v := range r.read(order) {
		names = append(names, r.names[v])
	}
	return names
}

// likest returns the earlier orders that have most of the variables of own, and at least a third, the later first.
// Each has just those, and by their numbers here.
func (r *recast) likest(own []int, earlier []*Order) (known []Order) {
	const most = 2
	variableOf := make(map[int]int, len(own))
	for _, v := range own {
		variableOf[r.names[v]] = v
	}
	for _, e := range slices.Backward(earlier) {
		var order []int
		for _, name := range e.names {
			if v, ok := variableOf[name]; ok {
				order = append(order, v)
			}
		}
		if 3*len(order) > len(own) {
			known = append(known, Order{order, e.size})
		}
	}
	slices.SortStableFunc(known, func(x, y Order) int { return len(y.names) - len(x.names) })
	return known[:min(len(known), most)]
}

// adapted adds to known the variables of own that it lacks. Each follows the known one that
// is fewest gates away, as the same bit of another word is.
func (r *recast) adapted(own, known []int, hubReaders int) (order []int) {
	nearest, followers := r.To.Nearest(r.root, known, hubReaders), map[int][]int{}
	for _, v := range own {
		if nearest[v] != v {
			followers[nearest[v]] = append(followers[nearest[v]], v)
		}
	}
	for _, v := range known {
		order = append(append(order, v), followers[v]...)
	}
	return merged(order, own)
}

// merged returns the variables of own, with those of best in its order, and each of the others after its neighbour in own.
func merged(best, own []int) []int {
	after := make(map[int][]int, len(own)) // By known variable, or -1 for the top.
	for _, v := range best {
		after[v] = []int{v}
	}
	last := -1
	for _, v := range own {
		if after[v] != nil {
			last = v
		} else {
			after[last] = append(after[last], v)
		}
	}
	order := after[-1]
	for _, v := range best {
		order = append(order, after[v]...)
	}
	return order
}

// withUnread adds the other variables, which faults and other outputs may read: each beside its column, or else on top.
func (r *recast) withUnread(order []int) []int {
	placed := make([]bool, len(r.names))
	for _, v := range order {
		placed[v] = true
	}
	var all []int
	for _, v := range order {
		all = append(all, v)
		if r.columnOf[v] == nil {
			continue
		}
		for _, other := range slices.Concat(r.columnOf[v].added, r.columnOf[v].inputs) {
			if !placed[other] {
				all, placed[other] = append(all, other), true
			}
		}
	}
	return slices.Concat(completed(all, len(placed))[len(all):], r.addressed(all))
}

// addressed moves the unread inputs of the columns below the last address. A fault inside a port reads
// them all, which takes few nodes only once it is known which is chosen.
func (r *recast) addressed(order []int) []int {
	isRead, end := r.reads(), len(order)
	for end > 0 && !slices.Contains(r.addresses, order[end-1]) {
		end--
	}
	var above, words []int
	for _, v := range order[:end] {
		if !isRead[v] && slices.Contains(r.columnOf[v].inputs, v) {
			words = append(words, v)
		} else {
			above = append(above, v)
		}
	}
	return slices.Concat(above, words, order[end:])
}
