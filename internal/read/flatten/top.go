package flatten

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read/syntax"
	"github.com/faultline-eda/faultline/netlist"
)

// top chooses the module to flatten.
func (c *catalog) top(name string) (*design.Module, *netlist.Error) {
	if name != "" {
		if m := c.modules[name]; m != nil {
			return m, nil
		}
		err := netlist.Errorf(netlist.Position{}, "there is no module %s", syntax.Quote(name))
		if near := syntax.Nearest(name, namesOf(c.Modules)); near != "" {
			return nil, err.WithHint("did you mean --top %s?", near)
		}
		return nil, err.WithHint("the modules are %s", syntax.Some(namesOf(c.Modules)))
	}
	roots := c.roots()
	if marked := filter(roots, func(m *design.Module) bool { return m.Top }); len(marked) > 0 {
		roots = marked
	}
	if len(roots) == 1 {
		return roots[0], nil
	}
	file := c.Position(roots[0].At).File
	if roots[0].First && !slices.ContainsFunc(roots, func(m *design.Module) bool { return c.Position(m.At).File != file }) {
		c.Warn(c.Errorf(roots[1].At, "the first model, %q, is the top one, and does not use %s", roots[0].Name, syntax.Some(namesOf(roots[1:]))).
			WithHint("choose another with --top NAME"))
		return roots[0], nil
	}
	// A module that could not be read to its end may be what uses the other roots.
	for _, m := range c.Modules {
		if m.Err != nil && !m.Model && !m.Table && c.definition(m.Name) == m {
			return nil, m.Err
		}
	}
	return nil, c.Errorf(roots[1].At, "several modules could be the top one: %s", syntax.Some(namesOf(roots))).
		WithHint("choose one with --top NAME")
}

// roots returns the modules that nothing uses, or the first module if all are used.
func (c *catalog) roots() []*design.Module {
	used := map[string]bool{}
	for _, m := range c.Modules {
		for i := range m.Instances {
			used[m.Instances[i].Type] = true
		}
	}
	roots := filter(c.Modules, func(m *design.Module) bool { return !used[m.Name] && c.modules[m.Name] == m })
	if len(roots) == 0 {
		return c.Modules[:1]
	}
	// Vivado appends glbl to its netlists, for simulators.
	roots = prefer(roots, func(m *design.Module) bool { return m.Name != "glbl" || len(m.Ports) > 0 })
	roots = prefer(roots, func(m *design.Module) bool { return !m.Table })
	roots = prefer(roots, func(m *design.Module) bool { return m.Opaque == "" && c.cells[m.Name] == nil })
	roots = prefer(roots, func(m *design.Module) bool { return !m.Model || m.Top })
	return c.withoutModelFiles(roots)
}

// withoutModelFiles leaves out the spare cells of files that hold models, if the other files use some of their cells.
func (c *catalog) withoutModelFiles(roots []*design.Module) []*design.Module {
	modelFiles := map[string]bool{}
	for _, m := range c.Modules {
		if m.Model || m.Table || m.Timed {
			modelFiles[c.Position(m.At).File] = true
		}
	}
	isCell := func(m *design.Module) bool { return m != nil && !m.Top && modelFiles[c.Position(m.At).File] }
	others := filter(roots, func(m *design.Module) bool { return !isCell(m) })
	if len(others) == 0 || len(others) == len(roots) {
		return roots
	}
	// A file whose own roots use the modules of those other files may be the design.
	for _, m := range filter(roots, isCell) {
		for i := range m.Instances {
			if inner := c.modules[m.Instances[i].Type]; inner != nil && !isCell(inner) {
				return roots
			}
		}
	}
	usesCell := false
	for _, m := range filter(c.Modules, func(m *design.Module) bool { return !isCell(m) }) {
		usesCell = usesCell || slices.ContainsFunc(m.Instances, func(inst design.Instance) bool { return isCell(c.modules[inst.Type]) })
	}
	if !usesCell {
		return roots
	}
	return others
}

// prefer narrows a list down, unless that leaves nothing.
func prefer(modules []*design.Module, keep func(*design.Module) bool) []*design.Module {
	if kept := filter(modules, keep); len(kept) > 0 {
		return kept
	}
	return modules
}

func filter(modules []*design.Module, keep func(*design.Module) bool) []*design.Module {
	return slices.DeleteFunc(slices.Clone(modules), func(m *design.Module) bool { return !keep(m) })
}

func namesOf(modules []*design.Module) []string {
	names := make([]string, len(modules))
	for i, m := range modules {
		names[i] = m.Name
	}
	return names
}
