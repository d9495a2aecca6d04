package api

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"iter"
	"slices"
)

// WriteJSON prints a result as --json does: one field a line, and one line for each object in a list.
func WriteJSON(w io.Writer, r Result) error {
	out := bufio.NewWriterSize(w, 1<<16)
	rest, lists := withoutLists(r)
	var frame bytes.Buffer
	if err := encode(&layout{w: &frame}, rest); err != nil {
		return err
	}
	text := frame.Bytes()
	for _, l := range lists {
		if l.rows == nil { // It stays null.
			continue
		}
		start := "\n  \"" + l.key + "\": ["
		end := bytes.Index(text, []byte(start)) + len(start)
		_, _ = out.Write(text[:end]) // The writer keeps its first error for later calls.
		text = text[end:]
		if err := l.write(out); err != nil {
			return err
		}
	}
	_, _ = out.Write(text)
	return out.Flush()
}

// rows is some objects in compact JSON. Each lasts until the next.
type rows = iter.Seq2[[]byte, error]

// list is a field that is written an object at a time, since the encoder would hold the text of them all.
type list struct {
	key  string
	rows rows
}

func (l list) write(w *bufio.Writer) error {
	before, end := "\n    ", ""
	for row, err := range l.rows {
		if err != nil {
			return err
		}
		_, _ = w.WriteString(before)
		if _, err := w.Write(row); err != nil {
			return err
		}
		before, end = ",\n    ", "\n  "
	}
	_, err := w.WriteString(end)
	return err
}

// withoutLists returns a copy of a result whose long lists are empty, and those lists.
func withoutLists(r Result) (rest any, lists []list) {
	switch r := r.(type) {
	case *SyndromeResult:
		head := *r
		return &head, []list{take("outputs", &head.Outputs, nil, encoded), take("faults", &head.Faults, r.Listing, syndromeRows)}
	case *ATPGResult:
		head := *r
		return &head, []list{take("faults", &head.Faults, r.Listing, gradedRows)}
	case *FaultsimResult:
		head := *r
		return &head, []list{take("faults", &head.Faults, r.Listing, gradedRows)}
	case *ScanResult:
		head := *r
		return &head, []list{take("faults", &head.Faults, r.Listing, gradedRows)}
	case *SelfTestResult:
		head := *r
		return &head, []list{take("faults", &head.Faults, r.Listing, gradedRows)}
	case *DiagnoseResult:
		head := *r
		return &head, []list{take("matches", &head.Matches, nil, encoded)}
	case *SignatureResult:
		head := *r
		return &head, []list{take("equivalent", &head.Equivalent, nil, encoded), take("dictionary", &head.Dictionary, nil, encoded)}
	case *SpectrumResult:
		head := *r
		return &head, []list{take("outputs", &head.Outputs, nil, encoded)}
	}
	return r, nil
}

// take empties a field, and returns its items, or those of the listing that stands in for it.
func take[T any](key string, field *[]T, listing Listing[T], format func(iter.Seq[T]) rows) list {
	items := slices.Values(*field)
	if listing != nil {
		items = listing("")
	} else if *field == nil {
		return list{}
	}
	*field = []T{}
	return list{key, format(items)}
}

func encoded[T any](items iter.Seq[T]) rows {
	return func(yield func([]byte, error) bool) {
		var text bytes.Buffer
		for item := range items {
			text.Reset()
			err := encode(&text, &item)
			if !yield(bytes.TrimSpace(text.Bytes()), err) {
				return
			}
		}
	}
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
