package blif

import (
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser/internal/syntax"
)

// readCover reads the rows of a gate that has so many pins and drives the named net.
func readCover(rows *lexer.Token, pins int, net string) (*netlist.Cover, *netlist.Error) {
	s := syntax.NewCursor(rows.Pos.Filename, rows.Value)
	fail := func(at lexer.Position, format string, args ...any) *netlist.Error {
		if at.Line == 1 {
			at.Column += rows.Pos.Column - 1
		}
		at.Line += rows.Pos.Line - 1
		return syntax.Errorf(at, format, args...)
	}
	cover := &netlist.Cover{}
	var fields []string
	for s.SkipEmptyLines(); !s.Done(); s.SkipEmptyLines() {
		start := s.Pos()
		var last lexer.Token
		for fields = fields[:0]; s.MoreWords(); fields = append(fields, last.Value) {
			last = s.Word(syntax.Word)
			for i := range len(last.Value) {
				if b := last.Value[i]; b != '0' && b != '1' && b != '-' {
					last.Pos.Column += i
					return nil, fail(last.Pos, "unexpected %s in the cover of %q", syntax.Quote(last.Value[i:]), net).
						WithHint("a row holds 0, 1 or - for each input, a space, and 0 or 1; a directive starts with a dot")
				}
			}
		}
		if len(fields) == 0 {
			continue
		}
		row, offSet := strings.Join(fields[:len(fields)-1], ""), last.Value == "0"
		switch {
		case last.Value != "0" && last.Value != "1":
			return nil, fail(last.Pos, "a row of %q does not end in an output value", net).WithHint("end it with a space and 0 or 1")
		case len(row) != pins:
			return nil, fail(start, "a row of %q has %d input columns, but its .names has %d inputs", net, len(row), pins).
				WithHint("give 0, 1 or - for each input, then a space and the output value")
		case len(cover.Rows) > 0 && offSet != cover.OffSet:
			return nil, fail(last.Pos, "the cover of %q mixes rows that end in 1 with rows that end in 0", net).
				WithHint("list either where the net is 1 or where it is 0")
		}
		cover.Rows, cover.OffSet = append(cover.Rows, row), offSet
	}
	return cover, nil
}
