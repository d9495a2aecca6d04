package flatten

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/netlist"
)

// box is an instance whose function is unknown.
type box struct {
	name  string
	of    *design.Module
	at    design.Place
	pins  []boxPin
	frame int32
}

type boxPin struct {
	netlist.Pin
	dir  design.Direction
	port string // For a pin such as "a[3]" of BLIF, "a".
	bit  int    // From the least significant.
	slot design.BoxPin
}

func (e *expander) addBox(parent, child *frame) *netlist.Error {
	b := box{name: e.pathOf(child), of: child.Module, at: child.inst.At, frame: child.index}
	add := func(port netlist.Port, bit int, dir design.Direction, outer design.Net) {
		if outer == design.Float && !port.Bus {
			return
		}
		p := boxPin{netlist.Pin{Name: port.BitName(bit), Net: e.net(parent, outer, b.at)}, dir, port.Name, bit, design.BoxPin{Port: port.Name, Bit: bit}}
		if level := design.SupplyLevel(port.Name); level != netlist.None && dir != design.Out {
			e.markSupply(p.Net, supply{level: level, at: b.at})
		}
		e.read[p.Net] = e.read[p.Net] || e.cut && dir != design.Out
		if open := strings.LastIndexByte(port.Name, '['); open > 0 && !port.Bus {
			p.port = port.Name[:open]
			p.bit, _ = strconv.Atoi(strings.TrimSuffix(port.Name[open+1:], "]"))
		}
		b.pins = append(b.pins, p)
	}
	if child.Opaque == noDefinition {
		if child.inst.Copies() > 1 {
			return e.Errorf(b.at, "an array of %q cannot be cut without the widths of its ports", child.Name).
				WithHint("declare it as a module that has ports and no body")
		}
		for i, conn := range parent.Connections(child.inst) {
			port := netlist.Port{Name: conn.Pin, Bus: conn.Bits.Len() > 1, MSB: conn.Bits.Len() - 1}
			if port.Name == "" {
				port.Name = "$" + strconv.Itoa(i)
			}
			for bit, outer := range parent.Nets(conn.Bits) {
				add(port, bit, design.InOut, outer)
			}
		}
	} else {
		links, err := e.links(parent, child)
		if err != nil {
			return err
		}
		for _, l := range links {
			if l.bit >= 0 && (e.cut || l.port.Dir != design.In) {
				add(l.port.Port, l.bit, l.port.Dir, l.outer)
			}
		}
	}
	if len(b.pins) > 0 {
		e.boxes = append(e.boxes, b)
	}
	return e.Stopped()
}

// driveFromBoxes lets boxes drive their outputs, and then those pins of unknown direction that nothing else drives.
func (e *expander) driveFromBoxes() *netlist.Error {
	fromBox := map[netlist.Net]bool{}
	for _, dir := range [...]design.Direction{design.Out, design.InOut} {
		for _, b := range e.boxes {
			var why *netlist.Error
			for i := range b.pins {
				p := &b.pins[i]
				if p.dir != dir || dir == design.InOut && e.driven[p.Net] {
					continue
				}
				if why == nil {
					why = e.Errorf(b.at, "the design depends on %q, which %s", b.of.Name, b.of.Opaque).
						WithHint("give its gates in another file, or cut it out with --cut-blackboxes")
				}
				if !e.cut && e.driven[p.Net] && !fromBox[p.Net] {
					return why
				}
				if !e.cut {
					e.b.Unknown(p.Net, why)
				}
				p.dir, e.driven[p.Net], fromBox[p.Net] = design.Out, true, true
			}
		}
	}
	return nil
}

func (e *expander) cutBoxes() {
	if !e.cut {
		return
	}
	for _, b := range e.boxes {
		c := netlist.Cell{Kind: netlist.BlackBox, Name: b.name, Type: b.of.Name, Clock: netlist.None}
		home := design.Home{Frame: b.frame, Part: -1}
		// A port is written back from the order of its pins, and BLIF may connect them in any.
		slices.SortStableFunc(b.pins, func(p, q boxPin) int { return cmp.Or(cmp.Compare(p.port, q.port), cmp.Compare(p.bit, q.bit)) })
		for _, p := range b.pins {
			if p.dir == design.Out {
				c.Outputs = append(c.Outputs, p.Pin)
			} else {
				c.Inputs, home.Inputs = append(c.Inputs, p.Pin), append(home.Inputs, p.slot)
			}
		}
		e.keepCell(home)
		e.b.Cell(e.Position(b.at), c)
	}
}
