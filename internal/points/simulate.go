package points

import (
	"math"
	"math/bits"

	"github.com/faultline-eda/faultline/netlist"
)

func (t *trial) simulateAll() {
	for net := range netlist.Net(t.nets) {
		t.touch(net, staleSeen|staleValue)
		if t.functions[net] != nil {
			t.forward.push(net)
		}
	}
	t.settle()
	t.commit()
}

// settle follows the changes so far to the outputs, and then works out, towards the inputs, what is seen.
func (t *trial) settle() { t.follow(math.MaxInt, 0) }

// sketch is a quick and rough settle for one move. It follows at most so many gates each way, and no slight change in what is seen.
func (t *trial) sketch(gates int, from netlist.Net) {
	t.rough = true
	t.follow(gates, from)
	t.rough = false
}

func (t *trial) follow(gates int, from netlist.Net) {
	left := gates
	for gate := t.forward.popFirst(); gate != netlist.None && left > 0; gate = t.forward.popFirst() {
		t.evaluate(gate)
		left--
	}
	t.forward.clear()
	left = gates
	for net := t.backward.popLast(); net != netlist.None; net = t.backward.popLast() {
		stale := t.stale[net]
		t.stale[net] = 0
		if net < from {
			left--
		}
		if left < 0 || t.rough && t.functions[net] == nil && t.points[net] == 0 {
			continue
		}
		if stale&staleSeen != 0 || t.points[net].control() != 0 {
			stale |= t.observeNet(net)
		}
		if stale&staleValue != 0 {
			t.judgeNet(net)
		}
		if stale&stalePins != 0 && t.functions[net] != nil {
			t.observePins(net)
		}
	}
}

func (t *trial) evaluate(gate netlist.Net) {
	t.load(gate)
	t.run(t.next(), t.functions[gate].value, t.ones)
	t.touch(gate, stalePins)
	isChanged := t.store(t.valueSlot(gate))
	if isChanged {
		t.touch(gate, staleValue)
		t.show(gate)
	}
}

// show passes a net's value on to its readers.
func (t *trial) show(net netlist.Net) {
	if c := t.points[net].control(); c != 0 {
		t.steer(t.next(), c, t.value(net))
		t.store(t.steeredSlot(net))
	}
	for _, gate := range t.n.Fanouts(net) {
		t.forward.push(gate)
	}
}

// arriving returns the value at a pin, before any control of its own.
func (t *trial) arriving(pin line) row {
	source := t.source[pin]
	if t.points[source].control() != 0 && !t.bypasses[pin] {
		return t.rows[t.steeredSlot(source)]
	}
	return t.value(source)
}

// load makes a gate's pins the operands of the next programs.
func (t *trial) load(gate netlist.Net) {
	t.operands = append(t.operands[:0], t.zeros)
	for pin := t.firstPin[gate]; pin < t.firstPin[gate+1]; pin++ {
		value := t.arriving(pin)
		if c := t.points[pin].control(); c != 0 {
			steered := t.scratchRow(len(t.operands))
			t.steer(steered, c, value)
			value = steered
		}
		t.operands = append(t.operands, value)
	}
}

func (t *trial) scratchRow(operand int) row {
	if operand >= len(t.scratch) {
		t.scratch = append(t.scratch, t.Make(operand+1)...)
	}
	return t.scratch[operand]
}

func (t *trial) run(out row, p program, mask row) {
	loaded, operands := len(t.operands), t.operands
	operands = append(operands, mask)
	for i, step := range p {
		to := out
		if i < len(p)-1 {
			to = t.scratchRow(len(operands))
			operands = append(operands, to)
		}
		t.Mux(to, operands[step[0]>>1], operands[step[1]>>1], operands[step[2]>>1], -uint64(step[1]&1), -uint64(step[2]&1))
	}
	t.operands = operands[:loaded]
	t.work += int64(len(p))
}

// observeNet works out where a net is seen, and returns what that makes stale.
func (t *trial) observeNet(net netlist.Net) uint8 {
	seen, c := t.next(), t.points[net].control()
	var idle, hidden status
	if c != 0 {
		t.gather(seen, net, func(pin line) bool { return !t.bypasses[pin] })
		idle = t.idle(c, t.value(net), seen, t.spare[0])
		t.narrow(seen, c)
		hidden = missing(t.Values(seen, t.value(net)))
		t.gather(t.spare[0], net, func(pin line) bool { return t.bypasses[pin] })
		t.or(seen, seen, t.spare[0])
	}
	switch readers := t.readers[net]; {
	case t.isOutput[net] || t.points[net]&observed != 0:
		t.copy(seen, t.ones)
	case c != 0:
	case len(readers) == 1:
		t.copy(seen, t.seen(readers[0]))
	default:
		t.gather(seen, net, func(line) bool { return true })
	}
	// The point's data pin has the faults of the net, but not its other ways out.
	if hidden != 0 && t.priced(line(net), hidden&^missing(t.Values(seen, t.value(net)))) > 0 {
		idle = idleControl
	}
	t.setStatus(line(net), t.status[net]&^idleControl|idle)
	if t.rough && len(t.readers[net]) > 1 && t.isSlight(seen, t.seen(line(net))) {
		return 0
	}
	isChanged := t.store(t.seenSlot(line(net)))
	if isChanged {
		return staleValue | stalePins
	}
	return 0
}

// gather sets out to where any of some of a net's readers is seen.
func (t *trial) gather(out row, net netlist.Net, counts func(pin line) bool) {
	sum := t.zeros
	for i, pin := range t.readers[net] {
		switch {
		case !counts(pin):
		case sum == t.zeros:
			sum = t.seen(pin)
		default:
			t.or(out, sum, t.seen(pin))
			sum = out
			t.work++
			if i%8 == 7 && t.Equal(out, t.ones) {
				return
			}
		}
	}
	if sum != out {
		t.copy(out, sum)
	}
}

func (t *trial) judgeNet(net netlist.Net) {
	s := missing(t.Values(t.seen(line(net)), t.value(net)))
	if s != 0 {
		s |= missing(t.Values(t.ones, t.value(net))) * unexcited
	}
	t.setStatus(line(net), t.status[net]&idleControl|s)
}

// observePins works out where each pin of a gate is seen, and what is missed there.
func (t *trial) observePins(gate netlist.Net) {
	t.load(gate)
	for i, passes := range t.functions[gate].passes {
		pin, seen := t.firstPin[gate]+line(i), t.next()
		t.run(seen, passes, t.seen(line(gate)))
		value, s := t.operands[1+i], status(0)
		if c := t.points[pin].control(); c != 0 {
			value = t.arriving(pin)
			s = t.idle(c, value, seen, t.spare[0])
			t.narrow(seen, c)
		}
		s |= missing(t.Values(seen, value))
		if s&bothMissed != 0 {
			s |= t.unexcited(gate, i) & (s * unexcited)
		}
		t.setStatus(pin, s)
		isChanged := t.store(t.seenSlot(pin))
		if isChanged {
			t.touch(t.source[pin], staleSeen)
		}
	}
}

// unexcited returns the faults on a pin of the loaded gate that never change its output.
func (t *trial) unexcited(gate netlist.Net, pin int) status {
	t.run(t.spare[0], t.functions[gate].passes[pin], t.ones)
	return missing(t.Values(t.spare[0], t.operands[1+pin])) * unexcited
}

// isSlight reports whether a row differs from another under few of the vectors that this has.
func (t *trial) isSlight(now, before row) bool {
	var changed, had int
	words := t.Words(now)
	for i, word := range t.Words(before) {
		changed, had = changed+bits.OnesCount64(word^words[i]), had+bits.OnesCount64(word)
		if i%4 == 3 && had >= 64 {
			break // A sample will do.
		}
	}
	return 8*changed < had
}
