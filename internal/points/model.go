package points

import (
	"slices"

	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/engine/kernel"
	"github.com/faultline-eda/faultline/netlist"
)

type row = kernel.Row

// status says what the vectors miss on a line.
type status uint8

const (
	missed      status = 1 << 0 // Shifted by the stuck value.
	unexcited   status = 1 << 2 // Likewise: the fault never even changes the output of its gate.
	idleControl status = 1 << 4 // A fault of the line's control point is missed, and is none of the line's own.
	bothMissed         = 3 * missed
)

// onePoint is the price of a fault that needs a point to itself.
const onePoint = 1 << 12

// model holds, for a circuit with points, each net's values and the vectors under which each line is seen.
//
// A net counts as seen where one of its branches is. That is cheap to keep up to date, but wrong where
// paths meet again, so the model only leads the search, and exact simulation has the last word.
type model struct {
	*graph
	*places
	*kernel.Rows
	zeros, ones row
	active      [Controls]row // Where each control is not at its tie-off value.
	activeIn    []uint8       // By vector: a bit for each control that is.
	base        []row         // By slot.
	price       []int32       // By target; 0 for one that needs no detection.
	placed      []points      // By line, as last committed.
	trials      []*trial      // One for each worker.
}

// slot numbers the rows: for each line where it is seen, then for each net its value, then that after its control.
type slot int32

func (g *graph) seenSlot(l line) slot             { return slot(l) }
func (g *graph) valueSlot(net netlist.Net) slot   { return slot(g.lines()) + slot(net) }
func (g *graph) steeredSlot(net netlist.Net) slot { return slot(g.lines()+g.nets) + slot(net) }
func (g *graph) slots() int                       { return int(g.lines() + 2*g.nets) }

// columns is some vectors, by control and by input.
type columns struct {
	length   int
	controls [Controls][]uint64
	inputs   [][]uint64
}

func columnsOf(vs *sim.Vectors) columns {
	c := columns{length: vs.Len()}
	for k := range Controls {
		c.controls[k] = vs.Column(k)
	}
	for i := Controls; i < vs.Width(); i++ {
		c.inputs = append(c.inputs, vs.Column(i))
	}
	return c
}

func newModel(g *graph, p *places, vs columns, workers int) *model {
	m := &model{graph: g, places: p, Rows: kernel.Active().Rows(vs.length), price: slices.Repeat([]int32{onePoint}, 2*int(g.lines()))}
	fixed := m.Make(2 + Controls)
	m.base, m.zeros, m.ones, m.activeIn = m.Make(g.slots()), fixed[0], fixed[1], make([]uint8, 64*m.Len())
	m.placed = make([]points, g.lines())
	m.invert(m.ones, m.zeros)
	for k := range m.active {
		m.active[k] = fixed[2+k]
		m.fill(m.active[k], vs.controls[k], vs.length)
		if Tie(k) {
			m.invert(m.active[k], m.active[k])
		}
		for vector := range m.activeIn {
			m.activeIn[vector] |= uint8(m.Words(m.active[k])[vector/64]>>(vector%64)&1) << k
		}
	}
	for i, column := range vs.inputs {
		m.fill(m.base[g.valueSlot(netlist.Net(i))], column, vs.length)
	}
	for range workers {
		m.trials = append(m.trials, newTrial(m))
	}
	m.trials[0].simulateAll()
	return m
}

// fill repeats the vectors to the end of a row, so that no step needs a mask.
func (m *model) fill(r row, column []uint64, length int) {
	words := m.Words(r)
	copy(words, column)
	for vector := length; vector < 64*len(words); vector++ {
		from := vector - length
		words[vector/64] |= words[from/64] >> (from % 64) & 1 << (vector % 64)
	}
}

const all = ^uint64(0)

func (m *model) copy(out, a row)      { copy(m.Words(out), m.Words(a)) }
func (m *model) invert(out, a row)    { m.Mux(out, m.zeros, a, a, all, all) }
func (m *model) or(out, a, b row)     { m.Mux(out, a, m.ones, b, 0, 0) }
func (m *model) and(out, a, b row)    { m.Mux(out, a, b, m.zeros, 0, 0) }
func (m *model) andNot(out, a, b row) { m.Mux(out, b, m.zeros, a, 0, 0) }
func (m *model) xor(out, a, b row)    { m.Mux(out, a, b, b, all, 0) }

// where sets out to those vectors of a mask under which a row has a value.
func (m *model) where(out, mask, a row, value int) { m.Mux(out, mask, a, m.zeros, uint64(value)-1, 0) }

// steer sets out to what a control point makes of a value.
func (m *model) steer(out row, c control, value row) {
	if c.flips() {
		m.xor(out, m.active[c.input()], value)
	} else {
		m.Mux(out, m.active[c.input()], m.zeros, value, -uint64(c.forced()), 0)
	}
}

// narrow keeps those vectors of a mask under which a flip passes a control point.
func (m *model) narrow(mask row, c control) {
	if c != 0 && !c.flips() {
		m.andNot(mask, mask, m.active[c.input()])
	}
}

// idle says whether a fault on the control pin of a point is missed, given the value before it and where its output is seen.
func (m *model) idle(c control, value, seen, scratch row) status {
	if !c.flips() {
		m.where(scratch, seen, value, 1-c.forced())
		seen = scratch
	}
	if m.Values(seen, m.active[c.input()]) != bothValues {
		return idleControl
	}
	return 0
}

// bothValues is what [kernel.Rows.Values] gives for a row with a 0 and a 1.
const bothValues = 3

// missing turns the values that are seen on a line into the faults that are not: it takes a 1 to show a line stuck at 0.
func missing(values uint8) status { return [4]status{3, 1, 2, 0}[values&3] }

// cost prices what is missed on a line. A fault that is not even excited is further from detection.
func (m *model) cost(l line, s status) (cost int64) {
	for value := range 2 {
		halves := 2*int64(s>>value&missed) + int64(s>>value&unexcited/unexcited)
		cost += halves * int64(m.price[l.stuckAt(value)]) / 2
	}
	return cost + onePoint*int64(s&idleControl/idleControl)
}
