package verilog

import (
	"slices"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read/syntax"
)

// delaysSignals is true of the timing checks whose last two arguments are delayed copies of their first two.
func delaysSignals(word string) bool { return word == "$setuphold" || word == "$recrem" }

// connectDelayed makes each delayed net that nothing else drives an alias of its signal.
func (e *elaborator) connectDelayed() {
	if len(e.checks) == 0 || !e.hasBody || e.m.Opaque != "" || e.sketch {
		return
	}
	const firstDelayed = 7
	own := len(e.m.Gates)
	for _, check := range e.checks {
		args := argumentsOf(check)
		for i := firstDelayed; i < min(len(args), firstDelayed+2); i++ {
			e.aliasDelayed(args[i], terminalOf(args[i-firstDelayed]))
		}
	}
	driven := map[design.Net]bool{}
	for _, s := range e.m.Storage {
		driven[s.State] = true
	}
	gates := e.m.Gates
	e.m.Gates = gates[:0]
	for i, g := range gates {
		if i < own || !driven[g.Out] {
			e.m.Gates = append(e.m.Gates, g)
		}
		driven[g.Out] = true
	}
}

// aliasDelayed reads the two as an assign. If that fails the net has no driver, which is an error if it matters.
func (e *elaborator) aliasDelayed(delayed, signal []lexer.Token) {
	if len(delayed) == 0 || len(signal) == 0 {
		return
	}
	at := delayed[0].Pos
	mark := func(kind lexer.TokenType, value string) []lexer.Token {
		return []lexer.Token{{Type: kind, Value: value, Pos: at}}
	}
	e.tokens.Reset()
	for _, t := range slices.Concat(mark(syntax.Keyword, "assign"), delayed, mark(syntax.Punct, "="), signal, mark(syntax.Punct, ";")) {
		e.tokens.Add(t)
	}
	e.tokens.End(at)
	_ = e.item(&e.tokens.Tokens()[0])
}

// argumentsOf splits the tokens of a call at the commas between its outer brackets.
func argumentsOf(call []lexer.Token) (args [][]lexer.Token) {
	depth, start := 0, 0
	for i, t := range call {
		if depth == 1 && (t.Value == "," || t.Value == ")") {
			args = append(args, call[start:i])
			start = i + 1
		}
		switch t.Value {
		case "(", "[", "{":
			if depth == 0 {
				start = i + 1
			}
			depth++
		case ")", "]", "}":
			depth--
		}
	}
	return args
}

// terminalOf strips an event, such as "posedge CK &&& on", of its edge and its condition.
func terminalOf(event []lexer.Token) []lexer.Token {
	index := func(value string) int {
		return slices.IndexFunc(event, func(t lexer.Token) bool { return t.Value == value })
	}
	if condition := index("&&"); condition >= 0 {
		event = event[:condition]
	}
	switch {
	case index("posedge") == 0 || index("negedge") == 0:
		return event[1:]
	case index("edge") == 0:
		return event[index("]")+1:]
	}
	return event
}
