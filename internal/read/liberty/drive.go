package liberty

import (
	"bytes"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/netlist"
)

// drive adds the gate for a pin that has a function, and what else is on a three-state pin.
func (c *cell) drive(p *pin) *netlist.Error {
	if p.direction() == design.In {
		return nil
	}
	f, kinds := p.function(), p.get("driver_type")
	switch {
	case strings.Contains(kinds, "hold"):
		c.Gate(c.At, p.net, design.Keeper)
	case strings.Contains(kinds, "pull_up"):
		c.Gate(c.At, p.net, design.Pull, design.One)
	case strings.Contains(kinds, "pull_down"):
		c.Gate(c.At, p.net, design.Pull, design.Zero)
	case f.values == nil && p.direction() == design.Out:
		c.odd("has no function for its output %s", c.Names[p.net])
	}
	if f.values == nil {
		return nil
	}
	g, err := c.compile(f, p.member)
	if err != nil || c.Opaque != "" {
		return err
	}
	if off := whenOff(p, g); off.values != nil {
		return c.addDriver(p, g, off)
	}
	if s, ok := g.literal(); ok && !s.inverted && c.states[s.net] {
		c.Gate(c.At, p.net, design.Alias, s.net)
	} else {
		c.Cover(c.At, p.net, g.cover, g.pins...)
	}
	return nil
}

// whenOff returns the condition under which a pin lets go of its net, if it has one. Libraries also call
// a tie cell an open drain or source, but that drives its constant.
func whenOff(p *pin, value gate) attribute {
	off, f := p.attribute("three_state"), p.function()
	switch kinds := p.get("driver_type"); {
	case off.values != nil || len(value.pins) == 0:
	case strings.Contains(kinds, "open_drain"):
		return f
	case strings.Contains(kinds, "open_source"):
		return attribute{[]string{"!(" + f.values[0] + ")"}, f.at}
	}
	return off
}

func (c *cell) addDriver(p *pin, value gate, whenOff attribute) *netlist.Error {
	off, err := c.compile(whenOff, p.member)
	if err != nil || c.Opaque != "" || len(off.pins) == 0 && design.Holds(off.cover, 0) {
		return err
	}
	pins := slices.Compact(slices.Sorted(slices.Values(slices.Concat(value.pins, off.pins))))
	if len(pins) > design.MaxTable/2 {
		c.odd("has a three-state output of more than %d pins", design.MaxTable/2)
		return nil
	}
	enable := off.over(pins)
	enable.OffSet = !enable.OffSet
	c.Driver(c.At, p.net, value.over(pins), enable, pins...)
	return nil
}

// over returns the gate's cover with a column for each of some pins, among which are its own.
func (g gate) over(pins []design.Net) *netlist.Cover {
	wide := &netlist.Cover{OffSet: g.cover.OffSet}
	for _, row := range g.cover.Rows {
		columns := bytes.Repeat([]byte{'-'}, len(pins))
		for i, pin := range g.pins {
			columns[slices.Index(pins, pin)] = row[i]
		}
		wide.Rows = append(wide.Rows, string(columns))
	}
	return wide
}
