package flatten

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read/syntax"
	"github.com/faultline-eda/faultline/netlist"
)

// spellOut writes into an instance what its text only implies: the names of a library cell's pins, and the
// connections of ".*" and of defaults. A second call changes nothing.
func (e *expander) spellOut(parent, child *frame) *netlist.Error {
	conns := parent.Connections(child.inst)
	byPosition := len(conns) > 0 && conns[0].Pin == ""
	hasWildcard := child.inst.Extras != nil && child.inst.Wildcard != nil
	switch {
	case byPosition && child.Library && child.ByName:
		return e.namePins(child, conns)
	case !hasWildcard && child.Defaults == nil:
		return nil
	case hasWildcard && len(child.Ports) == 0 && child.Opaque != "":
		return e.Errorf(child.inst.At, "the ports of %q are not known, so .* cannot connect them", child.Name).WithHint("declare the module, or name each pin")
	}
	all := slices.Clone(conns)
	for i, port := range child.Ports {
		conn := design.Conn{Pin: port.Name, At: child.inst.At}
		if byPosition && i == len(all) {
			all = append(all, design.Conn{At: child.inst.At})
		}
		bits := child.Defaults[port.Name]
		switch {
		case byPosition:
			if all[i].Bits.Len() == 0 {
				all[i].Bits = parent.Span(bits...)
			}
			continue
		case slices.ContainsFunc(conns, func(c design.Conn) bool { return c.Pin == port.Name || child.isBitOf(c.Pin, i) }):
			continue
		case hasWildcard && child.inst.Wildcard(port.Name) != nil:
			bits = child.inst.Wildcard(port.Name)
		case hasWildcard && bits == nil && !port.IsSupply():
			return e.Errorf(child.inst.At, ".* finds no net for pin %s of %q", syntax.Quote(port.Name), child.Name).
				WithHint("declare one, or leave the pin open with .%s()", port.Name)
		}
		if bits != nil {
			conn.Bits = parent.Span(bits...)
			all = append(all, conn)
		}
	}
	if !slices.Equal(all, conns) {
		parent.SetConnections(child.inst, all)
	}
	return nil
}

func (p *plan) isBitOf(name string, port int) bool {
	found, _ := p.pinNamed(name)
	return found.port == &p.Ports[port]
}

// namePins takes the order of a library cell's pins from its Verilog model or, with a warning, from the library.
func (e *expander) namePins(child *frame, conns []design.Conn) *netlist.Error {
	ports, model := child.Ports, e.modules[child.Name]
	if model != nil {
		ports = model.Ports
	}
	var pins []string
	for _, port := range ports {
		if model != nil || !port.IsSupply() {
			pins = append(pins, port.Name)
		}
	}
	if len(pins) != len(conns) {
		return e.Errorf(child.inst.At, "cell %q is connected by position, with %d nets for %d known pins", child.Name, len(conns), len(pins)).
			WithHint("connect them by name, as in .%s(net)", child.firstPortName())
	}
	for i := range conns {
		conns[i].Pin = pins[i]
	}
	if model == nil && !child.warnedOfOrder {
		child.warnedOfOrder = true
		e.Warn(e.Errorf(child.inst.At, "cell %q is connected by position, so its pins are taken in the library's order: %s", child.Name, syntax.Some(pins)).
			WithHint("its Verilog model may have another order; name that file too, or connect the pins by name"))
	}
	return nil
}
