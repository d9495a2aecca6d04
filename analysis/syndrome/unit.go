package syndrome

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/count"
	"github.com/faultline-eda/faultline/netlist"
)

// class is a set of equivalent faults, and what is known of them.
type class struct {
	fault.Fault
	output  int32
	size    int32
	parity  circuit.Parity // Of its paths to the root.
	changes bool           // Whether it is known to change some output.

	judged, provedBy uint8 // Places in verdicts and proofs, since there may be millions of classes.
}

var (
	verdicts = []Verdict{Undecided, Testable, Untestable, Redundant}
	proofs   = []Method{None, Parity, Structure, Exhaustive, Linear, SAT, BDD} // From the weakest.
)

func (c *class) verdict() Verdict { return verdicts[c.judged] }

func (c *class) excites(in *circuit.Circuit) logic.Lit {
	return in.Excites(c.Net, int(c.Pin), c.Kind == fault.Stuck1)
}

// oneWay reports whether the structure lets c move an output in one direction only.
func (c *class) oneWay(p circuit.Path) bool { return c.parity.Then(p.Parity) != circuit.Both }

// unit is some classes with one root. They are proved together, since they share the root's flip.
type unit struct {
	root      netlist.Net
	live      []*class       // Undecided, or still hoping for a proof at a practical output.
	open      []circuit.Path // By rank. At the root's other outputs, no live class changes the syndrome.
	reach     int            // How many outputs the root has a path to.
	allowance int64          // The steps that it may still take on frames in this pass.
	conflicts int64          // The most that [bySAT] has allowed its questions.
	settledBy Method         // The strongest method that has closed an output.
}

// maxUnit bounds a unit, so that a circuit with one output still spreads over the threads.
const maxUnit = 64

// regionBytes is what each class of a unit may take, for each class of its root: it may need a flip of all their gates.
const regionBytes = 400

func (u *unit) done() bool { return len(u.live) == 0 }

// makeUnits puts those nearest the outputs first. They are the cheapest, so a run that is cut short decides the most.
func (a *analysis) makeUnits() {
	for root, classes := range slices.Backward(a.classesByRoot()) {
		size := min(max(a.memory.Limit()/int64(1+regionBytes*len(classes)), 1), maxUnit)
		for live := range slices.Chunk(classes, int(size)) {
			a.units = append(a.units, &unit{root: netlist.Net(root), live: live, settledBy: Structure})
		}
	}
	reached := 0
	a.eachReach(a.units, func(i int, _ []int, even, odd uint64) {
		a.units[i].reach += bits.OnesCount64(even | odd)
		reached += bits.OnesCount64(even | odd)
	})
	if int64(reached) > min(manyPaths, a.pathsThatFit()) {
		a.tryNearOutputs()
	}
	a.openOutputs(math.MaxInt)
}

// manyPaths take seconds to list, as where a processor reaches every bit of its memories.
const manyPaths = 1 << 26

func (a *analysis) pathsThatFit() int64 {
	return a.memory.Limit() / 4 / int64(unsafe.Sizeof(circuit.Path{}))
}

// tryNearOutputs decides what it can from the start of each list of outputs. That is sound only for rungs that close none.
func (a *analysis) tryNearOutputs() {
	a.openOutputs(farOutputs)
	a.climb([]rung{bySampling(2), byLeads})
}

// openOutputs lists the first outputs of each unit, at most so many. It keeps the first units, as many as have room for that.
func (a *analysis) openOutputs(most int) {
	left := a.pathsThatFit()
	for i, u := range a.units {
		left -= int64(min(u.reach, most))
		if left < 0 {
			a.memory.Spend()
		}
		if left < 0 || a.ctx.Err() != nil {
			a.units, a.abandoned = a.units[:i], true
			break
		}
		u.open = make([]circuit.Path, 0, min(u.reach, most))
	}
	a.eachReach(a.units, func(i int, run []int, even, odd uint64) {
		u := a.units[i]
		for reached := even | odd; reached != 0 && len(u.open) < most; reached &= reached - 1 {
			bit := bits.TrailingZeros64(reached)
			u.open = append(u.open, circuit.Path{Output: int32(run[bit]), Parity: circuit.Parity(even>>bit&1 | odd>>bit&1<<1)})
		}
	})
	if a.ctx.Err() != nil { // The lists are not whole, so nothing follows from them.
		a.units, a.abandoned = nil, true
	}
	for _, u := range a.units {
		a.review(u)
	}
}

// eachReach is [circuit.Circuit.AllPaths] for the units that reach each run of outputs. Those of one root must be neighbours.
func (a *analysis) eachReach(units []*unit, visit func(unit int, run []int, even, odd uint64)) {
	end := make([]int32, a.n.NumNets()) // By root: 1 + its last unit.
	for i, u := range units {
		end[u.root] = int32(i + 1)
	}
	a.circuit.AllPaths(a.byRank, func(run []int, cones []netlist.Net, even, odd []uint64) bool {
		for _, net := range cones {
			for i := int(end[net]) - 1; i >= 0 && units[i].root == net; i-- {
				visit(i, run, even[net], odd[net])
			}
		}
		return a.ctx.Err() == nil
	})
}

// collapse returns the leaders of the first faults, as many as the memory allows.
func (a *analysis) collapse() []int {
	const (
		bytesPerFault    = 80 // For its class and its share of a unit, with more than as much again left for the proofs.
		alwaysAffordable = 1 << 20
	)
	faults := make([]fault.Fault, 0, min(int64(a.total), max(a.memory.Limit()/bytesPerFault, alwaysAffordable)))
	for f := range a.faults {
		if len(faults) == cap(faults) {
			a.memory.Spend()
			break
		}
		faults = append(faults, f)
	}
	return fault.Collapse(a.n, faults)
}

func (a *analysis) makeClasses() {
	leaders, total := a.collapse(), 0
	for i, leader := range leaders {
		if leader == i {
			total++
		}
	}
	a.classes, a.classOf = make([]class, 0, total), make([]*class, 0, len(leaders))
	for f := range a.faults {
		i := len(a.classOf)
		if i == len(leaders) {
			break
		}
		a.classOf = append(a.classOf, nil)
		if i == leaders[i] {
			a.classes = append(a.classes, class{Fault: f, output: -1})
			a.classOf[i] = &a.classes[len(a.classes)-1]
		}
	}
	for i, leader := range leaders {
		a.classOf[i] = a.classOf[leader]
		a.classOf[i].size++
	}
}

// classesByRoot lists the classes that can reach an output, and decides the others.
func (a *analysis) classesByRoot() [][]*class {
	byRoot := make([][]*class, a.n.NumNets())
	for i := range a.classes {
		c := &a.classes[i]
		c.parity = a.circuit.ParityToRoot(c.Net, int(c.Pin))
		if c.parity == 0 {
			a.decide(c, Redundant, Structure, -1)
		} else {
			root := a.circuit.Root(c.Net)
			byRoot[root] = append(byRoot[root], c)
		}
	}
	return byRoot
}

// wants reports whether a proof at an output would add to what is known of c.
func (a *analysis) wants(c *class, output int32) bool {
	return c.verdict() == Undecided || c.verdict() == Testable && !a.practical(c.output) && a.practical(output)
}

// settle closes outputs at which method has shown, for each live class that wants them, whether the
// function and the syndrome change.
func (a *analysis) settle(u *unit, paths []circuit.Path, method Method) {
	if len(paths) > 0 && slices.Index(proofs, method) > slices.Index(proofs, u.settledBy) {
		u.settledBy = method
	}
	u.open = slices.DeleteFunc(u.open, func(p circuit.Path) bool {
		closed := len(paths) > 0 && paths[0] == p
		if closed {
			paths = paths[1:]
		}
		return closed
	})
	a.review(u)
}

// review draws the conclusions from a unit's state, and drops what needs no more work.
func (a *analysis) review(u *unit) {
	if len(u.open) == 0 {
		for _, c := range u.live {
			switch {
			case c.verdict() != Undecided:
			case c.changes:
				a.decide(c, Untestable, u.settledBy, -1)
			default:
				a.decide(c, Redundant, u.settledBy, -1)
			}
		}
	}
	u.live = slices.DeleteFunc(u.live, func(c *class) bool { return len(u.open) == 0 || !a.wants(c, u.open[0].Output) })
	switch {
	case u.done():
		u.open = nil
	case !slices.ContainsFunc(u.live, func(c *class) bool { return c.verdict() == Undecided }):
		u.open = slices.DeleteFunc(u.open, func(p circuit.Path) bool { return !a.practical(p.Output) })
	}
}

// groupOutputs groups the open outputs of at most so many inputs, and says which group each is in, or -1.
func (a *analysis) groupOutputs(maxSupport int, joins func(own, host int) bool) (groups []count.Group, groupOf []int) {
	open := make([]bool, len(a.supports))
	for _, u := range a.units {
		for _, p := range u.open {
			open[p.Output] = len(a.supports[p.Output]) <= maxSupport
		}
	}
	groups = count.Groups(a.supports, slices.DeleteFunc(slices.Clone(a.byRank), func(o int) bool { return !open[o] }), joins)
	groupOf = slices.Repeat([]int{-1}, len(a.supports))
	for i, g := range groups {
		for _, o := range g.Members {
			groupOf[o] = i
		}
	}
	return groups, groupOf
}

// unitsByGroup lists the units that have an open output in each of so many groups.
func (a *analysis) unitsByGroup(groups int, groupOf []int) [][]*unit {
	lists := make([][]*unit, groups)
	for _, u := range a.units {
		for _, p := range u.open {
			if g := groupOf[p.Output]; g >= 0 && (len(lists[g]) == 0 || lists[g][len(lists[g])-1] != u) {
				lists[g] = append(lists[g], u)
			}
		}
	}
	return lists
}

// openIn returns the first open outputs of u, at most limit, that are in a group.
func (u *unit) openIn(group int, groupOf []int, limit int) []circuit.Path {
	var paths []circuit.Path
	for _, p := range u.open {
		if groupOf[p.Output] == group {
			paths = append(paths, p)
			if len(paths) == limit {
				break
			}
		}
	}
	return paths
}
