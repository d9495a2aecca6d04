package hdl

import "github.com/faultline-eda/faultline/netlist"

// level is a net and its active value.
type level struct {
	ref string
	low bool
}

func (l level) edge() string {
	if l.low {
		return "negedge " + l.ref
	}
	return "posedge " + l.ref
}

func (l level) test() string {
	if l.low {
		return "if (!" + l.ref + ") "
	}
	return "if (" + l.ref + ") "
}

// Storage prints a flip-flop or latch as an always block. ref spells a net, and None stands for the implied clock.
func (p Printer) Storage(c *netlist.Cell, ref func(netlist.Net) string) {
	clock := level{ref(c.Clock), c.ClockLow}
	when := func(r netlist.Rule) level { return level{ref(c.Inputs[r.When].Net), r.Low} }
	async := AsyncRules(c)
	if c.Kind == netlist.Latch {
		p.Print("  always @*")
	} else {
		p.Print("  always @(", clock.edge())
		for _, r := range c.Rules[:async] {
			if r.When != netlist.Always {
				p.Print(" or ", when(r).edge())
			}
		}
		p.Print(")")
	}
	state := ref(c.Outputs[0].Net)
	p.Print("\n    ")
	for i, r := range c.Rules {
		if c.Kind == netlist.Latch && i == async {
			p.Print(clock.test())
		}
		if r.When != netlist.Always {
			p.Print(when(r).test())
		}
		switch r.Do {
		case netlist.Load:
			p.Print(state, " <= ", ref(c.Inputs[r.From].Net))
		case netlist.Clear:
			p.Print(state, " <= 1'b0")
		case netlist.Set:
			p.Print(state, " <= 1'b1")
		}
		if r.When == netlist.Always || i == len(c.Rules)-1 {
			break
		}
		p.Print(";\n    else ")
	}
	p.Print(";\n")
}

// AsyncRules counts the rules of a cell that act without its clock.
func AsyncRules(c *netlist.Cell) int {
	count := 0
	for count < len(c.Rules) && c.Rules[count].Async {
		count++
	}
	return count
}

// NeedsClock reports whether a cell has a clock that is only implied.
func NeedsClock(c netlist.Cell) bool {
	return c.Clock == netlist.None && (c.Kind == netlist.FlipFlop || c.Kind == netlist.Latch && AsyncRules(&c) < len(c.Rules))
}
