package points

import (
	"github.com/faultline-eda/faultline/netlist"
)

// flip simulates a fault exactly, in a model with no points, and calls changed for each net that it changes, in order,
// with the vectors under which it does. It stops when that returns false.
func (t *trial) flip(f target, changed func(net netlist.Net, when row) bool) {
	defer t.undo(t.mark())
	defer t.forward.clear()
	stuck, gate := [2]row{t.zeros, t.ones}[f.value()], t.gate[f.line()]
	if t.isPin(f.line()) {
		t.load(gate)
		t.operands[1+t.pin(f.line())] = stuck
		t.run(t.next(), t.functions[gate].value, t.ones)
	} else {
		t.copy(t.next(), stuck)
	}
	for {
		slot := t.valueSlot(gate)
		isChanged := t.store(slot)
		if isChanged {
			t.xor(t.spare[0], t.rows[slot], t.base[slot])
			goesOn := changed(gate, t.spare[0])
			if !goesOn {
				return
			}
			t.show(gate)
		}
		gate = t.forward.popFirst()
		if gate == netlist.None {
			return
		}
		t.load(gate)
		t.run(t.next(), t.functions[gate].value, t.ones)
	}
}
