package verilog

import (
	"reflect"
	"testing"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read/syntax"
	"github.com/faultline-eda/faultline/netlist"
)

// FuzzShortcut checks that whatever the shortcut accepts, the grammar reads in the same way.
func FuzzShortcut(f *testing.F) {
	f.Add(`wire a, \b[0] ; input c; output [1:0] d; wire e = a;`)
	f.Add("assign y = a ? {2{b[1:0]}} : ~4'hf; assign #1 {p, q} = r, s = t;")
	f.Add("and (y, a, b); nand g(y, a[0], 1'b1); buf (strong0, weak1) (y, a); not g[1:0] (y, a);")
	f.Add("INV u(.A(a), .Y()); sub v(a, , b); sub #(1) w(); sub (a), (b);")
	f.Fuzz(func(t *testing.T, text string) {
		r := NewReader(design.New(t.Context()), refuseIncludes)
		r.input = input{Cursor: syntax.NewCursor("in.v", text)}
		var short shortcut
		for !r.statement().EOF() {
			got := short.parse(r.tokens.Lexer())
			if got == nil {
				continue
			}
			if want, err := itemGrammar.Parse(&r.tokens); err != nil || !reflect.DeepEqual(got, want) {
				t.Fatalf("%v: the shortcut gives %+v, and the grammar %+v, %v", r.tokens.Tokens(), got, want, err)
			}
		}
	})
}

func refuseIncludes(_, _ string) (name, text string, err *netlist.Error) {
	return "", "", netlist.Errorf(netlist.Position{}, "there is no such file")
}

func TestPlainStatementsTakeTheShortcut(t *testing.T) {
	r := NewReader(design.New(t.Context()), refuseIncludes)
	r.input = input{Cursor: syntax.NewCursor("in.v", "wire a; assign a = ~b[0]; and (y, a, b); INV u(.A(a), .Y(y));")}
	var short shortcut
	for !r.statement().EOF() {
		if short.parse(r.tokens.Lexer()) == nil {
			t.Errorf("%v is left to the grammar", r.tokens.Tokens())
		}
	}
}
