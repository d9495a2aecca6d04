package parser_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
)

// primitive defines p, with the inputs a, b and c.
func primitive(declarations, rows string) string {
	return "primitive p(q, a, b, c); output q; input a, b, c; " + declarations + " table " + rows + " endtable endprimitive\n"
}

func TestTablesThatStayBlackBoxes(t *testing.T) {
	const holds = "* ? ? : ? : -; ? ? * : ? : -;"
	for _, c := range []struct{ declarations, rows, want string }{
		{"", "0 0 ? : 0; 0 1 ? : 1; 1 0 ? : 1;", "gives x for a=1 b=1"},
		{"", "1 1 1 : 1;", "all but one pattern"},
		{"reg q;", "0 * ? : ? : 0; 1 * ? : ? : 1;" + holds, "more than one edge"},
		{"reg q;", "0 0 ? : ? : 0; 1 1 ? : ? : 1; 0 1 ? : ? : -; 1 0 ? : ? : -;", "both an enable and data"},
		{"reg q;", "0 r 0 : ? : 0; 1 r 0 : ? : 1; ? f ? : ? : -; 0 ? 1 : ? : 0; 1 ? 1 : ? : 1;" + holds, "without the clock"},
		{"reg q;", "0 r ? : ? : 0; 1 r ? : ? : 1;" + holds, "gives x when b changes"},
		{"reg q;", "0 0 ? : ? : -; 0 1 ? : ? : 0; 1 0 ? : ? : 1;", "gives x when"},
	} {
		_, err := parser.Load(t.Context(), []parser.Source{text("m.v", primitive(c.declarations, c.rows)+module("p (y, a, b, a);"))}, parser.Options{})
		if e := located(t, err); !strings.Contains(e.Message, c.want) || e.Line != 3 {
			t.Errorf("%s\ngot %v, want %s", c.rows, e, c.want)
		}
	}
}

func TestInputsThatMustStayAtOneLevel(t *testing.T) {
	n := load(t, parser.Options{}, text("m.v", primitive("", "0 ? 1 : 1; 1 ? 1 : 0;")+module("p (y, a, a, b);")))
	if w := n.Warnings(); gates(n) != "y=not(a)" || len(w) != 1 || !strings.Contains(w[0].Message, "unless its input c is 1") {
		t.Errorf("got %s with %v", gates(n), w)
	}
}

func TestBadStateTables(t *testing.T) {
	for table, want := range map[string]string{
		"H H : - : L":                      "row 1",
		"H H : - - : L L, Q H : - - : L L": "row 2",
		"H L : - - : L H, H H : - - : H L": "gives x",
		"R H/L : - - : H/L L/H, F H/L : - - : H/L L/H, - - : - - : N N": "more than one edge",
		"H H/L : - - : H/L N, L - : H/L - : N H/L":                      "more than one state",
	} {
		library := text("l.lib", `library (l) { cell (C) { statetable ("A B", "M N") { table : "`+table+`"; }
			pin (A, B) { direction : input; } pin (Y) { direction : output; internal_node : N; } } }`)
		_, err := parser.Load(t.Context(), []parser.Source{text("m.v", module("C u(.A(a), .B(b), .Y(y));"))}, parser.Options{Liberty: []parser.Source{library}})
		if e := located(t, err); !strings.Contains(e.Message, want) || e.Line == 0 {
			t.Errorf("%s\ngot %v, want %s", table, e, want)
		}
	}
}

func TestBusNamingStyle(t *testing.T) {
	library := text("l.lib", `library (l) { bus_naming_style : "%s_%d"; type (two) { bit_from : 1; bit_to : 0; }
		cell (C) { bus (A) { bus_type : two; pin (A_1:0) { direction : input; } } pin (Y) { direction : output; function : "A_1 !A_0"; } } }`)
	n := load(t, parser.Options{Liberty: []parser.Source{library}}, text("m.v", module("C u(.A({a, b}), .Y(y));")))
	if got := summary(n); got != "a b -> y=0100" {
		t.Errorf("got %s", got)
	}
}

const tableInputs = 5

// tableMaker writes the rows of random primitives, whose inputs play their roles in a random order.
type tableMaker struct {
	*rand.Rand
	columns []int
	rows    strings.Builder
}

func (m *tableMaker) row(symbols []string, rest string) {
	for _, role := range m.columns {
		m.rows.WriteString(symbols[role] + " ")
	}
	m.rows.WriteString(rest + ";\n")
}

// split calls leaf for each cube of a random partition of some roles.
func (m *tableMaker) split(symbols []string, roles []int, leaf func([]string)) {
	if len(roles) == 0 {
		leaf(symbols)
		return
	}
	for _, symbol := range [][]string{{"0", "1"}, {"0", "1"}, {"0", "1"}, {"?"}, {"b"}}[m.IntN(5)] {
		symbols = slices.Clone(symbols)
		symbols[roles[0]] = symbol
		m.split(symbols, roles[1:], leaf)
	}
}

func (m *tableMaker) combinational() {
	m.split(make([]string, tableInputs), m.Perm(tableInputs), func(cube []string) { m.row(cube, fmt.Sprint(": ", m.IntN(2))) })
}

// sequential writes a flip-flop or a latch. Role 0 is its clock, the next up to two set or reset it, and the rest are data.
func (m *tableMaker) sequential(latch bool) {
	idle := slices.Repeat([]string{"?"}, tableInputs)
	with := func(role int, symbol string) []string {
		symbols := slices.Clone(idle)
		symbols[role] = symbol
		return symbols
	}
	forces := m.IntN(3)
	for role := 1; role <= forces; role++ {
		level := m.IntN(2)
		m.row(with(role, fmt.Sprint(level)), fmt.Sprint(": ? : ", m.IntN(2)))
		idle[role] = fmt.Sprint(1 - level)
	}
	data, active := []int{1, 2, 3, 4}[forces:], m.IntN(2)
	if latch {
		m.row(with(0, fmt.Sprint(1-active)), ": ? : -")
		m.split(with(0, fmt.Sprint(active)), data, func(cube []string) { m.row(cube, fmt.Sprint(": ? : ", m.IntN(2))) })
		return
	}
	edges, spelling := [][]string{{"f", "(10)", "n", "(?0)"}, {"r", "(01)", "p", "(b1)"}}, m.IntN(4)
	m.row(with(0, edges[1-active][spelling]), ": ? : -")
	for role := 1; role < tableInputs; role++ {
		m.row(with(role, "*"), ": ? : -")
	}
	m.split(with(0, edges[active][spelling]), data, func(cube []string) {
		for _, rest := range [][]string{{": ? : 0"}, {": ? : 1"}, {": ? : 0"}, {": ? : 1"}, {": b : -"}, {": 0 : 1", ": 1 : 0"}}[m.IntN(6)] {
			m.row(cube, rest)
		}
	})
}

func TestRandomPrimitivesAgainstIcarus(t *testing.T) {
	const count, steps = 300, 600
	random := rand.New(rand.NewPCG(1, 2))
	var source, body strings.Builder
	for i := range count {
		m := tableMaker{Rand: random, columns: random.Perm(tableInputs)}
		declarations := "reg q;"
		if i%3 == 0 {
			declarations = ""
			m.combinational()
		} else {
			m.sequential(i%3 == 1)
		}
		fmt.Fprintf(&source, "primitive p%d(q, a, b, c, d, e); output q; input a, b, c, d, e; %s\ntable\n%sendtable endprimitive\n", i, declarations, &m.rows)
		fmt.Fprintf(&body, "p%d (y[%[1]d], x[0], x[1], x[2], x[3], x[4]);\n", i)
	}
	fmt.Fprintf(&source, "module m(input [4:0] x, output [%d:0] y);\n%sendmodule\n", count-1, &body)
	n := load(t, parser.Options{}, text("m.v", source.String()))

	points := make([]int, steps)
	fmt.Fprintf(&source, "module bench; reg [4:0] x; wire [%d:0] y; m m(x, y); initial begin\n", count-1)
	for i := range points {
		points[i] = points[max(i-1, 0)] ^ 1<<random.IntN(tableInputs)
		fmt.Fprintf(&source, "#1 x = %d; #1 $display(\"%%b\", y);\n", points[i])
	}
	dir := t.TempDir()
	save(t, dir, "m.v", source.String()+"end endmodule\n")
	testenv.Run(t, dir, testenv.Tool(t, "iverilog"), "-o", "sim", "m.v")
	lines := strings.Fields(testenv.Run(t, dir, testenv.Tool(t, "vvp"), "-n", "sim"))

	inputs, compared := make([]bool, n.NumInputs()), 0
	for i, point := range points {
		values := step(n, inputs, point)
		if i == 0 {
			// The inputs leave x all at once, which the rules do not describe.
			for bit, net := range n.Ports()[1].Bits {
				if int(net) < len(inputs) {
					inputs[net] = lines[0][count-1-bit] == '1'
				}
			}
			continue
		}
		for bit, net := range n.Ports()[1].Bits {
			want := string(lines[i][count-1-bit])
			if want == "x" {
				continue
			}
			if digit(values[net]) != want {
				t.Fatalf("step %d: p%d gives %s, want %s\n%s", i, bit, digit(values[net]), want, cells(n))
			}
			compared++
		}
	}
	if compared < count*steps*9/10 {
		t.Errorf("only %d values were known", compared)
	}
}

// step moves the first inputs of a netlist to a point, and its states, which are the other inputs, as its rules say.
func step(n *netlist.Netlist, inputs []bool, point int) []bool {
	current := func(i int) bool { return inputs[i] }
	before := evaluate(n, current)
	for i := range tableInputs {
		inputs[i] = point>>i&1 == 1
	}
	after := evaluate(n, current)
	for _, c := range n.Cells() {
		clocked := c.Clock != netlist.None && after[c.Clock] != c.ClockLow && (c.Kind == netlist.Latch || before[c.Clock] == c.ClockLow)
		for _, r := range c.Rules {
			if !r.Async && !clocked || r.When != netlist.Always && after[c.Inputs[r.When].Net] == r.Low {
				continue
			}
			inputs[c.Outputs[0].Net] = r.Do == netlist.Set || r.Do == netlist.Load && after[c.Inputs[r.From].Net]
			break
		}
	}
	return evaluate(n, current)
}
