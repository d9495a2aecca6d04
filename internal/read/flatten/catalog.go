package flatten

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read/syntax"
	"github.com/faultline-eda/faultline/internal/read/yosys"
	"github.com/faultline-eda/faultline/netlist"
)

// catalog finds the definition that an instance names.
type catalog struct {
	*design.Design
	modules map[string]*design.Module
	cells   map[string][]*design.Module // Several libraries may have one name.
	yosys   yosys.Cells
	unknown map[unknownUse]*design.Module
	cut     bool
	opt     Options
	rails   map[*design.Module]*rails
	filler  *design.Instance // The first cell that has no definition and needs none.
}

type unknownUse struct {
	name   string
	filler bool
}

func newCatalog(d *design.Design, opt Options) (*catalog, *netlist.Error) {
	c := &catalog{
		Design: d, cut: opt.CutBlackBoxes, opt: opt, rails: map[*design.Module]*rails{},
		modules: map[string]*design.Module{}, cells: map[string][]*design.Module{}, unknown: map[unknownUse]*design.Module{},
	}
	for _, m := range d.Modules {
		switch earlier := c.modules[m.Name]; {
		case earlier == nil || earlier.Opaque != "":
			c.modules[m.Name] = m
		case m.Opaque == "":
			return nil, d.Errorf(m.At, "module %q is defined twice", m.Name).
				WithHint("the other is at %s; remove or rename one", d.Position(earlier.At))
		}
	}
	for _, m := range d.Cells {
		c.cells[m.Name] = append(c.cells[m.Name], m)
	}
	return c, nil
}

// definition returns the user's module of a name, unless that is a stub or a simulation model of a library cell.
func (c *catalog) definition(name string) *design.Module {
	m := c.modules[name]
	if m != nil && m.Opaque == "" && m.Err == nil {
		return m
	}
	if cells := c.cells[name]; cells != nil {
		return cells[0]
	}
	return m
}

// resolve returns the module that an instance uses, with its parameters applied.
func (c *catalog) resolve(parent *design.Module, inst *design.Instance) (*design.Module, *netlist.Error) {
	var params []design.Param
	if inst.Extras != nil {
		params = inst.Params
	}
	m := c.definition(inst.Type)
	if m == nil || m.Opaque != "" || m.Err != nil {
		cell, err := c.yosys.Find(inst.Type, params)
		if err != nil {
			return nil, c.Errorf(inst.At, "%v", err).WithHint("write the netlist with its parameters, as write_blif -param does")
		}
		if cell != nil {
			return cell, nil
		}
	}
	switch {
	case m == nil:
		return c.undefined(parent, inst)
	case m.Library:
		return m, c.completeCell(m)
	case len(params) > 0 && m.Specialize != nil:
		return m.Specialize(inst.At, params)
	case m.Err != nil:
		return nil, m.Err
	case len(params) > 0 && m.Opaque == "":
		return nil, c.Errorf(inst.At, "module %q has no parameters", m.Name).WithHint("remove the values that this instance gives")
	}
	return m, nil
}

// completeCell defines a library cell when it is first used. Libraries may repeat a cell, as those for
// process corners do, but must agree on it.
func (c *catalog) completeCell(first *design.Module) *netlist.Error {
	if first.Complete == nil {
		return nil
	}
	for _, m := range c.cells[first.Name] {
		if err := m.Complete(); err != nil {
			return err
		}
		if m != first && behaviour(m) != behaviour(first) {
			return c.Errorf(m.At, "cell %q has two definitions that differ", m.Name).
				WithHint("the other is at %s; leave out one of the libraries", c.Position(first.At))
		}
	}
	return nil
}

// behaviour spells out what a cell does.
func behaviour(m *design.Module) string {
	name := func(net design.Net) string {
		if net < 0 {
			return ""
		}
		return m.Names[net]
	}
	text := fmt.Appendln(nil, m.Opaque)
	for _, g := range m.Gates {
		text = fmt.Appendln(text, name(g.Out), g.Kind)
		if g.Kind == netlist.Sum || g.Kind == design.Driver {
			text = fmt.Appendln(text, *m.Covers[g.Cover])
		}
		if g.Kind == design.Driver {
			text = fmt.Appendln(text, *m.Covers[g.Cover+1])
		}
		for _, pin := range m.Nets(g.Pins) {
			text = fmt.Appendln(text, name(pin))
		}
	}
	for _, s := range m.Storage {
		text = fmt.Appendln(text, s.Kind, name(s.State), name(s.Clock), s.ClockLow)
		for _, b := range s.Branches {
			text = fmt.Appendln(text, name(b.When), b.Low, b.Do, name(b.From))
		}
	}
	return string(text)
}

// noDefinition is why a module that nothing defines is opaque. Its pins are learnt from its instances.
const noDefinition = "has no definition"

func (c *catalog) undefined(parent *design.Module, inst *design.Instance) (*design.Module, *netlist.Error) {
	filler := c.isFiller(parent, inst)
	if key := (unknownUse{inst.Type, filler}); filler || c.cut {
		if c.unknown[key] != nil {
			return c.unknown[key], nil
		}
		c.unknown[key] = &design.Module{Name: inst.Type, Leaf: true, Library: true}
		if filler {
			c.filler = cmp.Or(c.filler, inst)
		} else {
			c.unknown[key].Opaque = noDefinition
			c.Warn(c.Errorf(inst.At, "cell %q has no definition: it is cut as a black box, whose outputs are the pins that nothing else drives", inst.Type))
		}
		return c.unknown[key], nil
	}
	err := c.Errorf(inst.At, "unknown cell or module %s", syntax.Quote(inst.Type))
	const remedy = "name the file that defines it, give its library with --liberty FILE, or cut it out with --cut-blackboxes"
	if strings.HasPrefix(inst.Type, "$") {
		return nil, err.WithHint("map Yosys's word-level cells to gates by running its synth command, or cut them out with --cut-blackboxes")
	}
	if near := syntax.Nearest(inst.Type, append(namesOf(c.Modules), namesOf(c.Cells)...)); near != "" {
		return nil, err.WithHint("did you mean %q? If not, %s", near, remedy)
	}
	return nil, err.WithHint(remedy)
}
