package liberty

import (
	"slices"
	"strconv"
	"strings"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read/syntax"
	"github.com/faultline-eda/faultline/netlist"
)

// declareStates declares the two variables of an ff or latch group. The second is the complement of the first.
func (c *cell) declareStates(g *group) *netlist.Error {
	count, bank := 1, strings.HasSuffix(g.kind, "_bank")
	if bank && len(g.args) == 3 {
		count, _ = strconv.Atoi(g.args[2])
	}
	switch {
	case len(g.args) < 2 || bank != (len(g.args) == 3) || count < 1:
		return syntax.Errorf(g.at, "this %s group of cell %q has the wrong arguments", g.kind, c.Name).
			WithHint("it names the state and its complement, and for a bank their number")
	case count > mostPins:
		return c.tooManyPins(g)
	case c.signals[g.args[0]] != nil || c.signals[g.args[1]] != nil || g.args[0] == g.args[1]:
		c.odd("has a state with the name of a pin or of another state")
	}
	for i := range count {
		net := c.Net(netlist.Port{Name: g.args[0], Bus: bank, MSB: count - 1}.BitName(i), true)
		c.states[net] = true
		c.signals[g.args[0]] = append(c.signals[g.args[0]], signal{net, false})
		c.signals[g.args[1]] = append(c.signals[g.args[1]], signal{net, true})
	}
	return nil
}

// store adds the flip-flops or latches of a group, if it is of that kind.
func (c *cell) store(g *group) *netlist.Error {
	kind, clock, data := netlist.FlipFlop, "clocked_on", "next_state"
	switch g.kind {
	case "ff", "ff_bank":
	case "latch", "latch_bank":
		kind, clock, data = netlist.Latch, "enable", "data_in"
	default:
		return nil
	}
	both := g.get("clear_preset_var1")
	switch {
	case g.get(clock+"_also") != "":
		c.odd("has two clocks")
	case both == "N" || both == "T":
		c.odd("holds or toggles its state when it is both set and reset")
	case (g.get(clock) == "") != (g.get(data) == ""):
		c.odd("has only one of %s and %s", clock, data)
	}
	order := []string{"clear", "preset", clock, data}
	if both == "H" {
		slices.Reverse(order[:2])
	}
	if c.Opaque != "" {
		return nil
	}
	states := c.signals[g.args[0]]
	for i, state := range states {
		s := design.Storage{At: c.At, Kind: kind, State: state.net, Clock: netlist.None}
		for _, name := range order {
			if g.get(name) == "" {
				continue
			}
			in, err := c.control(g.attributes[name], member{i, len(states)}, c.Names[state.net]+"$"+name, name == data)
			if err != nil || c.Opaque != "" {
				return err
			}
			switch name {
			case "clear":
				s.Branches = append(s.Branches, design.Branch{When: in.net, Low: in.inverted, Async: true, Do: netlist.Clear})
			case "preset":
				s.Branches = append(s.Branches, design.Branch{When: in.net, Low: in.inverted, Async: true, Do: netlist.Set})
			case clock:
				s.Clock, s.ClockLow = in.net, in.inverted
			default:
				s.Branches = append(s.Branches, design.Load(in.net))
			}
		}
		if s.Clock == netlist.None {
			s.Kind = netlist.Latch
		}
		c.Storage = append(c.Storage, s)
	}
	return nil
}

// control returns the signal for an input of a flip-flop: a pin if its function is only that, or else a new gate.
func (c *cell) control(a attribute, m member, name string, isData bool) (signal, *netlist.Error) {
	g, err := c.compile(a, m)
	if err != nil || c.Opaque != "" {
		return signal{}, err
	}
	if s, ok := g.literal(); ok && (!s.inverted || !isData) {
		return s, nil
	}
	net := c.Net(name, true)
	c.Cover(c.At, net, g.cover, g.pins...)
	return signal{net: net}, nil
}
