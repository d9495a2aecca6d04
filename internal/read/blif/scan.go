package blif

import (
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/faultline-eda/faultline/internal/read/syntax"
)

// scanner cuts a file into statements.
type scanner struct {
	syntax.Cursor
	statement syntax.Statement
}

// next reads a statement, and reports whether there was one.
func (s *scanner) next() bool {
	s.statement.Reset()
	for s.SkipEmptyLines(); !s.MoreWords(); s.SkipEmptyLines() {
		if s.Done() {
			return false
		}
	}
	kind := syntax.Word
	if s.Peek() == '.' {
		kind = syntax.Keyword
	}
	first := s.Word(kind)
	s.statement.Add(first)
	for s.MoreWords() {
		if s.Peek() == '"' && (first.Value == ".attr" || first.Value == ".param") && syntax.Quoted(s.Rest()) > 0 {
			size := syntax.Quoted(s.Rest())
			s.statement.Add(lexer.Token{Type: syntax.String, Value: s.Rest()[:size], Pos: s.Pos()})
			s.Skip(size)
			continue
		}
		s.statement.Add(s.Word(syntax.Word))
	}
	if first.Value == ".names" {
		s.statement.Add(s.rows())
	}
	s.statement.End(s.Pos())
	return true
}

// rows takes all up to the next directive as one token.
func (s *scanner) rows() lexer.Token {
	s.SkipEmptyLines()
	start, end := s.Pos(), s.Offset
	for !s.Done() && s.Peek() != '.' {
		s.SkipToLineEnd()
		end = s.Offset
		s.SkipEmptyLines()
	}
	return lexer.Token{Type: syntax.Block, Value: strings.TrimSuffix(s.Text[start.Offset:end], "\r"), Pos: start}
}
