package points

import (
	"slices"

	"github.com/faultline-eda/faultline/netlist"
)

// trial is one worker's view of a model, in which points can be tried and taken back. It writes no row of the
// model, but puts rows of its own in their slots.
type trial struct {
	*model
	rows   []row    // By slot.
	points []points // By line.
	status []status // By line.
	spent  int64    // How much the missed faults' cost has risen.
	rough  bool     // Whether slight changes in what is seen are dropped.
	work   int64    // Steps on rows, as a measure of time that repeats.

	rowLog    []change[slot, row]
	pointLog  []change[line, points]
	statusLog []change[line, status]

	pool              []row
	taken             int
	operands, scratch []row // For programs: what the literals name, and rows for those that are no slot's.
	spare             [3]row
	forward, backward queue
	stale             []uint8 // By net in backward.
}

type change[At, Value any] struct {
	at  At
	was Value
}

// What may have changed about a net.
const (
	staleSeen uint8 = 1 << iota
	staleValue
	stalePins
)

func newTrial(m *model) *trial {
	return &trial{
		model: m, rows: slices.Clone(m.base), points: make([]points, m.lines()), status: make([]status, m.lines()),
		forward: newQueue(m.nets), backward: newQueue(m.nets), stale: make([]uint8, m.nets), spare: [3]row(m.Make(3)),
	}
}

// mark is a state to come back to.
type mark struct {
	rows, points, statuses, taken int
	spent                         int64
}

func (t *trial) mark() mark {
	return mark{len(t.rowLog), len(t.pointLog), len(t.statusLog), t.taken, t.spent}
}

func (t *trial) undo(to mark) {
	t.rowLog, t.pointLog = rewind(t.rows, t.rowLog, to.rows), rewind(t.points, t.pointLog, to.points)
	t.statusLog, t.taken, t.spent = rewind(t.status, t.statusLog, to.statuses), to.taken, to.spent
}

func rewind[At ~int32, Value any](values []Value, log []change[At, Value], to int) []change[At, Value] {
	for _, c := range slices.Backward(log[to:]) {
		values[c.at] = c.was
	}
	return log[:to]
}

// commit makes all that was tried a part of the model. No other trial may be in use.
func (t *trial) commit() {
	for _, c := range t.rowLog {
		if t.rows[c.at] != t.base[c.at] {
			t.copy(t.base[c.at], t.rows[c.at])
			t.rows[c.at] = t.base[c.at]
		}
	}
	for _, c := range t.pointLog {
		t.placed[c.at] = t.points[c.at]
	}
	for _, other := range t.trials {
		for _, c := range t.pointLog {
			other.points[c.at] = t.points[c.at]
		}
		for _, c := range t.statusLog {
			other.status[c.at] = t.status[c.at]
		}
	}
	t.rowLog, t.pointLog, t.statusLog, t.taken, t.spent = t.rowLog[:0], t.pointLog[:0], t.statusLog[:0], 0, 0
}

// next returns a free row, which stays free.
func (t *trial) next() row {
	if t.taken == len(t.pool) {
		t.pool = append(t.pool, t.Make(256)...)
	}
	return t.pool[t.taken]
}

// take returns a row that is the caller's until an undo.
func (t *trial) take() row {
	r := t.next()
	t.taken++
	return r
}

// store puts the row of next in a slot if it differs from what is there, and reports whether it does.
func (t *trial) store(s slot) bool {
	if t.Equal(t.pool[t.taken], t.rows[s]) {
		return false
	}
	t.rowLog = append(t.rowLog, change[slot, row]{s, t.rows[s]})
	t.rows[s] = t.take()
	return true
}

func (t *trial) setStatus(l line, s status) {
	if was := t.status[l]; was != s {
		t.statusLog, t.status[l] = append(t.statusLog, change[line, status]{l, was}), s
		t.spent += t.cost(l, s) - t.cost(l, was)
	}
}

// set gives a line and its twins their points. Call settle afterwards.
func (t *trial) set(l line, p points) {
	for twin := l; ; {
		was, gate := t.points[twin], t.gate[twin]
		t.pointLog, t.points[twin] = append(t.pointLog, change[line, points]{twin, was}), p
		switch {
		case t.isPin(twin):
			t.forward.push(gate)
		case was.control() != p.control():
			t.show(gate)
		}
		t.touch(gate, staleSeen)
		twin = t.twin[twin]
		if twin == l {
			return
		}
	}
}

func (t *trial) add(m move)    { t.set(m.line, t.points[m.line].with(m)) }
func (t *trial) remove(m move) { t.set(m.line, t.points[m.line].without(m)) }

func (t *trial) touch(net netlist.Net, what uint8) {
	t.stale[net] |= what
	t.backward.push(net)
}

func (t *trial) value(net netlist.Net) row { return t.rows[t.valueSlot(net)] }
func (t *trial) seen(l line) row           { return t.rows[t.seenSlot(l)] }
