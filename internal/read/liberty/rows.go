package liberty

import (
	"errors"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/read/liberty/statetable"
	"github.com/faultline-eda/faultline/internal/read/syntax"
	"github.com/faultline-eda/faultline/netlist"
)

// stateTable is a statetable group.
type stateTable struct {
	inputs, nodes []string
	rows          []row  // The first that matches decides.
	inverted      []bool // For each node, whether it is the complement of the first.
}

// row has a symbol for each input, for each node as it is, and for each node as it will be.
type row struct{ inputs, current, next []string }

var (
	currentSymbols = []string{"L", "H", "-", "L/H", "H/L"}
	inputSymbols   = slices.Concat(currentSymbols, []string{"R", "F", "~R", "~F"})
	nextSymbols    = slices.Concat(currentSymbols, []string{"X", "N"})
)

// words splits a string, which may have continuation lines.
func words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" \t\r\n\\\"", r) })
}

func (c *cell) parseTable(g *group) (*stateTable, *netlist.Error) {
	const form = `the form is statetable ("INPUTS", "NODES") { table : "INPUTS : NODES : NEXT NODES, ..."; }`
	if len(g.args) != 2 || len(words(g.args[1])) == 0 || g.get("table") == "" {
		return nil, syntax.Errorf(g.at, "this statetable of cell %q lacks its inputs, its nodes or its table", c.Name).WithHint(form)
	}
	t := &stateTable{inputs: words(g.args[0]), nodes: words(g.args[1])}
	for i, text := range strings.Split(g.get("table"), ",") {
		if len(words(text)) == 0 {
			continue
		}
		var r row
		if fields := strings.Split(text, ":"); len(fields) == 3 {
			r = row{words(fields[0]), words(fields[1]), words(fields[2])}
		}
		if !fits(r.inputs, t.inputs, inputSymbols) || !fits(r.current, t.nodes, currentSymbols) || !fits(r.next, t.nodes, nextSymbols) {
			return nil, syntax.Errorf(g.attributes["table"].at, "row %d of the state table of cell %q, %s, does not have one known symbol for each column",
				i+1, c.Name, syntax.Quote(strings.Join(words(text), " "))).WithHint(form)
		}
		t.rows = append(t.rows, r.half(0), r.half(2))
	}
	return t, nil
}

func fits(symbols, columns, allowed []string) bool {
	return len(symbols) == len(columns) && !slices.ContainsFunc(symbols, func(s string) bool { return !slices.Contains(allowed, s) })
}

// half returns one of the two rows that L/H and H/L stand for: that of the letter at an index.
func (r row) half(index int) row {
	pick := func(symbols []string) []string {
		symbols = slices.Clone(symbols)
		for i, s := range symbols {
			if strings.Contains(s, "/") {
				symbols[i] = s[index : index+1]
			}
		}
		return symbols
	}
	return row{pick(r.inputs), pick(r.current), pick(r.next)}
}

func levelOf(symbol string) statetable.Level {
	switch symbol {
	case "L":
		return statetable.Low
	case "H":
		return statetable.High
	}
	return statetable.Unknown
}

// asFirst turns a level of one node into that of the first node, or back.
func (t *stateTable) asFirst(node int, level statetable.Level) statetable.Level {
	if t.inverted[node] && level != statetable.Unknown {
		return statetable.High - level
	}
	return level
}

func (t *stateTable) matches(r row, s statetable.Step) bool {
	for i, symbol := range r.inputs {
		matched := true
		switch symbol {
		case "L", "H":
			matched = s.Input(i) == levelOf(symbol)
		case "R", "~R":
			matched = (s.Changed == i && s.Input(i) == statetable.High) == (symbol == "R")
		case "F", "~F":
			matched = (s.Changed == i && s.Input(i) == statetable.Low) == (symbol == "F")
		}
		if !matched {
			return false
		}
	}
	for node, symbol := range r.current {
		if symbol != "-" && t.asFirst(node, levelOf(symbol)) != s.State {
			return false
		}
	}
	return true
}

// next returns what a step makes of a node, as a level of the first node.
func (t *stateTable) next(node int, s statetable.Step) statetable.Level {
	i := slices.IndexFunc(t.rows, func(r row) bool { return t.matches(r, s) })
	switch {
	case i < 0:
		return statetable.Unknown
	case t.rows[i].next[node] == "N":
		return s.State
	}
	return t.asFirst(node, levelOf(t.rows[i].next[node]))
}

// derive returns the storage of the first node. Each other node must be its copy or its complement, except,
// as in an ff group, while it is both set and reset.
func (t *stateTable) derive() (*statetable.Element, error) {
	t.inverted = make([]bool, len(t.nodes))
	for node := range t.nodes {
		t.inverted[node] = slices.ContainsFunc(t.rows, func(r row) bool {
			return r.next[0] == "L" && r.next[node] == "H" || r.next[0] == "H" && r.next[node] == "L"
		})
	}
	first := statetable.New(t.inputs, func(s statetable.Step) statetable.Level { return t.next(0, s) })
	element, err := first.Derive()
	if err != nil {
		return nil, err
	}
	for node := 1; node < len(t.nodes); node++ {
		for s := range statetable.Steps(len(t.inputs)) {
			if t.next(node, s) != first.Next(s) && !element.Contested(s.Point) {
				return nil, errors.New("holds more than one state")
			}
		}
	}
	return element, nil
}
