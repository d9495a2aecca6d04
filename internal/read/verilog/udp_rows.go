package verilog

import (
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/faultline-eda/faultline/internal/read/liberty/statetable"
	"github.com/faultline-eda/faultline/internal/read/syntax"
	"github.com/faultline-eda/faultline/netlist"
)

// row is what a row of a primitive's table says of inputs that are 0 or 1.
type row struct {
	at        lexer.Position
	low, high uint   // The inputs that may be 0, and those that may be 1; for an edge, after it.
	edge      int    // The input that must have changed, or -1.
	states    string // The states to which it applies, as digits.
	next      byte   // 0, 1, x or -.
}

// levelDigits and edgeDigits spell out the symbols, without their x.
var (
	levelDigits = map[byte]string{'0': "0", '1': "1", 'x': "", '?': "01", 'b': "01"}
	edgeDigits  = map[byte]string{'r': "1", 'p': "1", 'f': "0", 'n': "0", '*': "01"}
)

// parseRows reads the tokens of a table. Its symbols are single characters, whatever tokens they fall into.
func parseRows(tokens []lexer.Token, inputs int, sequential bool) (rows []row, err *netlist.Error) {
	for len(tokens) > 0 {
		var text strings.Builder
		at := tokens[0].Pos
		for len(tokens) > 0 && tokens[0].Value != ";" {
			text.WriteString(tokens[0].Value)
			tokens = tokens[1:]
		}
		r, problem := parseRow(strings.ToLower(text.String()), inputs, sequential)
		if problem == "" && len(tokens) == 0 {
			problem = "has no ;"
		}
		if problem != "" {
			return nil, syntax.Errorf(at, "this row of the table %s", problem).
				WithHint("a row is INPUTS : OUTPUT; or, if the output is a reg, INPUTS : STATE : NEXT; with one symbol for each input")
		}
		r.at = at
		rows = append(rows, r)
		tokens = tokens[1:]
	}
	return rows, nil
}

func parseRow(text string, inputs int, sequential bool) (r row, problem string) {
	fields := strings.Split(text, ":")
	outputs := "01x"
	switch {
	case sequential:
		outputs += "-"
	case len(fields) == 2:
		fields = []string{fields[0], "?", fields[1]}
	default:
		fields = nil
	}
	if len(fields) != 3 || len(fields[1]) != 1 || len(fields[2]) != 1 {
		return r, "has the wrong fields"
	}
	states, known := levelDigits[fields[1][0]]
	if !known || !strings.Contains(outputs, fields[2]) {
		return r, "has a state or an output that is not allowed"
	}
	r = row{edge: -1, states: states, next: fields[2][0]}
	column := 0
	for rest := fields[0]; rest != ""; column++ {
		digits, isEdge, size := parseSymbol(rest)
		switch {
		case size == 0:
			return r, "has an unknown symbol at " + syntax.Quote(rest)
		case isEdge && !sequential:
			return r, "has an edge, but the output is no reg"
		case isEdge && r.edge >= 0:
			return r, "has two edges"
		case isEdge:
			r.edge = column
		}
		if strings.Contains(digits, "0") {
			r.low |= 1 << column
		}
		if strings.Contains(digits, "1") {
			r.high |= 1 << column
		}
		rest = rest[size:]
	}
	if column != inputs {
		return r, "has the wrong number of inputs"
	}
	return r, ""
}

// parseSymbol returns the levels that the first symbol of a text allows, and its size, which is 0 if it is none.
func parseSymbol(text string) (digits string, isEdge bool, size int) {
	if digits, ok := levelDigits[text[0]]; ok {
		return digits, false, 1
	}
	if digits, ok := edgeDigits[text[0]]; ok {
		return digits, true, 1
	}
	if len(text) < len("(01)") || text[0] != '(' || text[3] != ')' {
		return "", false, 0
	}
	from, fromKnown := levelDigits[text[1]]
	to, toKnown := levelDigits[text[2]]
	if !fromKnown || !toKnown {
		return "", false, 0
	}
	for _, change := range [...]string{"01", "10"} {
		if strings.Contains(from, change[:1]) && strings.Contains(to, change[1:]) {
			digits += change[1:]
		}
	}
	return digits, true, len("(01)")
}

func (r *row) matches(s statetable.Step, inputs int) bool {
	allowed := s.Point&r.high | ^s.Point&r.low
	return r.edge == s.Changed && allowed == 1<<inputs-1 && strings.IndexByte(r.states, "01"[s.State]) >= 0
}

func (r *row) result(state statetable.Level) statetable.Level {
	if r.next == '-' {
		return state
	}
	return statetable.Level(strings.IndexByte("01x", r.next))
}
