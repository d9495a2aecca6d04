package logic

import "slices"

const (
	leastRuns   = 1 << 8 // Making a program takes about as long as a few dozen runs of it.
	mostOps     = 1 << 16
	worthGrowth = 1.7 // An input halves the runs, but a longer program crowds the cache.
)

// Unrolls reports whether a support is wide enough for [Compiler.Unroll] to do anything.
func Unrolls(support []int) bool { return Blocks(len(support)) > leastRuns }

// Unrolled is some probes, summed in the graph over both values of a few inputs. What does not depend on
// those is then computed once, constants fold, and a probe whose Good alone depends on them takes
// a count for each bit of a sum in place of one for each of its terms.
type Unrolled struct {
	Probes  []Probe // To be counted over all patterns of Support.
	Support []int

	sums    []sum
	indices []int32 // Among Probes, for each bit of each sum.
	size    int     // The number of first probes.
}

// sum stands for 2^(len(bits)-1) cofactors of a probe that differ only in Good. bits is how many have it at 1.
type sum struct {
	probe         int32
	when, differs Lit
	bits          []Lit
}

// Unroll takes inputs out of support, those that fewest nodes read first, while that saves work. It adds nodes to g.
func (c *Compiler) Unroll(g *Graph, probes []Probe, support []int) *Unrolled {
	sums := make([]sum, len(probes))
	for i := range probes {
		sums[i] = sum{int32(i), probes[i].When, probes[i].Differs, []Lit{probes[i].Good}}
	}
	best := newUnrolled(sums, support, len(probes))
	defer c.walker.Rewind(0)
	for cost := c.walk(g, best.Probes); Unrolls(best.Support) && cost < mostOps; {
		c.findReads(g, best.Support)
		position := c.leastProbed(best.Probes, len(best.Support))
		next := newUnrolled(c.split(g, best.sums, position), slices.Delete(slices.Clone(best.Support), position, position+1), len(probes))
		nextCost := c.walk(g, next.Probes)
		if float64(nextCost) > worthGrowth*float64(cost) {
			break
		}
		best, cost = next, nextCost
	}
	return best
}

func newUnrolled(sums []sum, support []int, size int) *Unrolled {
	u := &Unrolled{Support: support, sums: sums, size: size}
	known := make(map[Probe]int32, len(sums))
	for _, s := range sums {
		for _, bit := range s.bits {
			if bit <= True { // Any count gives the patterns with When and Differs, which is all that a constant needs.
				bit = slices.Max(s.bits)
			}
			probe := Probe{s.when, s.differs, bit &^ 1}
			index, ok := known[probe]
			if !ok {
				index = int32(len(u.Probes))
				known[probe], u.Probes = index, append(u.Probes, probe)
			}
			u.indices = append(u.indices, index)
		}
	}
	return u
}

// Fold turns the tallies of [Unrolled.Probes] into those of the first probes over the whole support.
func (u *Unrolled) Fold(tallies []Tally) []Tally {
	folded, indices := make([]Tally, u.size), u.indices
	for _, s := range u.sums {
		var all, lost uint64
		for place, bit := range s.bits {
			t := tallies[indices[place]]
			all = t.Gained + t.Lost
			ones := t.Lost
			if bit <= True {
				ones = 0
			}
			if bit.Inverted() {
				ones = all - ones
			}
			lost += ones << place
		}
		indices = indices[len(s.bits):]
		folded[s.probe].Gained += all<<(len(s.bits)-1) - lost
		folded[s.probe].Lost += lost
	}
	return folded
}

// walk leaves the nodes of some probes in the walker, and returns about how many ops their program has.
func (c *Compiler) walk(g *Graph, probes []Probe) int {
	c.walker.Rewind(0)
	for _, p := range probes {
		c.walker.Visit(g, p.When)
		c.walker.Visit(g, p.Differs)
		c.walker.Visit(g, p.Good)
	}
	return len(c.walker.Order) + len(probes)
}

// leastProbed returns the position in the support of the input that fewest nodes and counts depend on.
func (c *Compiler) leastProbed(probes []Probe, inputs int) int {
	readers := make([]int, inputs)
	add := func(reads uint64) {
		for position := range readers {
			readers[position] += int(reads >> position & 1)
		}
	}
	for _, node := range c.walker.Order {
		add(c.reads[node])
	}
	for _, p := range probes {
		add(c.reads[p.When.Node()] | c.reads[p.Differs.Node()])
	}
	return slices.Index(readers, slices.Min(readers))
}

// split returns the sums for both values of the input at a position, given the walk and the reads of their nodes.
func (c *Compiler) split(g *Graph, sums []sum, position int) (halves []sum) {
	c.cofactors = grown(c.cofactors, g.Len())
	cofactors := c.cofactors
	at := func(l Lit, value int) Lit { return cofactors[l.Node()][value] ^ l&1 }
	for _, node := range c.walker.Order {
		switch n := g.nodes[node]; {
		case c.reads[node]>>position&1 == 0:
			cofactors[node] = [2]Lit{Lit(node) << 1, Lit(node) << 1}
		case !g.IsMux(int(node)):
			cofactors[node] = [2]Lit{False, True}
		default:
			for value := range 2 {
				cofactors[node][value] = g.Mux(at(n.sel, value), at(n.high, value), at(n.low, value))
			}
		}
	}
	for _, s := range sums {
		var two [2]sum
		for value := range two {
			two[value] = sum{s.probe, at(s.when, value), at(s.differs, value), make([]Lit, len(s.bits))}
			for i, bit := range s.bits {
				two[value].bits[i] = at(bit, value)
			}
		}
		both := two[:]
		if two[0].when == two[1].when && two[0].differs == two[1].differs {
			two[0].bits, both = g.add(two[0].bits, two[1].bits), two[:1]
		}
		for _, half := range both {
			if half.when != False && half.differs != False {
				halves = append(halves, half)
			}
		}
	}
	return halves
}

// add returns the bits of x + y, lowest first.
func (g *Graph) add(x, y []Lit) (total []Lit) {
	carry := False
	for i := range x {
		odd := g.Xor(x[i], y[i])
		total, carry = append(total, g.Xor(odd, carry)), g.Mux(odd, carry, x[i])
	}
	return append(total, carry)
}
