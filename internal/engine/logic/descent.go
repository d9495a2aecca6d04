package logic

import (
	"cmp"
	"context"
	"slices"
)

const (
	leastShare = 1e-200 // Keeps an input that is still read ahead of those that are placed.
	mostFlips  = 1e100  // They are summed over all paths, which would overflow in deep logic.
)

// A cofactor is what is left of a function once the inputs placed so far have values.
type cofactor struct {
	root  Lit
	cone  []int32
	sways []sway
}

// sway is how much an input moves a cofactor, as a share of the most that any input does.
type sway struct {
	input int
	share float64
}

// descent is the state of [Graph.Descend].
type descent struct {
	g       *Graph
	odds    [][2]float64 // By node: how often it is 0 and 1, were its operands independent. Either may be tiny.
	walker  Walker
	images  []Lit     // Scratch, by node.
	flips   []float64 // Scratch, by node: how often a flip of it flips the root.
	slopes  []float64 // Scratch, by node: how much oftener the root is 1 if it is.
	readers []int     // By input: the cofactors of the level that read it.
	work    int64
}

// Descend returns an order for the BDD of root, and the nodes that it visited to find it. It follows a sample of so many
// cofactors down the levels, and places next the input that most sways those which read it. So the select lines come first,
// and then the words from the top bit down, side by side wherever they meet. It leaves out the inputs that no cofactor needs, and
// those that are left after so much work, or once the cofactors have added so many nodes.
func (g *Graph) Descend(ctx context.Context, root Lit, width int, mostWork int64, mostNodes int) (order []int, work int64) {
	d := &descent{g: g.Clone(), odds: append([][2]float64{{1, 0}}, slices.Repeat([][2]float64{{.5, .5}}, g.inputs)...)}
	var level []cofactor
	if root > True {
		level = append(level, d.cofactor(root))
	}
	for len(level) > 0 && d.work < mostWork && d.g.Len()-g.Len() < mostNodes && ctx.Err() == nil {
		input := d.choose(level)
		order, level = append(order, input), d.thin(d.below(level, input), width)
	}
	return order, d.work
}

func (d *descent) countReaders(level []cofactor) {
	d.readers = append(d.readers[:0], make([]int, d.g.inputs)...)
	for _, c := range level {
		for _, s := range c.sways {
			d.readers[s.input]++
		}
	}
}

func (d *descent) choose(level []cofactor) (best int) {
	d.countReaders(level)
	means := make([]float64, d.g.inputs)
	for _, c := range level {
		for _, s := range c.sways {
			means[s.input] += s.share / float64(d.readers[s.input])
		}
	}
	return slices.Index(means, slices.Max(means))
}

// below returns the next level. Cofactors of one structure are merged.
func (d *descent) below(level []cofactor, input int) (next []cofactor) {
	listed := map[int]bool{0: true}
	var split []cofactor
	for _, c := range level {
		if slices.ContainsFunc(c.sways, func(s sway) bool { return s.input == input }) {
			split = append(split, c)
		} else {
			next, listed[c.root.Node()] = append(next, c), true
		}
	}
	for _, c := range split {
		for _, value := range [...]Lit{False, True} {
			root := d.fix(c, input, value)
			if !listed[root.Node()] {
				next, listed[root.Node()] = append(next, d.cofactor(root)), true
			}
		}
	}
	return next
}

// thin drops cofactors at random, but never the last two that read an input.
func (d *descent) thin(level []cofactor, width int) []cofactor {
	d.countReaders(level)
	slices.SortFunc(level, func(a, b cofactor) int { return cmp.Compare(a.root&^1*0x9e3779b1, b.root&^1*0x9e3779b1) })
	extra := len(level) - width
	return slices.DeleteFunc(level, func(c cofactor) bool {
		if extra <= 0 || slices.ContainsFunc(c.sways, func(s sway) bool { return d.readers[s.input] <= 2 }) {
			return false
		}
		for _, s := range c.sways {
			d.readers[s.input]--
		}
		extra--
		return true
	})
}

// fix returns a cofactor's function with a constant in place of an input.
func (d *descent) fix(c cofactor, input int, value Lit) Lit {
	d.images = grown(d.images, d.g.Len())
	image := func(l Lit) Lit { return d.images[l.Node()] ^ l&1 }
	for _, node := range c.cone {
		n := d.g.nodes[node]
		sel, high, low := image(n.sel), image(n.high), image(n.low)
		switch {
		case int(node) == Input(input).Node():
			d.images[node] = value
		case sel == n.sel && high == n.high && low == n.low:
			d.images[node] = Lit(node) << 1
		default:
			d.images[node] = d.g.Mux(sel, high, low)
		}
	}
	d.work += int64(len(c.cone))
	return image(c.root)
}

func (d *descent) oddsOf(l Lit) (zero, one float64) {
	odds := &d.odds[l.Node()]
	return odds[l&1], odds[^l&1]
}

// dot rounds each product, so that a processor which would fuse them with the sum gets the same result.
func dot(a, b, x, y float64) float64 { return float64(a*b) + float64(x*y) }

func (d *descent) cofactor(root Lit) cofactor {
	for _, n := range d.g.nodes[len(d.odds):] {
		sel0, sel1 := d.oddsOf(n.sel)
		high0, high1 := d.oddsOf(n.high)
		low0, low1 := d.oddsOf(n.low)
		zero, one := dot(sel1, high0, sel0, low0), dot(sel1, high1, sel0, low1)
		sum := zero + one // Not quite 1, and the error would double at each reconvergence.
		d.odds = append(d.odds, [2]float64{zero / sum, one / sum})
	}
	c := cofactor{root: root, cone: slices.Clone(d.walker.Visit(d.g, root))}
	d.walker.Rewind(0)
	d.flips, d.slopes = grown(d.flips, d.g.Len()), grown(d.slopes, d.g.Len())
	d.flips[root.Node()], d.slopes[root.Node()] = 1, 1
	most := 0.0
	for _, node := range slices.Backward(c.cone) {
		flips, slope := min(d.flips[node], mostFlips), max(min(d.slopes[node], mostFlips), -mostFlips)
		d.flips[node], d.slopes[node] = 0, 0
		if d.g.IsMux(int(node)) {
			d.handDown(&d.g.nodes[node], flips, slope)
			continue
		}
		// All bits of x = y flip it as often, but only one whose partner is placed has a slope.
		share := flips + max(slope, -slope) + leastShare
		c.sways, most = append(c.sways, sway{int(node) - 1, share}), max(most, share)
	}
	for i := range c.sways {
		c.sways[i].share /= most
	}
	return c
}

func (d *descent) handDown(n *node, flips, slope float64) {
	sel0, sel1 := d.oddsOf(n.sel)
	high0, high1 := d.oddsOf(n.high)
	low0, low1 := d.oddsOf(n.low)
	differ := dot(high0, low1, high1, low0)
	if n.isXor() {
		differ = 1
	}
	add := func(l Lit, seen, rise float64) {
		if l.Inverted() {
			rise = -rise
		}
		d.flips[l.Node()] += float64(flips * seen)
		d.slopes[l.Node()] += float64(slope * rise)
	}
	add(n.sel, differ, dot(high1, low0, -high0, low1))
	add(n.high, sel1, sel1)
	add(n.low, sel0, sel0)
}
