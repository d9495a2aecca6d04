// Package syntax runs participle grammars on one statement at a time, since participle holds every
// token of its input, and turns its errors into located diagnostics.
package syntax

import (
	"errors"
	"io"
	"strconv"
	"strings"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/faultline-eda/faultline/netlist"
)

// The types of token. Each format's scanner uses those that it needs.
const (
	Word lexer.TokenType = iota + 1
	Keyword
	Number
	String
	Punct
	Block // Text that is taken whole, such as the rows of a cover.
)

// symbols names the token types for grammars. Scanners fill a [Statement], so it never lexes.
type symbols struct{}

func (symbols) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF": lexer.EOF, "Word": Word, "Keyword": Keyword, "Number": Number, "String": String, "Punct": Punct, "Block": Block,
	}
}

func (symbols) Lex(string, io.Reader) (lexer.Lexer, error) { return nil, errors.ErrUnsupported }

// Grammar parses statements into a G.
type Grammar[G any] struct {
	parser func() *participle.Parser[G]
}

// NewGrammar returns a grammar that is built when first used, to keep start-up short.
func NewGrammar[G any]() Grammar[G] {
	return Grammar[G]{sync.OnceValue(func() *participle.Parser[G] {
		// With no lookahead, an error is reported at the token that causes it.
		return participle.MustBuild[G](participle.Lexer(symbols{}), participle.UseLookahead(0))
	})}
}

// Parse parses a whole statement. The result may point into s.
func (g Grammar[G]) Parse(s *Statement) (*G, *netlist.Error) {
	result, err := g.parser().ParseFromLexer(s.Lexer())
	if err != nil {
		return nil, s.reword(err)
	}
	return result, nil
}

func (s *Statement) reword(err error) *netlist.Error {
	if own, ok := errors.AsType[*netlist.Error](err); ok {
		return own
	}
	if unexpected, ok := errors.AsType[*participle.UnexpectedTokenError](err); ok {
		return Unexpected(&unexpected.Unexpected)
	}
	if strings.Contains(err.Error(), "too many iterations") {
		return netlist.Limitf(At(s.tokens[0].Pos), "this statement lists more than %d items", participle.MaxIterations-1).
			WithHint("split it into several statements")
	}
	if located, ok := errors.AsType[participle.Error](err); ok {
		for i := range s.Tokens() {
			if s.tokens[i].Pos == located.Position() {
				return Unexpected(&s.tokens[i])
			}
		}
	}
	return Unexpected(&s.tokens[s.size])
}

// Unexpected reports a token that cannot stand where it does.
func Unexpected(t *lexer.Token) *netlist.Error {
	if t.EOF() {
		return Errorf(t.Pos, "the statement ends too soon")
	}
	return Errorf(t.Pos, "unexpected %s", Quote(t.Value))
}

// At converts a position.
func At(pos lexer.Position) netlist.Position {
	return netlist.Position{File: pos.Filename, Line: pos.Line, Column: pos.Column}
}

// Errorf returns an error at a token's position.
func Errorf(pos lexer.Position, format string, args ...any) *netlist.Error {
	return netlist.Errorf(At(pos), format, args...)
}

// Quote quotes the user's text for a message, and shortens it if it is long.
func Quote(text string) string {
	const longest = 200
	if len(text) > longest {
		text = text[:longest] + "..."
	}
	return strconv.Quote(text)
}

// Words is a run of Word tokens, which may be empty. Unlike a repetition in a grammar, it may be of any length.
type Words []lexer.Token

// Parse implements [participle.Parseable].
func (w *Words) Parse(lex *lexer.PeekingLexer) error {
	start := lex.RawCursor()
	for lex.Peek().Type == Word {
		lex.Next()
	}
	*w = lex.Range(start, lex.RawCursor())
	return nil
}

// List is [Words] as a field of a grammar.
type List struct{ Words }
