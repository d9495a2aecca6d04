package flatten

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/netlist"
)

type placedCell struct {
	netlist.Cell
	at design.Place
}

// pinOrder is the order of a flip-flop's pins. They are named for what they do, not as their cell
// names them, so that a design has the same outputs in every format.
var pinOrder = [...]string{"D", "E", "S", "R", "L", "AD"}

// role is a use of a net by a rule.
type role struct {
	name  int // An index into pinOrder.
	net   netlist.Net
	index *int // Where the rule wants the number of the pin.
}

func (e *expander) addStorage(f *frame, s *design.Storage) {
	at := f.placeOf(s.At)
	c := netlist.Cell{
		Kind: s.Kind, Clock: netlist.None, ClockLow: s.ClockLow, Init: s.Init, Rules: make([]netlist.Rule, len(s.Branches)),
		Outputs: []netlist.Pin{{Name: "Q", Net: e.drive(f, s.State, at)}},
	}
	if f.inst != nil && (f.Leaf || len(f.Storage) == 1 && len(f.Gates) == 0) {
		c.Name, c.Type = string(e.path[:f.prefix-1]), f.Name
		if f.inst.Extras != nil {
			c.Init = cmp.Or(f.inst.Init, c.Init)
		}
	}
	if s.Clock != netlist.None {
		c.Clock = e.net(f, s.Clock, at)
	}
	var roles []role
	for i, b := range s.Branches {
		rule := &c.Rules[i]
		*rule = netlist.Rule{When: netlist.Always, Low: b.Low, Async: b.Async, Do: b.Do}
		when, from := roleNames(b)
		if b.When != netlist.None {
			roles = append(roles, role{slices.Index(pinOrder[:], when), e.net(f, b.When, at), &rule.When})
		}
		if b.Do == netlist.Load {
			roles = append(roles, role{slices.Index(pinOrder[:], from), e.net(f, b.From, at), &rule.From})
		}
	}
	slices.SortStableFunc(roles, func(a, b role) int { return a.name - b.name })
	var count [len(pinOrder)]int
	for i, r := range roles {
		name := pinOrder[r.name]
		if count[r.name]++; count[r.name] > 1 {
			name += strconv.Itoa(count[r.name])
		}
		*r.index, c.Inputs = i, append(c.Inputs, netlist.Pin{Name: name, Net: r.net})
	}
	e.cells = append(e.cells, placedCell{c, at})
}

// roleNames names the pins for the condition and the data of a branch.
func roleNames(b design.Branch) (when, from string) {
	switch {
	case b.Do == netlist.Set:
		return "S", ""
	case b.Do == netlist.Clear:
		return "R", ""
	case b.Do == netlist.Load && b.Async:
		return "L", "AD"
	}
	return "E", "D"
}

func (e *expander) addCells() {
	warned := map[netlist.Net]bool{}
	for _, c := range e.cells {
		// No result depends on a clock, so one that was never declared is no reason to stop.
		if c.Clock != netlist.None && !e.driven[c.Clock] {
			if !warned[c.Clock] {
				warned[c.Clock] = true
				e.Warn(e.Errorf(c.at, "nothing drives this clock, so it is taken to be the global one").WithHint("declare it as an input"))
			}
			c.Clock = netlist.None
		}
		c.Init = cmp.Or(c.Init, e.inits[c.Outputs[0].Net])
		e.b.Cell(e.Position(c.at), c.Cell)
	}
}
