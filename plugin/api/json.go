package api

import (
	"bufio"
	"cmp"
	"encoding/json"
	"io"
)

// WriteJSON prints a result as --json does: one field a line, and one line for each object in a list.
func WriteJSON(w io.Writer, r Result) error {
	out := bufio.NewWriterSize(w, 1<<16)
	if s, ok := r.(*SyndromeResult); ok && len(s.Faults) > 0 {
		return cmp.Or(s.stream(out), out.Flush())
	}
	return cmp.Or(encode(&layout{w: out}, r), out.Flush())
}

func encode(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// layout adds line breaks to compact JSON, so that diff and grep work on it. Its writer is a buffer.
type layout struct {
	w                 io.Writer
	depth             int
	inString, escaped bool
	inObjectList      bool
	last              byte
}

func (l *layout) Write(text []byte) (int, error) {
	done := 0
	for i, c := range text {
		if l.inString {
			l.inString, l.escaped = l.escaped || c != '"', !l.escaped && c == '\\'
			continue
		}
		if before := l.before(c); before != "" {
			_, _ = l.w.Write(text[done:i]) // The writer keeps its first error for the last call.
			_, _ = io.WriteString(l.w, before)
			done = i
		}
		l.inString, l.last = c == '"', c
	}
	n, err := l.w.Write(text[done:])
	return done + n, err
}

// before returns the white space that goes before a byte outside strings.
func (l *layout) before(c byte) string {
	depth := l.depth
	switch c {
	case '{', '[':
		l.depth++
	case '}', ']':
		l.depth--
	}
	switch {
	case depth == 1 && c == '}':
		return "\n"
	case depth == 1 && (l.last == '{' || l.last == ','):
		return "\n  "
	case depth == 1 && l.last == ':':
		return " "
	case depth == 2 && c == '{' && l.last != ':':
		l.inObjectList = true
		return "\n    "
	case depth == 2 && c == ']' && l.inObjectList:
		l.inObjectList = false
		return "\n  "
	}
	return ""
}
