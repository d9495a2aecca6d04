package netlist

import (
	"fmt"
	"strconv"
)

// Position is a place in a source file. Lines and columns count from 1, and 0 means unknown.
type Position struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
}

// String returns "file:line:column", without the parts that are unknown.
func (p Position) String() string {
	s := p.File
	if p.Line > 0 {
		s += ":" + strconv.Itoa(p.Line)
		if p.Column > 0 {
			s += ":" + strconv.Itoa(p.Column)
		}
	}
	return s
}

// Error is a diagnostic about the user's input or request, as data.
type Error struct {
	Position
	Message string `json:"message"`
	Hint    string `json:"hint"`   // What to do about it; may be empty.
	Source  string `json:"source"` // The line at fault, or a window of a long one; may be empty.
	Caret   int    `json:"caret"`  // The byte offset in Source of the column.
	Limit   bool   `json:"limit"`  // Whether the input is valid but past a limit.
}

// Errorf returns an error at a position, which may be the zero Position.
func Errorf(at Position, format string, args ...any) *Error {
	return &Error{Position: at, Message: fmt.Sprintf(format, args...)}
}

// Limitf is like [Errorf] for input that is valid but past a limit.
func Limitf(at Position, format string, args ...any) *Error {
	e := Errorf(at, format, args...)
	e.Limit = true
	return e
}

// WithHint sets the hint and returns e.
func (e *Error) WithHint(format string, args ...any) *Error {
	e.Hint = fmt.Sprintf(format, args...)
	return e
}

// Error returns "file:line:column: message".
func (e *Error) Error() string {
	if at := e.Position.String(); at != "" { //nolint:staticcheck // The selector says which String is meant.
		return at + ": " + e.Message
	}
	return e.Message
}

// place is a Position in 12 bytes.
type place struct{ file, line, column int32 }

func (p place) in(files []string) Position {
	return Position{File: files[p.file], Line: int(p.line), Column: int(p.column)}
}
