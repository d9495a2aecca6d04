package job

import (
	"fmt"
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/netlist"
)

// behaviour is all that a design does, as logic whose ports are named by their places. Those that its source has too
// come first, so that it can be compared with the source as well as with another form of itself.
type behaviour struct {
	logic    *netlist.Netlist
	design   *netlist.Netlist
	subjects []subject // By output.
}

// subject is one thing that a design does.
type subject struct {
	id     edit.ID
	format string // Its description, with a verb for the name.
	name   string
	at     netlist.Net
}

// behaviourOf returns the behaviour of an edited design, whose cells are given in the order of its draft's.
func behaviourOf(n *netlist.Netlist, cells []netlist.Cell, source, draft *netlist.Netlist) behaviour {
	d := edit.New(n)
	inputs, outputs := portBits(n)
	ownInputs, ownOutputs := portBits(source)
	var own, added []subject
	for i, net := range outputs {
		added = append(added, subject{net, "the output %q", n.Outputs()[i].Name, net})
	}
	own, added = slices.Clone(added[:len(ownOutputs)]), added[len(ownOutputs):]
	var ownStates, addedStates []netlist.Net
	for k, c := range cells {
		isOwn := k < len(source.Cells())
		subjects, states := &added, &addedStates
		if isOwn {
			subjects, states = &own, &ownStates
		}
		*subjects = append(*subjects, subjectsOf(d, c)...)
		for _, pin := range c.Outputs {
			*states = append(*states, pin.Net)
		}
		switch {
		case isOwn && source.Cells()[k].Clock != netlist.None:
			own = append(own, clockSubject(d, c))
		case draft.Cells()[k].Clock != netlist.None:
			added = append(added, clockSubject(d, c))
		}
	}
	b := behaviour{design: n, subjects: append(own, added...)}
	shown := make([]edit.ID, len(b.subjects))
	for i, s := range b.subjects {
		shown[i] = s.id
	}
	given, _ := portBits(draft)
	b.logic = d.Reordered(slices.Concat(inputs[:len(ownInputs)], ownStates, inputs[len(ownInputs):len(given)], addedStates, inputs[len(given):]), shown)
	return b
}

// subjectsOf returns the pins of a black box, or what the rules of a flip-flop or latch come to. The rules themselves
// may differ between two that do the same, as when a reset is tied off.
func subjectsOf(d *edit.Draft, c netlist.Cell) (subjects []subject) {
	if c.Kind == netlist.BlackBox {
		for _, pin := range c.Inputs {
			subjects = append(subjects, subject{pin.Net, "the pin %q", c.Name + "." + pin.Name, pin.Net})
		}
		return subjects
	}
	constant := func(one bool) edit.ID { return d.Add(netlist.None, "", netlist.Const0+netlist.Kind(bit(one))) }
	state := c.Outputs[0].Net
	next, forced := state, constant(false)
	for _, rule := range slices.Backward(c.Rules) {
		value := state
		switch rule.Do {
		case netlist.Load:
			value = c.Inputs[rule.From].Net
		case netlist.Set, netlist.Clear:
			value = constant(rule.Do == netlist.Set)
		}
		if rule.When == netlist.Always {
			next, forced = value, constant(rule.Async)
			continue
		}
		applies := activeLevel(d, c.Inputs[rule.When].Net, rule.Low)
		next = d.AddCover(netlist.None, "", edit.Multiplexer, applies, next, value)
		if rule.Async {
			forced = d.Add(netlist.None, "", netlist.Or, applies, forced)
		}
	}
	name := d.Source.NetName(state)
	return []subject{{forced, "the asynchronous set or reset of %q", name, state}, {next, "the next state of %q", name, state}}
}

func clockSubject(d *edit.Draft, c netlist.Cell) subject {
	state := c.Outputs[0].Net
	return subject{activeLevel(d, c.Clock, c.ClockLow), "the clock of %q", d.Source.NetName(state), state}
}

func activeLevel(d *edit.Draft, net edit.ID, low bool) edit.ID {
	if low {
		return d.Add(netlist.None, "", netlist.Not, net)
	}
	return net
}

// subjectOf says what an output of the logic stands for, and where that is.
func (b behaviour) subjectOf(output string) (netlist.Position, string) {
	s := b.subjects[slices.Index(b.logic.OutputNames(), output)]
	return b.design.Position(s.at), fmt.Sprintf(s.format, s.name)
}
