// Package liberty reads the pins and functions of the cells in a Liberty library.
package liberty

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read/syntax"
	"github.com/faultline-eda/faultline/netlist"
)

var grammar = syntax.NewGrammar[statement]()

// statement is a simple attribute, a complex attribute, or the start or end of a group.
type statement struct {
	Close bool     `parser:"  @'}'"`
	Name  string   `parser:"| @Word"`
	Value string   `parser:"  ( ':' @Block"`
	Args  []string `parser:"  | '(' (@(Word | String) | ',')* ')'"`
	Open  bool     `parser:"    @'{'? )"`
}

// group is one of the groups that say what a cell does.
type group struct {
	kind       string
	args       []string
	at         lexer.Position
	attributes map[string]attribute
	groups     []*group
}

type attribute struct {
	values []string
	at     lexer.Position
}

// get returns the value of a simple attribute, or "".
func (g *group) get(name string) string {
	if values := g.attributes[name].values; len(values) > 0 {
		return values[0]
	}
	return ""
}

// matters reports whether a group inside another has to be read. Most of a library is timing and power.
func matters(outer, kind string) bool {
	switch outer {
	case "":
		return kind == "library"
	case "library":
		return kind == "cell" || kind == "type"
	case "cell":
		return slices.Contains([]string{"pin", "pg_pin", "bus", "bundle", "type", "ff", "ff_bank", "latch", "latch_bank", "statetable", "memory"}, kind)
	}
	return kind == "pin" && (outer == "bus" || outer == "bundle")
}

// Read adds the cells of a file to d. Each is looked into only if the design uses it.
func Read(d *design.Design, file, text string) *netlist.Error {
	s := &scanner{Cursor: syntax.NewCursor(file, text)}
	root := &group{at: s.Pos()}
	path := []*group{root}
	for s.next() {
		first := s.tokens.Tokens()[0]
		st, err := grammar.Parse(&s.tokens)
		switch top := path[len(path)-1]; {
		case top == root && (err != nil || st.Name != "library" || !st.Open):
			return syntax.Unexpected(&first).WithHint("a Liberty file is one group, library (NAME) { ... }")
		case err != nil:
			return err.WithHint("the forms are NAME : VALUE; and NAME (ARGUMENTS); and NAME (ARGUMENTS) { ... }")
		case st.Close:
			path = path[:len(path)-1]
		case st.Open && matters(top.kind, st.Name):
			g := &group{kind: st.Name, args: unquoted(st.Args...), at: first.Pos, attributes: map[string]attribute{}}
			top.groups, path = append(top.groups, g), append(path, g)
		case st.Open && st.Name == "cell":
			return syntax.Errorf(first.Pos, "this cell is inside another").WithHint("a } is missing above")
		case st.Open:
			s.skipGroup(first.Pos)
		case st.Name == "include_file":
			d.Warn(syntax.Errorf(first.Pos, "include_file is not followed").WithHint("paste in the text that it names"))
		case st.Name == "voltage_map" && len(st.Args) == 2:
			args := unquoted(st.Args...)
			top.attributes[voltageOf+args[0]] = attribute{args[1:], first.Pos}
		case st.Value != "":
			top.attributes[st.Name] = attribute{unquoted(st.Value), first.Pos}
		default:
			top.attributes[st.Name] = attribute{unquoted(st.Args...), first.Pos}
		}
		if err := d.Stopped(); err != nil {
			return err
		}
	}
	switch {
	case s.err != nil:
		return s.err
	case len(path) > 1:
		return unclosed(path[len(path)-1].at)
	case len(root.groups) == 0:
		return syntax.Errorf(root.at, "the file holds no library").WithHint("a Liberty file is one group, library (NAME) { ... }")
	}
	for _, library := range root.groups {
		addCells(d, library)
	}
	return nil
}

func unquoted(values ...string) []string {
	for i, value := range values {
		if len(value) > 1 && value[0] == '"' && strings.IndexByte(value[1:], '"') == len(value)-2 {
			values[i] = strings.TrimSpace(value[1 : len(value)-1])
		}
	}
	return values
}

func addCells(d *design.Design, library *group) {
	types := map[string]*group{}
	for _, g := range library.groups {
		if g.kind == "type" && len(g.args) > 0 {
			types[g.args[0]] = g
		}
	}
	for _, g := range library.groups {
		if g.kind != "cell" || len(g.args) == 0 {
			continue
		}
		m := &design.Module{Name: g.args[0], At: d.Place(g.at), Leaf: true, ByName: true, Library: true}
		m.Area, _ = strconv.ParseFloat(g.get("area"), 64)
		if math.IsNaN(m.Area) || math.Abs(m.Area) > 1e30 {
			m.Area = 0
		}
		for _, special := range []string{"dont_use", "pad_cell", "always_on", "is_isolation_cell", "is_level_shifter"} {
			m.Avoid = m.Avoid || g.get(special) == "true"
		}
		m.Complete = func() *netlist.Error {
			m.Complete = nil
			return (&cell{Module: m, d: d, group: g, library: library, types: types, signals: map[string][]signal{}}).define()
		}
		d.Cells = append(d.Cells, m)
	}
}
