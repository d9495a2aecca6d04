package tester

import (
	"fmt"
	"strings"

	"github.com/faultline-eda/faultline/internal/text/textfile"
	"github.com/faultline-eda/faultline/netlist"
)

type tokenKind uint8

const (
	endOfText tokenKind = iota
	word                // A keyword, a plain name, a number or data.
	quoted              // Its text is without the quotes.
	mark                // One character of punctuation.
)

type token struct {
	kind   tokenKind
	text   string
	offset int
}

func (t token) String() string {
	if t.kind == endOfText {
		return "the end of the file"
	}
	return fmt.Sprintf("%.60q", t.text)
}

// stilLexer splits STIL into tokens, without comments and annotations. After the first error, it gives only endOfText.
type stilLexer struct {
	file, text        string
	offset            int // After next.
	next              token
	counted, newlines int // How far lines have been counted, and how many ended by then.
	err               *netlist.Error
}

func newSTILLexer(file, text string) *stilLexer {
	l := &stilLexer{file: file, text: strings.TrimPrefix(text, "\ufeff")}
	l.take()
	return l
}

// fail places an error at a token, and keeps it if it is the first.
func (l *stilLexer) fail(at token, err *netlist.Error) {
	if l.err != nil {
		return
	}
	before := l.text[:at.offset]
	err.Position = netlist.Position{File: l.file, Line: 1 + strings.Count(before, "\n"), Column: len(before) - strings.LastIndexByte(before, '\n')}
	l.err, l.next = textfile.Quote(err, l.text), token{}
}

// lineOf returns the line of a token, which must not come before the last one that was asked for.
func (l *stilLexer) lineOf(t token) int {
	if t.offset > l.counted {
		l.newlines += strings.Count(l.text[l.counted:t.offset], "\n")
		l.counted = t.offset
	}
	return l.newlines + 1
}

func (l *stilLexer) failf(at token, format string, args ...any) {
	l.fail(at, netlist.Errorf(netlist.Position{}, format, args...))
}

func (l *stilLexer) take() token {
	taken := l.next
	if l.err == nil {
		l.next = l.scan()
	}
	return taken
}

func (l *stilLexer) scan() token {
	l.skipBlank()
	start, rest := l.offset, l.text[l.offset:]
	switch {
	case l.err != nil || rest == "":
		return token{offset: start}
	case rest[0] == '"':
		end := strings.IndexAny(rest[1:], "\"\n") + 1
		if end == 0 || rest[end] != '"' {
			l.failf(token{offset: start}, "this name has no closing quote")
			return token{}
		}
		l.offset += end + 1
		return token{quoted, rest[1:end], start}
	case !inWord(rest[0]):
		l.offset++
		return token{mark, rest[:1], start}
	}
	for l.offset < len(l.text) && inWord(l.text[l.offset]) {
		l.offset++
	}
	return token{word, l.text[start:l.offset], start}
}

const space = " \t\r\n\f\v\u00a0"

func inWord(b byte) bool {
	return 'a' <= b|0x20 && b|0x20 <= 'z' || '0' <= b && b <= '9' || strings.IndexByte(`_.[]#\`, b) >= 0
}

func (l *stilLexer) skipBlank() {
	for l.err == nil {
		rest := strings.TrimLeft(l.text[l.offset:], space)
		l.offset = len(l.text) - len(rest)
		var closer string
		switch {
		case strings.HasPrefix(rest, "//"):
			closer = "\n"
		case strings.HasPrefix(rest, "/*"):
			closer = "*/"
		case strings.HasPrefix(rest, "Ann") && strings.HasPrefix(strings.TrimLeft(rest[3:], space), "{*"):
			closer = "*}"
		default:
			return
		}
		_, after, closed := strings.Cut(rest[2:], closer)
		if !closed && closer != "\n" {
			l.failf(token{offset: l.offset}, "this has no closing %s", closer)
		}
		l.offset = len(l.text) - len(after)
	}
}

// sees reports whether the next token is a keyword or a mark.
func (l *stilLexer) sees(text string) bool { return l.next.kind != quoted && l.next.text == text }

// skip takes a keyword or a mark that need not be there, and reports whether it was.
func (l *stilLexer) skip(text string) bool {
	there := l.sees(text)
	if there {
		l.take()
	}
	return there
}

func (l *stilLexer) expect(text string) {
	if !l.sees(text) {
		l.failf(l.next, "expected %q, found %v", text, l.next)
	}
	l.take()
}

// until calls item, which must take a token or fail, up to a mark, and takes that too.
func (l *stilLexer) until(closer string, item func()) {
	for l.next.kind != endOfText && !l.sees(closer) {
		item()
	}
	l.expect(closer)
}

func (l *stilLexer) block(item func()) {
	l.expect("{")
	l.until("}", item)
}

// separated calls item once, and again after each separator.
func (l *stilLexer) separated(separator string, item func()) {
	for more := true; more; more = l.skip(separator) {
		item()
	}
}

func (l *stilLexer) skipBlock() {
	l.expect("{")
	for depth := 0; l.next.kind != endOfText && (depth > 0 || !l.sees("}")); l.take() {
		if l.sees("{") {
			depth++
		} else if l.sees("}") {
			depth--
		}
	}
	l.expect("}")
}

func (l *stilLexer) name() token {
	t := l.take()
	switch {
	case t.kind != word && t.kind != quoted:
		l.failf(t, "expected a name, found %v", t)
	case t.kind == word && (strings.Contains(t.text, "..") || t.text[0] == '['):
		l.unsupported(t, "an index or a range such as %v", t)
	}
	return t
}

func (l *stilLexer) number() int {
	t := l.take()
	if t.kind != word || strings.Trim(t.text, digits) != "" {
		l.failf(t, "expected a number, found %v", t)
	}
	return count(t.text)
}

const digits = "0123456789"

func (l *stilLexer) unsupported(at token, format string, args ...any) {
	l.fail(at, netlist.Errorf(netlist.Position{}, format+" is not supported", args...).WithHint(`only flat vectors, and the serial STIL that "faultline scan" writes, are read`))
}

// stray fails at a token that starts no statement that is read in a place.
func (l *stilLexer) stray(t token, place string) {
	if t.kind == word {
		l.unsupported(t, "%v in %s", t, place)
	} else {
		l.failf(t, "expected a statement of %s, found %v", place, t)
	}
}

// keyword returns the token's text if it can be a keyword.
func (t token) keyword() string {
	if t.kind != word {
		return ""
	}
	return t.text
}
