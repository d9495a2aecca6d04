package design

import (
	"iter"
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// formerly ends the name of the net that was on an output which now shows something else.
const formerly = "$was"

// freePorts parts each output bit that is to show something else from what was on it.
func (e *editor) freePorts() {
	top, moved := e.own(0), map[Net]Net{}
	e.index(0)
	uses, driven := map[Net]int{}, map[string]bool{}
	for _, p := range top.Ports {
		for _, bit := range p.Bits {
			uses[bit]++
		}
	}
	for _, p := range e.Netlist.Ports() {
		driven[p.Name] = driven[p.Name] || p.Output
	}
	for k, p := range top.Ports {
		for i, bit := range p.Bits {
			// A bit of an inout is an output of the netlist if the design drives it.
			if p.Dir == In || p.Dir == InOut && !driven[p.Name] && !driven[p.BitName(i)] {
				continue
			}
			output := len(e.ports)
			switch was := e.Netlist.Outputs()[output].Net; {
			case e.d.Outputs[output].Net == was:
			case uses[bit] > 1:
				uses[bit]--
				bit = top.partPort(&top.Ports[k], i)
			default:
				moved[bit] = top.Net(top.Names[bit]+formerly, true)
			}
			e.ports = append(e.ports, bit)
		}
	}
	for bit, net := range moved {
		if at := (frameNet{0, e.Frames[0].Nets[bit]}); e.nets[at] == bit {
			e.nets[at] = net
		}
	}
	top.rename(moved)
}

// partPort gives a new net to a bit of a port that shares one with another port.
func (m *workingCopy) partPort(p *Port, bit int) Net {
	if slices.ContainsFunc(m.Ports, func(other Port) bool { return other.Dir == In && other.Name == p.Name }) {
		p.Name = m.fresh(p.Name)
	}
	p.Bits = slices.Clone(p.Bits)
	p.Bits[bit] = m.Net(p.BitName(bit), false)
	return p.Bits[bit]
}

// addPorts adds the new ports, and lets a new gate that an output shows drive it directly.
func (e *editor) addPorts() {
	top := e.own(0)
	var inputs, outputs []string
	for _, id := range e.d.Inputs {
		inputs = append(inputs, e.d.Gates[id].Name)
	}
	for i, net := range top.addPorts(In, e.d.Ports(inputs)) {
		e.nets[frameNet{0, e.d.Inputs[i]}], e.holders[e.d.Inputs[i]] = net, 0
	}
	own, primary := len(e.Netlist.Outputs()), len(e.ports)
	for _, o := range e.d.Outputs[own:] {
		outputs = append(outputs, o.Name)
	}
	e.ports = append(e.ports, top.addPorts(Out, e.d.Ports(outputs))...)
	for i, o := range slices.Concat(e.d.Outputs[:primary], e.d.Outputs[own:]) {
		if f, _ := e.frameOf(o.Net); f == 0 && e.d.Gates[o.Net].State == edit.Added && e.holders[o.Net] < 0 {
			e.nets[frameNet{0, o.Net}], e.holders[o.Net] = e.ports[i], 0
		}
	}
}

// addPorts gives some ports new nets, and returns those.
func (m *workingCopy) addPorts(dir Direction, ports []netlist.Port) (bits []Net) {
	for _, p := range ports {
		for i := range p.Bits {
			p.Bits[i] = m.Net(p.BitName(i), false)
		}
		m.Ports, bits = append(m.Ports, Port{Port: p, Dir: dir, At: m.At}), append(bits, p.Bits...)
		if p.Bus {
			m.Signals = append(m.Signals, Signal{Port: p})
		}
	}
	return bits
}

// cellOutputs yields the number of each of the netlist's cells, and the draft's outputs that are its input pins.
func (e *editor) cellOutputs() iter.Seq2[int, []netlist.Label] {
	return func(yield func(int, []netlist.Label) bool) {
		first := edit.PrimaryOutputs(e.Netlist)
		for k, c := range e.Netlist.Cells() {
			if !yield(k, e.d.Outputs[first:][:len(c.Inputs)]) {
				return
			}
			first += len(c.Inputs)
		}
	}
}

// moveOutputs connects the ports, and the inputs of flip-flops and black boxes, that now show other nets.
func (e *editor) moveOutputs() {
	own := e.Netlist.Outputs()
	primary := len(e.ports) - (len(e.d.Outputs) - len(own))
	for i, o := range slices.Concat(e.d.Outputs[:primary], e.d.Outputs[len(own):]) {
		if i >= primary || o.Net != own[i].Net {
			e.join(0, e.ports[i], e.reach(0, o.Net))
		}
	}
	for k, outputs := range e.cellOutputs() {
		c := &e.Netlist.Cells()[k]
		for pin, o := range outputs {
			if o.Net != c.Inputs[pin].Net {
				e.moveInput(c, e.Cells[k], pin, o.Net)
			}
		}
	}
}

func (e *editor) moveInput(c *netlist.Cell, home Home, pin int, to edit.ID) {
	switch {
	case c.Type == netlist.LoopType:
		e.closeLoop(c.Inputs[0].Net, to)
	case home.Part < 0:
		net := e.reach(e.Frames[home.Frame].Parent, to)
		*e.slot(home.Frame, home.Inputs[pin].Port, home.Inputs[pin].Bit) = net
	case e.isCell(home.Frame):
		_, pins := e.Frames[home.Frame].Module.Lines(int(home.Part))
		e.steer(home.Frame, pins[pin], to, c.Outputs[0].Net)
	default:
		net, m := e.reach(home.Frame, to), e.own(home.Frame)
		branches := m.Storage[int(home.Part)-len(e.Frames[home.Frame].Module.Gates)].Branches
		for i, r := range c.Rules {
			if r.When == pin {
				branches[i].When = net
			}
			if r.Do == netlist.Load && r.From == pin {
				branches[i].From = net
			}
		}
	}
}
