package fold

import "github.com/faultline-eda/faultline/netlist"

// What a part of a [Behaviour] can be beside a value.
const (
	Free    Value = -1 - iota // Nothing forces the state.
	Unclear                   // It is no one value.
)

// Behaviour is what is left of a flip-flop or latch.
type Behaviour struct {
	Clock  Value // It rises at the active edge, or is 1 while a latch is open.
	Next   Value // What the clock stores.
	Forced Value // What the asynchronous rules make of the state.
}

// Behaviour folds a cell.
func (c *Circuit) Behaviour(cell int) Behaviour {
	own := &c.n.Cells()[cell]
	b := Behaviour{Clock: Zero, Next: c.firstRule(own, false), Forced: c.firstRule(own, true)}
	if own.Clock != netlist.None {
		b.Clock = c.values[own.Clock].NotIf(own.ClockLow)
	}
	if b.Next == Free {
		b.Next = Of(own.Outputs[0].Net)
	}
	return b
}

// Asserted returns the value that is 1 while a rule of a cell applies.
func (c *Circuit) Asserted(cell *netlist.Cell, r netlist.Rule) Value {
	if r.When == netlist.Always {
		return One
	}
	return c.values[cell.Inputs[r.When].Net].NotIf(r.Low)
}

func (c *Circuit) firstRule(cell *netlist.Cell, async bool) Value {
	for _, r := range cell.Rules {
		switch asserted := c.Asserted(cell, r); {
		case r.Async != async || asserted == Zero:
		case asserted != One:
			return Unclear
		case r.Do == netlist.Load:
			return c.values[cell.Inputs[r.From].Net]
		case r.Do == netlist.Keep:
			return Of(cell.Outputs[0].Net)
		default:
			return Const(r.Do == netlist.Set)
		}
	}
	return Free
}
