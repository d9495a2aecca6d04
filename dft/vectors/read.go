package vectors

import (
	"io"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/text/textfile"
	"github.com/faultline-eda/faultline/netlist"
)

// Read reads the vectors of a .vec, .test or .csv file for the design n, and puts the columns in n's order.
// The file's name picks the format, or else its content does. Every error is a [*netlist.Error].
//
// Columns are matched by name or, if the file names none, taken in n's order. Every input that has a
// path to an output needs one. An output that has none is not compared, unless all responses are left out.
func Read(r io.Reader, name string, n *netlist.Netlist) (*Set, error) {
	format, _ := FormatOf(strings.TrimSuffix(strings.ToLower(name), ".gz"))
	if format == STIL || format == Verilog {
		return nil, netlist.Errorf(netlist.Position{File: name}, "%s files are written, but not read", format).
			WithHint("give the vectors as .vec, .test or .csv")
	}
	text, err := textfile.Read(r, name)
	if err != nil {
		return nil, err
	}
	t := newTable(name, n)
	read := t.readLines
	if format == CSV || format == "" && hasSeparators(text) {
		read = t.readCSV
	}
	if err := read(text); err != nil {
		return nil, textfile.Quote(err, text)
	}
	t.finish()
	textfile.QuoteAll(t.set.Warnings, map[string]string{name: text})
	return t.set, nil
}

// token is a word or a cell, and where it starts.
type token struct {
	text         string
	line, column int
}

// table gathers the rows of a file in the design's order.
type table struct {
	file            string
	n               *netlist.Netlist
	set             *Set
	inputs, outputs side
	freeBits        int
	firstFree       token
	anyIgnored      bool
}

// side is the inputs or the outputs of a table.
type side struct {
	columns         *columns
	values, unknown []bool // The row being read.
}

func newTable(file string, n *netlist.Netlist) *table {
	t := &table{file: file, n: n, set: &Set{Inputs: n.InputNames(), Outputs: n.OutputNames()}}
	width, outputs := n.NumInputs(), len(n.Outputs())
	t.set.Stimuli, t.set.Free = sim.NewVectors(width), sim.NewVectors(width)
	t.set.Responses, t.set.Ignore = sim.NewVectors(outputs), sim.NewVectors(outputs)
	t.inputs = side{newColumns(t.set.Inputs), make([]bool, width), make([]bool, width)}
	t.outputs = side{newColumns(t.set.Outputs), make([]bool, outputs), slices.Repeat([]bool{true}, outputs)}
	t.acceptStateAliases()
	return t
}

func (t *table) at(where token) netlist.Position {
	return netlist.Position{File: t.file, Line: where.line, Column: where.column}
}

func (t *table) warn(where token, format string, args ...any) {
	t.set.Warnings = append(t.set.Warnings, netlist.Errorf(t.at(where), format, args...))
}

// isValue reports whether a character is 0, 1 or a way to write X.
func isValue(c byte) bool { return c == '0' || c == '1' || c == 'x' || c == 'X' || c == '-' }

// put sets a value of the row being read. A signal of -1 is a column that the design lacks.
func (t *table) put(s *side, signal int, value byte, where token) {
	if signal < 0 {
		return
	}
	s.values[signal], s.unknown[signal] = value == '1', value != '0' && value != '1'
	if s.unknown[signal] && s == &t.inputs {
		if t.freeBits++; t.freeBits == 1 {
			t.firstFree = where
		}
	}
}

func (t *table) endRow(line int, hasResponse bool) {
	t.set.Lines = append(t.set.Lines, line)
	t.set.Stimuli.Append(t.inputs.values)
	t.set.Free.Append(t.inputs.unknown)
	if hasResponse {
		t.set.Responses.Append(t.outputs.values)
		t.set.Ignore.Append(t.outputs.unknown)
		t.anyIgnored = t.anyIgnored || slices.Contains(t.outputs.unknown, true)
	}
}

func (t *table) finish() {
	s := t.set
	if s.Stimuli.Len() == 0 {
		t.warn(token{}, "the file holds no vectors")
	}
	if s.Responses.Len() < s.Stimuli.Len() {
		s.Responses = nil
	} else if missing := t.outputs.columns.missing(nil); len(missing) > 0 && s.Responses.Len() > 0 {
		t.warn(token{}, "outputs with no column are not compared: %s", listed(missing))
	}
	if !t.anyIgnored {
		s.Ignore = nil
	}
	if t.freeBits == 0 {
		s.Free = nil
	} else {
		t.warn(t.firstFree, "X inputs are taken as 0 (%d in all)", t.freeBits)
	}
}

// checkHeader follows the matching of names. strangers are those that matched nothing.
func (t *table) checkHeader(where token, strangers []token) *netlist.Error {
	names := make([]string, len(strangers))
	for i, stranger := range strangers {
		names[i] = stranger.text
	}
	if missing := t.inputs.columns.missing(t.neededInputs()); len(missing) > 0 {
		err := netlist.Errorf(t.at(where), "inputs of %s have no column: %s", t.n.Name(), listed(missing))
		if len(names) > 0 {
			return err.WithHint("the design has nothing called %s; is the file for another design? Each bit of a bus is a column", listed(names))
		}
		return err.WithHint("add them, or make them constants with --hold")
	}
	if len(names) > 0 {
		t.warn(strangers[0], "columns that %s has no port for are left out: %s", t.n.Name(), listed(names))
	}
	return nil
}

// neededInputs marks the nets that have a path to an output, which a clock has not.
func (t *table) neededInputs() []bool {
	roots := make([]netlist.Net, len(t.n.Outputs()))
	for i, o := range t.n.Outputs() {
		roots[i] = o.Net
	}
	return t.n.Cone(roots...)
}

func (t *table) empty() *netlist.Error {
	return netlist.Errorf(t.at(token{}), "the file is empty").
		WithHint("write a line for each vector, with a 0 or 1 for each of the %d inputs", t.n.NumInputs())
}
