package twolevel

import (
	"bufio"
	"fmt"
	"io"
	"strings"
)

// PLA is the head of a file in Espresso's format.
type PLA struct {
	Inputs, Outputs []string // Each is already one word.
	Exclusive       bool     // The type is esop.
	CountFirst      bool     // .p comes before .type.
}

// Write prints the file. It asks for one row at a time: a cube, and a mark for each output.
func (p PLA) Write(w io.Writer, rows int, row func(i int) (cube string, marks []byte)) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, ".i %d\n.o %d\n", len(p.Inputs), len(p.Outputs))
	if len(p.Inputs) > 0 {
		fmt.Fprintln(out, ".ilb", strings.Join(p.Inputs, " "))
	}
	if len(p.Outputs) > 0 {
		fmt.Fprintln(out, ".ob", strings.Join(p.Outputs, " "))
	}
	switch {
	case !p.Exclusive:
		fmt.Fprintf(out, ".p %d\n", rows)
	case p.CountFirst:
		fmt.Fprintf(out, ".p %d\n.type esop\n", rows)
	default:
		fmt.Fprintf(out, ".type esop\n.p %d\n", rows)
	}
	for i := range rows {
		cube, marks := row(i)
		fmt.Fprintf(out, "%s %s\n", cube, marks)
	}
	fmt.Fprintln(out, ".e")
	return out.Flush()
}
