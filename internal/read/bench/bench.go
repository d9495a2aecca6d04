// Package bench reads the ISCAS .bench format, with the lookup tables that ABC writes.
package bench

import (
	"math/big"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read/syntax"
	"github.com/faultline-eda/faultline/netlist"
)

var grammar = syntax.NewGrammar[statement]()

// statement is INPUT(a), y = AND(a, b), y = LUT 0x8 (a, b) or y = vdd.
type statement struct {
	Head  lexer.Token `parser:"@Word"`
	Type  lexer.Token `parser:"('=' @Word"`
	Table lexer.Token `parser:"     @Word?)?"`
	Args  arguments   `parser:"@@"`
}

// arguments is ("(" (Word ("," Word)*)? ")")?, of any length.
type arguments struct{ nets []*lexer.Token }

// Parse implements [participle.Parseable].
func (a *arguments) Parse(lex *lexer.PeekingLexer) error {
	if lex.Peek().Value != "(" {
		return nil
	}
	for lex.Next(); lex.Peek().Value != ")"; {
		if len(a.nets) > 0 {
			if comma := lex.Next(); comma.Value != "," {
				return syntax.Unexpected(comma)
			}
		}
		net := lex.Next()
		if net.Type != syntax.Word {
			return syntax.Unexpected(net)
		}
		a.nets = append(a.nets, net)
	}
	lex.Next()
	return nil
}

const forms = "the statements of a .bench file are INPUT(a), OUTPUT(y) and y = NAND(a, b)"

type reader struct {
	*design.Scope
	d *design.Design
}

// Read adds a file to d, as a module called stem.
func Read(d *design.Design, file, text, stem string) *netlist.Error {
	c := syntax.NewCursor(file, text)
	r := reader{design.NewScope(stem, d.Place(c.Pos())), d}
	var tokens syntax.Statement
	var spare statement
	for c.SkipEmptyLines(); !c.Done(); c.SkipEmptyLines() {
		scan(&c, &tokens)
		s, err := parse(&tokens, &spare)
		if err != nil {
			return err.WithHint(forms)
		}
		if s.Type.Value == "" {
			err = r.declare(s)
		} else {
			err = r.define(s)
		}
		if err != nil {
			return err
		}
		if err := d.Stopped(); err != nil {
			return err
		}
	}
	if len(r.Names) > 0 {
		d.Modules = append(d.Modules, r.Module)
	}
	return nil
}

// parse takes a plain gate straight into spare, since the grammar would be most of the time of reading.
func parse(tokens *syntax.Statement, spare *statement) (*statement, *netlist.Error) {
	t := tokens.Tokens()
	if len(t) < 6 || t[0].Type != syntax.Word || t[1].Value != "=" || t[2].Type != syntax.Word || t[3].Value != "(" {
		return grammar.Parse(tokens)
	}
	*spare = statement{Head: t[0], Type: t[2], Args: arguments{spare.Args.nets[:0]}}
	for i := 4; i+1 < len(t) && t[i].Type == syntax.Word; i += 2 {
		spare.Args.nets = append(spare.Args.nets, &t[i])
		if i+2 == len(t) && t[i+1].Value == ")" {
			return spare, nil
		}
		if t[i+1].Value != "," {
			break
		}
	}
	return grammar.Parse(tokens)
}

// scan reads one statement, which runs over a line end only next to a comma or inside the edge of its brackets.
func scan(c *syntax.Cursor, s *syntax.Statement) {
	s.Reset()
	for last := ""; last != ")"; {
		if c.AtLineEnd() {
			ahead := *c
			ahead.SkipEmptyLines()
			if ahead.Done() || last != "," && last != "(" && ahead.Peek() != ',' && ahead.Peek() != ')' {
				break
			}
			*c = ahead
		}
		rest, size := c.Rest(), 0
		for size < len(rest) && !syntax.IsSpace(rest[size]) && strings.IndexByte("(),=#", rest[size]) < 0 {
			size++
		}
		kind := syntax.Word
		if size == 0 {
			kind, size = syntax.Punct, 1
		}
		t := c.Take(kind, size)
		s.Add(t)
		last = t.Value
	}
	s.End(c.Pos())
}

func (r reader) declare(s *statement) *netlist.Error {
	dir := design.In
	switch strings.ToUpper(s.Head.Value) {
	case "INPUT":
	case "OUTPUT":
		dir = design.Out
	default:
		return syntax.Unexpected(&s.Head).WithHint(forms)
	}
	if len(s.Args.nets) == 0 {
		return syntax.Errorf(s.Head.Pos, "%s names no net", s.Head.Value).WithHint(forms)
	}
	for _, net := range s.Args.nets {
		if err := syntax.DeclarePort(r.d, r.Scope, dir, net); err != nil {
			return err
		}
	}
	return nil
}

func primitive(name string) (netlist.Kind, bool) {
	switch name {
	case "buff":
		return netlist.Buf, true
	case "inv":
		return netlist.Not, true
	case "gnd":
		return netlist.Const0, true
	case "vdd":
		return netlist.Const1, true
	}
	for kind := netlist.Const0; kind <= netlist.Xnor; kind++ {
		if kind.String() == name {
			return kind, true
		}
	}
	return 0, false
}

func (r reader) define(s *statement) *netlist.Error {
	at, out, name := r.d.Place(s.Head.Pos), r.Named(s.Head.Value), strings.ToLower(s.Type.Value)
	pins := make([]design.Net, len(s.Args.nets))
	for i, net := range s.Args.nets {
		pins[i] = r.Named(net.Value)
	}
	kind, isPrimitive := primitive(name)
	switch {
	case name == "lut":
		table, ok := new(big.Int).SetString(strings.TrimPrefix(strings.ToLower(s.Table.Value), "0x"), 16)
		// ABC pads the table of a small gate to one digit.
		if !ok || len(pins) > design.MaxTable || table.Sign() < 0 || table.BitLen() > max(4, 1<<len(pins)) {
			return syntax.Errorf(s.Type.Pos, "the table of %q does not fit its %d inputs", s.Head.Value, len(pins)).
				WithHint("the form is y = LUT 0x8 (a, b), with at most %d inputs", design.MaxTable)
		}
		r.Cover(at, out, design.TableCover(table, len(pins)), pins...)
	case s.Table.Value != "":
		return syntax.Unexpected(&s.Table).WithHint(forms)
	case isPrimitive:
		r.Gate(at, out, kind, pins...)
	case name == "mux" && len(pins) == 3: // The select, and what it picks at 0 and at 1.
		r.Cover(at, out, &netlist.Cover{Rows: []string{"01-", "1-1"}}, pins...)
	case name == "dff" && len(pins) == 1:
		r.Storage = append(r.Storage, design.Storage{At: at, State: out, Clock: netlist.None, Branches: []design.Branch{design.Load(pins[0])}})
	// ABC's LUT form writes every flip-flop with its other four pins tied to a "gnd" that it never defines.
	case name == "dffrse" && len(pins) == 5 && r.Names[pins[1]] == "gnd" && pins[1] == pins[2] && pins[2] == pins[3] && pins[3] == pins[4]:
		s.Type.Value, s.Args.nets = "dff", s.Args.nets[:1]
		return r.define(s)
	default:
		return syntax.Errorf(s.Type.Pos, "unknown gate %s with %d inputs", syntax.Quote(s.Type.Value), len(pins)).
			WithHint("the gates are AND, NAND, OR, NOR, XOR, XNOR, NOT, BUFF, MUX with three inputs, LUT, vdd, gnd, and DFF with one input")
	}
	return nil
}
