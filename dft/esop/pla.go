package esop

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode"
)

// WritePLA writes the form as a ".type esop" PLA of [Form.Rows] rows. The format cannot quote a
// name, so white space and '#' in one become '_'.
func (f Form) WritePLA(w io.Writer) error {
	rows := f.cover()
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, ".i %d\n.o %d\n.ilb", len(f.Inputs), len(f.Outputs))
	for _, name := range f.Inputs {
		fmt.Fprint(out, " ", plaName(name))
	}
	fmt.Fprint(out, "\n.ob")
	for _, output := range f.Outputs {
		fmt.Fprint(out, " ", plaName(output.Name))
	}
	fmt.Fprintf(out, "\n.p %d\n.type esop\n", len(rows))
	blank := []byte(strings.Repeat("-", len(f.Inputs)) + " " + strings.Repeat("0", len(f.Outputs)) + "\n")
	line := bytes.Clone(blank)
	for _, r := range rows {
		copy(line, blank)
		for _, l := range r.literals {
			line[l.input()] = "10"[l&1]
		}
		for _, o := range r.outputs {
			line[len(f.Inputs)+1+int(o)] = '1'
		}
		_, _ = out.Write(line) // Flush reports the first error.
	}
	fmt.Fprint(out, ".e\n")
	return out.Flush()
}

func plaName(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '#' || unicode.IsSpace(r) {
			return '_'
		}
		return r
	}, name)
}
