package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/faultline-eda/faultline/netlist"
)

const maxLine = 1 << 28

// Lines gives the text of [Plain] a line at a time, and holds only the start of it.
type Lines struct {
	Head   string // The first megabyte or so, in whole lines and at least 64 of them, by which to tell the format.
	Number int    // Of the line last given.

	name     string
	unread   string // Of Head.
	scanner  *bufio.Scanner
	searched int // Bytes of the next line that are known to hold no line end.
	size     int64
	err      error
}

// NewLines starts to read a file. Any failure shows in [Lines.Err].
func NewLines(r io.Reader, name string) *Lines {
	l := &Lines{name: name}
	text, err := Stream(r)
	if err != nil {
		l.err = err
		return l
	}
	l.scanner = bufio.NewScanner(text)
	l.scanner.Buffer(make([]byte, 1<<16), maxLine)
	l.scanner.Split(l.split)
	var head strings.Builder
	for count := 0; (count < 64 || head.Len() < 1<<20) && l.scan(); count++ {
		head.Write(l.scanner.Bytes())
		head.WriteByte('\n')
	}
	l.Head = strings.TrimPrefix(head.String(), "\ufeff")
	l.unread = l.Head
	return l
}

// Next returns the next line without its end, or false after the last or a failure.
func (l *Lines) Next() (line string, ok bool) {
	switch {
	case l.unread != "" && l.err == nil:
		line, l.unread, _ = strings.Cut(l.unread, "\n")
	case l.scan():
		line = l.scanner.Text()
	default:
		return "", false
	}
	l.Number++
	return line, true
}

// Err returns why the lines ended early, or nil.
func (l *Lines) Err() *netlist.Error {
	switch {
	case l.err == nil:
		return nil
	case errors.Is(l.err, bufio.ErrTooLong):
		return netlist.Limitf(netlist.Position{File: l.name}, "a line is past the limit of %d MiB", maxLine>>20).WithHint("is this the right file?")
	}
	return Source{Name: l.name}.plainFailure(l.err)
}

func (l *Lines) scan() bool {
	if l.err != nil {
		return false
	}
	more := l.scanner.Scan()
	l.err = l.scanner.Err()
	return more && l.err == nil
}

// split cuts lines as decode does: at "\n", "\r\n", "\r\r\n" or "\r".
func (l *Lines) split(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := lineEnd(data, l.searched)
	rest := data[end:]
	switch {
	case len(data) == 0 || !atEOF && len(rest) < 3 && bytes.IndexByte(rest, '\n') < 0:
		l.searched = end
		return 0, nil, nil
	case len(rest) == 0:
		advance, line = end, bytes.TrimSuffix(bytes.TrimSuffix(data, []byte("\ufffd")), []byte("\x1a"))
	case bytes.HasPrefix(rest, []byte("\r\r\n")):
		advance, line = end+3, data[:end]
	case bytes.HasPrefix(rest, []byte("\r\n")):
		advance, line = end+2, data[:end]
	default:
		advance, line = end+1, data[:end]
	}
	l.searched, l.size = 0, l.size+int64(advance)
	switch {
	case l.size > maxSize:
		return 0, nil, errTooLarge
	case bytes.IndexByte(line, 0) >= 0:
		return 0, nil, errBinary
	}
	return advance, line, nil
}

// lineEnd returns the place of the first "\n" or "\r" from some place on, or the length. It looks a little way
// at a time, since a file may have none of one kind.
func lineEnd(data []byte, from int) int {
	for ; from < len(data); from += 256 {
		part := data[from:min(from+256, len(data))]
		// As unsigned numbers, the -1 of a missing one is the larger.
		if at := int(min(uint(bytes.IndexByte(part, '\n')), uint(bytes.IndexByte(part, '\r')))); at >= 0 {
			return from + at
		}
	}
	return len(data)
}
