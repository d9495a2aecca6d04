package liberty

import (
	"fmt"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read/liberty/statetable"
	"github.com/faultline-eda/faultline/netlist"
)

// tabulate adds the storage of a statetable group, and gives the pins that show its nodes a function.
// There is one state for each way in which those pins map the table's inputs.
func (c *cell) tabulate(g *group) *netlist.Error {
	t, err := c.parseTable(g)
	if err != nil {
		return err
	}
	pins := c.pinsOfNodes(t)
	if len(pins) == 0 {
		return nil
	}
	c.work += int64(len(t.rows)+16) * int64(len(t.nodes)*(len(t.inputs)+len(t.nodes))) << min(len(t.inputs), statetable.MaxInputs)
	if len(t.inputs) > statetable.MaxInputs || len(pins) > mostFunctions || c.work > mostWork {
		c.odd("has a state table of more than %d inputs, or too many rows or pins", statetable.MaxInputs)
		return nil
	}
	element, why := t.derive()
	if why != nil {
		c.odd("has a state table that %v", why)
		return nil
	}
	states := map[string]design.Net{}
	for _, p := range pins {
		inputs := c.mapInputs(t, p)
		if c.Opaque != "" {
			return nil
		}
		key, node := fmt.Sprint(inputs), slices.Index(t.nodes, p.get("internal_node"))
		if _, known := states[key]; !known {
			name := t.nodes[0]
			if len(states) > 0 {
				name += fmt.Sprint("$", len(states))
			}
			states[key] = c.Net(name, true)
			c.states[states[key]] = true
			element.Add(c.Module, c.At, states[key], inputs)
		}
		hidden := fmt.Sprint("\x00", p.net) // No library can spell this name.
		c.signals[hidden] = []signal{{states[key], t.inverted[node]}}
		p.groups = append(p.groups, withAttribute("state_function", hidden))
	}
	return nil
}

func withAttribute(name, value string) *group {
	return &group{attributes: map[string]attribute{name: {values: []string{value}}}}
}

// pinsOfNodes returns the pins that show a node of a table and that matter. A node that has no pin gets one.
func (c *cell) pinsOfNodes(t *stateTable) (pins []*pin) {
	for _, node := range t.nodes {
		if c.signals[node] == nil && c.isRead(node) {
			p := c.newPin(node, member{0, 1}, withAttribute("direction", "internal"))
			p.groups = append(p.groups, withAttribute("internal_node", node))
		}
	}
	for _, p := range c.pins {
		shows := p.function().values == nil && slices.Contains(t.nodes, p.get("internal_node"))
		if shows && (p.direction() >= design.Out || c.isRead(c.Names[p.net]) || p.of > 1) {
			pins = append(pins, p)
		}
	}
	return pins
}

// isRead reports whether a function or a table of the cell names a signal. A cell may have both a latch
// group and a table for one latch.
func (c *cell) isRead(name string) bool {
	if c.read == nil {
		c.read = map[string]bool{}
		for _, p := range c.pins {
			c.markRead(p.function().values...)
			c.markRead(p.get("three_state"), p.get("input_map"))
		}
		for _, g := range c.group.groups {
			for _, input := range []string{"clocked_on", "next_state", "enable", "data_in", "clear", "preset"} {
				c.markRead(g.get(input))
			}
			if g.kind == "statetable" && len(g.args) > 0 {
				c.markRead(g.args[0])
			}
		}
	}
	return c.read[name]
}

func (c *cell) markRead(functions ...string) {
	isMark := func(r rune) bool { return strings.ContainsRune(marks, r) }
	for _, word := range words(strings.Join(functions, " ")) {
		for _, name := range strings.FieldsFunc(word, isMark) {
			c.read[name] = true
		}
	}
}

// mapInputs returns the net that a pin puts on each input of a table.
func (c *cell) mapInputs(t *stateTable, p *pin) (inputs []design.Net) {
	mapped := words(p.get("input_map"))
	for i, name := range t.inputs {
		if i < len(mapped) && mapped[i] != "-" {
			name = mapped[i]
		}
		all := c.signals[name]
		if len(all) != 1 && len(all) != p.of || all[0].inverted {
			c.odd("has a state table that reads %s, which is no pin of the same width", name)
			return nil
		}
		inputs = append(inputs, all[min(p.index, len(all)-1)].net)
	}
	own := len(t.inputs) + slices.Index(t.nodes, p.get("internal_node"))
	if own < len(mapped) && mapped[own] != "-" && !slices.Contains(c.signals[mapped[own]], signal{net: p.net}) {
		c.odd("has a state table in which %s takes its last state from %s", c.Names[p.net], mapped[own])
	}
	return inputs
}
