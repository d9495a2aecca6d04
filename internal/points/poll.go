package points

import (
	"math/bits"

	"github.com/faultline-eda/faultline/netlist"
)

// pollster finds the points that might bring one missed fault to light. It follows the fault's effect
// until that is blocked, and then works back from what blocks it to the lines whose flip would let it pass.
type pollster struct {
	*trial
	moves   []move
	wishes  []wish
	reach   map[netlist.Net]row // Where the fault flips a net.
	visited []uint32            // By net: the last poll that worked back through it.
	polls   uint32
}

// polledLines is how far one poll goes, each way.
const polledLines = 48

// wish is the vectors under which a flip of a line would help.
type wish struct {
	line line
	when row
}

// poll returns the moves for a fault, in memory that the next call uses again.
func (p *pollster) poll(f target) []move {
	defer p.undo(p.mark())
	p.polls++
	p.moves, p.wishes = p.moves[:0], p.wishes[:0]
	clear(p.reach)
	l, gate := f.line(), p.gate[f.line()]
	goal := p.seen(line(gate))
	if p.isUnexcited(f) && !p.Any(goal) {
		goal = p.ones
	}
	wrong, right := p.take(), p.take()
	if p.isPin(l) {
		p.load(gate)
		p.where(wrong, p.ones, p.arriving(l), 1-f.value())
		p.andNot(right, goal, wrong)
		p.run(right, p.functions[gate].passes[p.pin(l)], right)
		p.narrow(right, p.points[l].control())
		p.wishFor(line(p.source[l]), right)
		p.pass(l, wrong, goal)
	} else {
		p.where(wrong, p.ones, p.value(gate), 1-f.value())
		p.andNot(right, goal, wrong)
		p.visited[gate] = p.polls
		p.wishAtPins(gate, right)
		if p.Any(wrong) {
			p.reach[gate] = wrong
		}
	}
	p.follow(gate)
	for i := 0; i < len(p.wishes) && i < polledLines; i++ {
		p.grant(p.wishes[i])
	}
	return p.moves
}

// follow takes the fault's effect on from its gate.
func (p *pollster) follow(gate netlist.Net) {
	defer p.forward.clear()
	for range polledLines {
		if effect, ok := p.reach[gate]; ok {
			if p.unwatched[gate] == 0 {
				p.moves = append(p.moves, move{line(gate), 0})
			}
			p.narrow(effect, p.points[gate].control())
			for _, reader := range p.n.Fanouts(gate) {
				p.forward.push(reader)
			}
		}
		gate = p.forward.popFirst()
		if gate == netlist.None {
			return
		}
		p.load(gate)
		for pin := p.firstPin[gate]; pin < p.firstPin[gate+1]; pin++ {
			if effect, ok := p.reach[p.source[pin]]; ok {
				p.pass(pin, effect, p.seen(line(gate)))
			}
		}
	}
}

// pass takes an effect from a pin through the loaded gate. Where it is blocked though the gate is wanted, it wishes for the other pins to change.
func (p *pollster) pass(pin line, effect, wanted row) {
	gate := p.gate[pin]
	passes, passed, blocked := p.functions[gate].passes[p.pin(pin)], p.take(), p.take()
	p.copy(blocked, effect)
	p.narrow(blocked, p.points[pin].control())
	p.run(passed, passes, blocked)
	p.andNot(blocked, blocked, passed)
	p.and(blocked, blocked, wanted)
	if before, ok := p.reach[gate]; ok {
		p.or(before, before, passed)
	} else if p.Any(passed) {
		p.reach[gate] = passed
	}
	if !p.Any(blocked) {
		return
	}
	for side := p.firstPin[gate]; side < p.firstPin[gate+1]; side++ {
		if side != pin {
			operand, when := 1+p.pin(side), p.take()
			value := p.operands[operand]
			p.invert(p.spare[0], value)
			p.operands[operand] = p.spare[0]
			p.run(when, passes, blocked)
			p.operands[operand] = value
			p.wishFor(side, when)
		}
	}
}

func (p *pollster) wishFor(l line, when row) {
	if p.Any(when) {
		p.wishes = append(p.wishes, wish{l, when})
	}
}

func (p *pollster) wishAtPins(gate netlist.Net, when row) {
	if p.functions[gate] == nil || !p.Any(when) {
		return
	}
	p.load(gate)
	for i, passes := range p.functions[gate].passes {
		through := p.take()
		p.run(through, passes, when)
		p.wishFor(p.firstPin[gate]+line(i), through)
	}
}

// grant offers the controls that would flip a line when that is wished, and passes the wish on to what drives the line.
func (p *pollster) grant(w wish) {
	net := p.source[w.line]
	if p.isPin(w.line) {
		if len(p.readers[net]) > 1 || p.points[w.line] != 0 || p.bypasses[w.line] {
			p.offer(w, p.arriving(w.line))
		}
		p.narrow(w.when, p.points[w.line].control())
	}
	if p.visited[net] == p.polls {
		return
	}
	p.visited[net] = p.polls
	p.offer(wish{line(net), w.when}, p.value(net))
	p.narrow(w.when, p.points[net].control())
	p.wishAtPins(net, w.when)
}

func (p *pollster) offer(w wish, value row) {
	if p.barred[w.line] != 0 {
		return
	}
	var activeAt [2]uint8 // By the line's value: the controls that are active under some wished vector.
	values, left := p.Words(value), 24
	for i, word := range p.Words(w.when) {
		for ; word != 0 && left > 0; word, left = word&(word-1), left-1 {
			bit := bits.TrailingZeros64(word)
			activeAt[values[i]>>bit&1] |= p.activeIn[64*i+bit]
		}
	}
	for k := range Controls {
		if activeAt[1-forcing(k).forced()]>>k&1 != 0 {
			p.moves = append(p.moves, move{w.line, forcing(k)})
		}
		if (activeAt[0]|activeAt[1])>>k&1 != 0 {
			p.moves = append(p.moves, move{w.line, flipping(k)})
		}
	}
}
