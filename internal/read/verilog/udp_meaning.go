package verilog

import (
	"errors"
	"fmt"
	"slices"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read/liberty/statetable"
	"github.com/faultline-eda/faultline/netlist"
)

// meaning turns a primitive into logic over those of its inputs that carry any.
type meaning struct {
	*udp
	m     *design.Module
	logic []int // The inputs that are left.
	fixed uint  // The levels of the others.
}

func newMeaning(u *udp, m *design.Module, constants []design.Net) *meaning {
	g := &meaning{udp: u, m: m}
	for input, constant := range constants {
		switch constant {
		case netlist.None:
			g.logic = append(g.logic, input)
		case design.One:
			g.fixed |= 1 << input
		}
	}
	return g
}

// build adds the logic. Its error reads as the end of "its table ...".
func (g *meaning) build() error {
	before := len(g.logic)
	g.holdSupplies()
	if len(g.logic) == 0 && (before > 0 || g.steps != nil) {
		return errors.New("gives x for all but one pattern of its inputs")
	}
	out := g.m.Ports[0].Bits[0]
	if g.steps != nil {
		return g.addStorage(out)
	}
	if point, found := g.find(g.isUnknown); found {
		return fmt.Errorf("gives x for %s", statetable.Spell(g.inputs, point))
	}
	f := statetable.Reduce(len(g.logic), func(point uint) bool { return g.levels[g.widen(point)][0] == statetable.High })
	_, nets := g.pins()
	g.m.Cover(g.m.At, out, f.Cover, f.Pins(nets)...)
	return nil
}

func (g *meaning) addStorage(state design.Net) error {
	for _, input := range slices.Clone(g.logic) {
		if len(g.logic) > 1 && g.onlyNotifies(input) {
			g.fix(input, 0)
		}
	}
	names, nets := g.pins()
	element, err := statetable.New(names, func(s statetable.Step) statetable.Level { return g.steps.Next(g.widenStep(s)) }).Derive()
	if err == nil {
		element.Add(g.m, g.m.At, state, nets)
	}
	return err
}

func (g *meaning) pins() (names []string, nets []design.Net) {
	for _, input := range g.logic {
		names = append(names, g.inputs[input])
		nets = append(nets, g.m.Ports[1+input].Bits[0])
	}
	return names, nets
}

// widen turns a point of the inputs that are left into one of all.
func (g *meaning) widen(point uint) uint { return statetable.Spread(point, g.logic) | g.fixed }

func (g *meaning) widenStep(s statetable.Step) statetable.Step {
	return statetable.Step{Point: g.widen(s.Point), Changed: g.logic[s.Changed], State: s.State}
}

func (g *meaning) fix(input int, level uint) {
	g.logic = slices.DeleteFunc(g.logic, func(other int) bool { return other == input })
	g.fixed |= level << input
}

// find returns a point of all inputs at which something holds.
func (g *meaning) find(holds func(point uint) bool) (uint, bool) {
	for point := range uint(1) << len(g.logic) {
		if wide := g.widen(point); holds(wide) {
			return wide, true
		}
	}
	return 0, false
}

// isUnknown reports whether the output is x at a point, however that is reached.
func (g *meaning) isUnknown(point uint) bool {
	if g.steps == nil {
		return g.levels[point][0] == statetable.Unknown
	}
	for _, input := range g.logic {
		for state := statetable.Low; state <= statetable.High; state++ {
			if g.steps.Next(statetable.Step{Point: point, Changed: input, State: state}) != statetable.Unknown {
				return false
			}
		}
	}
	return true
}

// holdSupplies takes out each input that must stay at one level for the output to be known. A cell that
// can sleep has a known output even then, so the name of a supply is enough where some x is left.
func (g *meaning) holdSupplies() {
	for _, input := range slices.Clone(g.logic) {
		_, knownLow := g.find(func(point uint) bool { return point>>input&1 == 0 && !g.isUnknown(point) })
		_, knownHigh := g.find(func(point uint) bool { return point>>input&1 == 1 && !g.isUnknown(point) })
		if knownLow != knownHigh {
			g.hold(input, bitOf(knownHigh))
		}
	}
	for _, input := range slices.Clone(g.logic) {
		level := design.SupplyLevel(g.inputs[input])
		_, unknown := g.find(g.isUnknown)
		if level != netlist.None && unknown {
			g.hold(input, level)
		}
	}
}

func (g *meaning) hold(input int, level design.Net) {
	digit := uint(design.Zero - level)
	g.fix(input, digit)
	port := &g.m.Ports[1+input]
	if design.SupplyLevel(port.Name) == level {
		port.Supply = level
		return
	}
	g.m.Warnings = append(g.m.Warnings, g.d.Errorf(port.At, "primitive %q gives x unless its input %s is %d, so it is taken to be", g.m.Name, port.Name, digit).
		WithHint("if that input carries logic, add the rows for its other level"))
}

// onlyNotifies reports whether the level of an input never matters, and a change of it does nothing but give x.
func (g *meaning) onlyNotifies(input int) bool {
	for narrow := range statetable.Steps(len(g.logic)) {
		s := g.widenStep(narrow)
		other := statetable.Step{Point: s.Point ^ 1<<input, Changed: s.Changed, State: s.State}
		next, level := g.steps.Next(s), g.levels[s.Point][s.State]
		switch {
		case level != g.levels[other.Point][s.State]:
			return false
		case s.Changed != input && next != g.steps.Next(other):
			return false
		case s.Changed == input && next != statetable.Unknown && next != s.State && next != level:
			return false
		}
	}
	return true
}
