package twolevel_test

import (
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/twolevel"
	"github.com/faultline-eda/faultline/parser"
)

func TestWhatEachReadingTakes(t *testing.T) {
	const head = "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\nna = NOT(a)\np = AND(na, b)\ny = "
	spell := func(cubes [][]twolevel.Literal, ok bool) string {
		if !ok {
			return "no"
		}
		var rows []string
		for _, cube := range cubes {
			rows = append(rows, twolevel.Row(cube, 3))
		}
		return strings.Join(rows, " ")
	}
	for _, c := range []struct{ gate, xor, or, rows string }{
		{"NOR(na, c)", "1-0", "no", "1-0"},
		{"AND(p, c)", "011", "no", ""},
		{"AND(a, na)", "", "no", ""},
		{"XNOR(p, c)", "--- 01- --1", "no", ""},
		{"OR(p, c)", "no", "01- --1", ""},
	} {
		n, err := parser.Load(t.Context(), []parser.Source{{Name: "f.bench", Data: []byte(head + c.gate)}}, parser.Options{})
		if err != nil {
			t.Fatal(err)
		}
		r, y := twolevel.NewReader(n), n.Outputs()[0].Net
		xor, or := spell(r.Xor(y)), spell(r.Or(y))
		rows, ok := r.Rows(y)
		if xor != c.xor || or != c.or || strings.Join(rows, " ") != c.rows || ok != (c.rows != "") {
			t.Errorf("%s: as an XOR %q, as an OR %q, as rows %q, %v", c.gate, xor, or, rows, ok)
		}
	}
}

func TestWrite(t *testing.T) {
	var text strings.Builder
	file := twolevel.PLA{Inputs: []string{"a", "b"}, Outputs: []string{"y"}, Exclusive: true}
	err := file.Write(&text, 1, func(int) (string, []byte) { return "1-", []byte("1") })
	if err != nil || text.String() != ".i 2\n.o 1\n.ilb a b\n.ob y\n.type esop\n.p 1\n1- 1\n.e\n" {
		t.Errorf("%v:\n%s", err, &text)
	}
}
