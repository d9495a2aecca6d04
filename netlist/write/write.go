// Package write prints a netlist as BLIF, Verilog, ISCAS .bench, Espresso PLA or Graphviz.
//
// Reading a written file gives the same gates and names, as far as its format allows. A byte that a
// format cannot have in a name is written as in a URL: "a b" becomes "a%20b".
package write

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// printer writes text. Its Flush reports the first error.
type printer struct{ *bufio.Writer }

func newPrinter(w io.Writer) printer { return printer{bufio.NewWriterSize(w, 1<<15)} }

func (p printer) print(parts ...string) {
	for _, part := range parts {
		_, _ = p.WriteString(part)
	}
}

// list prints items with a separator between them, and with wrap in its place where the line grows long.
func (p printer) list(items []string, separator, wrap string) {
	const width = 100
	column := 0
	for i, item := range items {
		switch {
		case i == 0:
		case column+len(item) > width:
			p.print(wrap)
			column = 0
		default:
			p.print(separator)
		}
		p.print(item)
		column += len(item) + len(separator)
	}
}

// encode returns name with each byte that is white space, a control or banned as "%XX". Different
// names stay different, since a '%' that would look like such a code is encoded too.
func encode(name string, banned func(name string, i int) bool) string {
	if name == "" {
		return "%%0"
	}
	var out []byte
	for i := range len(name) {
		b := name[i]
		if b <= ' ' || b == 0x7f || strings.HasPrefix(name[i:], "\u00a0") || banned(name, i) || b == '%' && (name[i:] == "%%0" || isCode(name[i+1:])) {
			if out == nil {
				out = []byte(name[:i])
			}
			out = fmt.Appendf(out, "%%%02X", b)
		} else if out != nil {
			out = append(out, b)
		}
	}
	if out == nil {
		return name
	}
	return string(out)
}

func isCode(text string) bool {
	return len(text) >= 2 && strings.Trim(text[:2], "0123456789ABCDEF") == ""
}

// nameSet hands out names that are not yet in use.
type nameSet map[string]int

// take marks a name as used, and reports whether it was free.
func (s nameSet) take(name string) bool {
	_, used := s[name]
	if !used {
		s[name] = 0
	}
	return !used
}

// fresh returns name or, if that is in use, name with "$1", "$2" and so on.
func (s nameSet) fresh(name string) string {
	candidate := name
	for !s.take(candidate) {
		s[name]++
		candidate = name + "$" + strconv.Itoa(s[name])
	}
	return candidate
}
