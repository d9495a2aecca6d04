package points

import "github.com/faultline-eda/faultline/netlist"

// timing counts the gates on the longest path through each line, control points included.
type timing struct {
	*model
	before, after []int32 // By net: the gates up to it, and from it to an output.
	through       []int32 // By line: on the longest path that a control point there would be on.
	depth         int32
	added         int32 // Control points since it was measured.
}

func newTiming(t *model) *timing {
	return &timing{model: t, before: make([]int32, t.nets), after: make([]int32, t.nets), through: make([]int32, t.lines())}
}

func (t *timing) delay(l line) int32 { return int32(min(t.placed[l].control(), 1)) }

// wire counts the control points between a pin and the gate that drives it.
func (t *timing) wire(pin line) int32 {
	if t.bypasses[pin] {
		return t.delay(pin)
	}
	return t.delay(pin) + t.delay(line(t.source[pin]))
}

func (t *timing) measure() {
	clear(t.before)
	clear(t.after)
	clear(t.through)
	t.depth, t.added = 0, 0
	for pin := t.nets; pin < t.lines(); pin++ {
		gate := t.gate[pin]
		t.before[gate] = max(t.before[gate], t.before[t.source[pin]]+t.wire(pin)+1)
		t.depth = max(t.depth, t.before[gate])
	}
	for pin := t.lines() - 1; pin >= t.nets; pin-- {
		source := t.source[pin]
		rest := t.wire(pin) + 1 + t.after[t.gate[pin]]
		t.after[source], t.through[pin] = max(t.after[source], rest), t.before[source]+rest
		if !t.bypasses[pin] {
			t.through[source] = max(t.through[source], t.through[pin])
		}
	}
}

// path returns the gates on the longest path through a move once it is made, or 0 if it adds no gate to any.
func (t *timing) path(m move) int32 {
	if m.control == 0 || t.delay(m.line) == 1 {
		return 0
	}
	return t.longest(m.line) + 1
}

func (t *timing) longest(l line) int32 {
	gates := t.through[l]
	for twin := t.twin[l]; twin != l; twin = t.twin[twin] {
		gates = max(gates, t.through[twin])
	}
	return gates
}

// within reports whether a move keeps every path through it within a limit.
func (t *timing) within(m move, limit int32) bool {
	if t.added > 0 && t.path(m) > 0 && t.path(m)+t.added > limit {
		t.measure()
	}
	return t.path(m) <= limit
}

// depthLimit lets a circuit grow by a tenth, or two gates.
func depthLimit(n *netlist.Netlist) int32 { return int32(n.Depth() + max(n.Depth()/10, 2)) }
