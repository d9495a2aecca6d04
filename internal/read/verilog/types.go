package verilog

import (
	"slices"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/faultline-eda/faultline/internal/read/syntax"
)

// isDataType is true of SystemVerilog's words for a type, which older netlists may use as names.
func isDataType(t lexer.Token) bool {
	return t.Value == "logic" || t.Value == "bit" || t.Value == "var" || t.Value == "int"
}

// respellTypes puts Verilog's words in the place of SystemVerilog's types, where those cannot be names.
func (s *splitter) respellTypes() {
	if !slices.ContainsFunc(s.tokens.Tokens(), isDataType) {
		return
	}
	tokens := slices.Clone(s.tokens.Tokens())
	s.tokens.Reset()
	before := ""
	for i, t := range tokens {
		if isDataType(t) && i+2 < len(tokens) {
			after := tokens[i+1]
			isType := after.Type == syntax.Word || after.Value == "[" || after.Value == "signed"
			isParameter := before == "parameter" || before == "localparam"
			switch {
			case !isType:
			case t.Value == "int":
				if isParameter {
					t.Type, t.Value = syntax.Keyword, "integer"
				}
			case isParameter && after.Value == "[" || isNetType(before) && (after.Value != "[" || afterRange(tokens[i:]).Type == syntax.Word):
				continue
			case i == 0 && (after.Value == "[" || !isInstance(tokens)) || isDirection(before):
				t.Type, t.Value = syntax.Keyword, "wire"
			}
		}
		s.tokens.Add(t)
		before = t.Value
	}
}

// afterRange returns the token after the first range, by which "wire logic [1:0] a" differs from an array that is called logic.
func afterRange(tokens []lexer.Token) lexer.Token {
	end := slices.IndexFunc(tokens, func(t lexer.Token) bool { return t.Value == "]" })
	if end < 0 || end+1 == len(tokens) {
		return lexer.Token{}
	}
	return tokens[end+1]
}

// isInstance reports whether a statement's first two words are followed by connections.
func isInstance(tokens []lexer.Token) bool {
	return tokens[2].Value == "(" || tokens[2].Value == "[" && afterRange(tokens).Value == "("
}

// isTimeUnit is true of SystemVerilog's "timeunit 1ns;" and "timeprecision 1ps;".
func isTimeUnit(tokens []lexer.Token) bool {
	return len(tokens) > 1 && tokens[1].Type == syntax.Number && (tokens[0].Value == "timeunit" || tokens[0].Value == "timeprecision")
}
