package verilog

import (
	"fmt"
	"slices"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read/liberty/statetable"
	"github.com/faultline-eda/faultline/internal/read/syntax"
	"github.com/faultline-eda/faultline/netlist"
)

// udp is a user-defined primitive, tabulated over inputs that are 0 or 1.
type udp struct {
	*unit
	blank    design.Module // With ports, and no logic yet.
	inputs   []string
	rows     []row
	levels   [][2]statetable.Level // By point and state, what the rows with no edge give.
	steps    *statetable.Table     // Nil if it is combinational.
	conflict *netlist.Error
	variants map[string]*design.Module
}

// checkInPrimitive refuses what only a module may hold.
func (e *elaborator) checkInPrimitive(first *lexer.Token) *netlist.Error {
	if !e.m.Table || isDirection(first.Value) || first.Value == "reg" || first.Value == "initial" {
		return nil
	}
	return syntax.Unexpected(first).WithHint("a primitive holds only its ports, a reg, an initial value and a table")
}

// finishPrimitive gives a user-defined primitive the logic of its table.
func (e *elaborator) finishPrimitive() *netlist.Error {
	m := e.m
	if e.sketch || m.Opaque != "" {
		return nil
	}
	u := &udp{unit: e.unit, blank: *m, variants: map[string]*design.Module{}}
	for i, p := range m.Ports {
		if len(p.Bits) != 1 || p.Dir == design.InOut || (p.Dir == design.Out) != (i == 0) {
			return e.d.Errorf(p.At, "port %q does not fit a primitive", p.Name).WithHint("its ports are one output and then inputs, each of one bit")
		}
		if i > 0 {
			u.inputs = append(u.inputs, p.Name)
		}
	}
	if len(u.inputs) == 0 || len(e.table) == 0 || len(m.Gates) > 0 {
		return e.d.Errorf(m.At, "primitive %q needs inputs and a table, and no other logic", m.Name).WithHint("put its rows between table and endtable")
	}
	most := design.MaxTable
	if e.hasReg {
		most = statetable.MaxInputs
	}
	if len(u.inputs) > most {
		m.Opaque = fmt.Sprintf("is a primitive of more than %d inputs", most)
		return nil
	}
	var err *netlist.Error
	u.rows, err = parseRows(e.table, len(u.inputs), e.hasReg)
	if err != nil {
		return err
	}
	if !u.afford(len(u.rows), e.hasReg) {
		m.Opaque = tooMuchWork
		return nil
	}
	u.tabulate(e.hasReg)
	if u.conflict != nil {
		return u.conflict
	}
	*m = *u.tied(slices.Repeat([]design.Net{netlist.None}, len(m.Ports)))
	m.Tied = u.tied
	e.warnings = m.Warnings
	return nil
}

const tooMuchWork = "is one of too many primitives with large tables"

// afford pays for so many passes over the table.
func (u *udp) afford(passes int, sequential bool) bool {
	cost := int64(passes) << len(u.inputs)
	if sequential {
		cost *= int64(len(u.inputs))
	}
	if cost > u.tableWork {
		return false
	}
	u.tableWork -= cost
	return true
}

// tabulate follows IEEE 1364: a row with no edge outranks one that has, and what no row covers is x.
func (u *udp) tabulate(sequential bool) {
	u.levels = make([][2]statetable.Level, 1<<len(u.inputs))
	covered := make([][2]bool, len(u.levels))
	for point := range u.levels {
		for state := statetable.Low; state <= statetable.High; state++ {
			u.levels[point][state], covered[point][state] = u.lookUp(statetable.Step{Point: uint(point), Changed: -1, State: state})
		}
	}
	if !sequential {
		return
	}
	u.steps = statetable.New(u.inputs, func(s statetable.Step) statetable.Level {
		if covered[s.Point][s.State] {
			return u.levels[s.Point][s.State]
		}
		next, _ := u.lookUp(s)
		return next
	})
}

// lookUp returns what the rows that match a step give, and whether there are any. Those that give x yield to the others.
func (u *udp) lookUp(s statetable.Step) (next statetable.Level, found bool) {
	next = statetable.Unknown
	var first *row
	for i := range u.rows {
		r := &u.rows[i]
		if !r.matches(s, len(u.inputs)) {
			continue
		}
		found = true
		switch result := r.result(s.State); {
		case result == statetable.Unknown:
		case first == nil:
			first, next = r, result
		case result != next && u.conflict == nil:
			u.conflict = syntax.Errorf(r.at, "this row contradicts that on line %d, for %s", first.at.Line, statetable.Spell(u.inputs, s.Point)).
				WithHint("correct one of them")
		}
	}
	return next, found
}

// tied implements [design.Module.Tied].
func (u *udp) tied(constants []design.Net) *design.Module {
	key := fmt.Sprint(constants)
	if u.variants[key] != nil {
		return u.variants[key]
	}
	m := new(u.blank)
	m.Names, m.Generated, m.Ports = slices.Clip(m.Names), slices.Clip(m.Generated), slices.Clone(m.Ports)
	u.variants[key] = m
	if !u.afford(8*len(u.inputs), u.steps != nil) {
		m.Opaque = tooMuchWork
		return m
	}
	if err := newMeaning(u, m, constants[1:]).build(); err != nil {
		m.Opaque, m.Warnings = fmt.Sprintf("is a primitive whose table %v", err), nil
	}
	return m
}
