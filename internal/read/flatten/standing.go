package flatten

import (
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/design"
)

// standing says how a module ranks against a library cell of its name.
type standing uint8

const (
	ordinary   standing = iota // It wins.
	simulation                 // It wins only if the cell is a black box.
	unreadable                 // It loses.
)

// rank finds the standing of each module, which is the worst of its own and those of the modules inside it.
func (c *catalog) rank() {
	c.standings = map[*design.Module]standing{}
	if len(c.Cells) == 0 {
		return
	}
	users := map[*design.Module][]*design.Module{}
	var work []*design.Module
	for _, m := range c.Modules {
		c.standings[m] = c.ownStanding(m)
		work = append(work, m)
		for i := range m.Instances {
			if kind := m.Instances[i].Type; c.cells[kind] == nil && c.modules[kind] != nil {
				users[c.modules[kind]] = append(users[c.modules[kind]], m)
			}
		}
	}
	for i := 0; i < len(work); i++ {
		for _, user := range users[work[i]] {
			if c.standings[user] < c.standings[work[i]] {
				c.standings[user] = c.standings[work[i]]
				work = append(work, user)
			}
		}
	}
}

func (c *catalog) ownStanding(m *design.Module) standing {
	switch {
	case m.Err != nil || m.Table && m.Opaque != "":
		return unreadable
	case c.cells[m.Name] != nil && slices.ContainsFunc(m.Instances, func(inst design.Instance) bool { return c.isMissingPrimitive(m, inst) }):
		return unreadable
	case m.Model || m.Table || m.Switched:
		return simulation
	}
	return ordinary
}

// isMissingPrimitive reports whether an instance has no definition, and is in a model or, as only a primitive may be, unnamed.
func (c *catalog) isMissingPrimitive(m *design.Module, inst design.Instance) bool {
	defined := c.modules[inst.Type] != nil || c.cells[inst.Type] != nil || strings.HasPrefix(inst.Type, "$")
	return !defined && (m.Model || strings.HasPrefix(inst.Name, inst.Type+"$"))
}

// definition returns the module or the library cell that a name means, or nil.
func (c *catalog) definition(name string) *design.Module {
	m, cells := c.modules[name], c.cells[name]
	switch {
	case cells == nil:
		return m
	case m == nil || m.Opaque != "" || c.standings[m] == unreadable:
		return cells[0]
	case c.standings[m] == simulation && c.completeCell(cells[0]) == nil && cells[0].Opaque == "":
		return cells[0]
	}
	return m
}
