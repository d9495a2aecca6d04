package parser_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/parser"
)

// exprMaker writes random expressions over the nets of exprHeader, mostly without brackets, so that precedence decides.
type exprMaker struct{ *rand.Rand }

const exprHeader = `(input a, input [2:0] b, input signed [1:3] c, input signed [0:-1] d, output [%d:0] y);
  parameter P = -3; parameter [5:2] Q = 9'h1f5; parameter signed [2:0] R = 4'd13; localparam integer S = 3'sb110;
  wire [8:0] all = {d, c, b, a};
`

const exprInputs = 9

func (m exprMaker) pick(choices ...string) string { return choices[m.IntN(len(choices))] }

func (m exprMaker) sized(constant bool) string {
	if !constant && m.IntN(3) > 0 {
		return m.pick("a", "b", "c", "d", "b[1]", "c[1]", "c[2:3]", "d[-1]", "b[0+:2]", "c[3-:2]", "c[1+:3]", "b[2-:1]", "b[P+4]")
	}
	width := 1 + m.IntN(6)
	digits := m.pick("b%b", "o%o", "d%d", "h%x", "H %X")
	return m.pick("Q", "R", "Q[4:3]", "S[1]", fmt.Sprintf("%d'%s"+digits, width, m.pick("", "s"), m.IntN(1<<width)))
}

func (m exprMaker) expr(depth int, constant bool) string {
	inner := func() string { return m.expr(m.IntN(depth), constant) }
	if depth == 0 {
		if m.IntN(8) == 0 {
			return m.pick("0", "1", "5", "'d3", "'sh7", "P", "S")
		}
		return m.sized(constant)
	}
	switch m.IntN(12) {
	case 0:
		return m.pick("~", "!", "&", "|", "^", "~&", "~|", "~^", "^~", "+") + m.pick("("+inner()+")", m.sized(constant))
	case 1:
		return inner() + " ? " + inner() + " : " + inner()
	case 2:
		return "{" + m.sized(constant) + ", " + m.pick("~", "") + m.sized(constant) + m.pick("", " ^ "+m.sized(constant)) + "}"
	case 3:
		return "{" + m.pick("1", "2", "P+6") + "{" + m.sized(constant) + "}}"
	case 4:
		return m.pick("$signed(", "$unsigned(", "(") + inner() + ")"
	case 5:
		return "((" + inner() + ") " + m.pick("<<", ">>", "<<<", ">>>") + " " + m.pick("0", "1", "2'd2", "2'sb11", "40") + ")"
	case 6:
		return "(" + m.expr(depth, true) + ")"
	case 7, 8:
		if constant {
			return m.pick(
				inner()+" "+m.pick("+", "-", "*", "<", "<=", ">", ">=", "<<", ">>>")+" "+inner(),
				"-"+m.sized(true), "("+inner()+") "+m.pick("/", "%", "**")+" "+m.pick("3", "2'd2", "3'sd3"))
		}
	}
	return inner() + " " + m.pick("&", "|", "^", "~^", "^~", "&&", "||", "==", "!=", "===", "!==") + " " + inner()
}

func TestExpressionsAgreeWithIcarus(t *testing.T) {
	for seed := range uint64(4) {
		m := exprMaker{rand.New(rand.NewPCG(seed, 1))}
		m.compareWithIcarus(t, 250, func(_, _ int, target string) (statement, modules string) {
			return fmt.Sprintf("assign %s = %s;", target, m.expr(1+m.IntN(4), false)), ""
		})
	}
}

// TestInstancesAgreeWithIcarus connects ports and sets parameters at widths and signs that do not match.
func TestInstancesAgreeWithIcarus(t *testing.T) {
	m := exprMaker{rand.New(rand.NewPCG(1, 2))}
	m.compareWithIcarus(t, 300, func(i, width int, target string) (statement, modules string) {
		bounds := func(width int) string { return m.pick(fmt.Sprintf("[%d:0]", width-1), fmt.Sprintf("[-1:%d]", width-2)) }
		kind := m.pick("", "signed ", bounds(3), "signed "+bounds(5), "integer ")
		value := m.pick(m.sized(true), "P", "-5'sd3", "5")
		if i%4 == 0 {
			return fmt.Sprintf("s%d #(%s) u%[1]d %[3]s (%s, %s);", i, value, bounds(width), m.pick("a", fmt.Sprintf("all[%d:0]", width-1)), target),
				fmt.Sprintf("module s%d #(parameter %s K = 0) (input i, output o); assign o = i ^ (K < 0); endmodule\n", i, kind)
		}
		in := m.pick(m.sized(false), "{a, d}", "c", "d", "5", "P")
		return fmt.Sprintf("s%d #(.K(%s)) u%[1]d (.o(%[3]s), .i(%s));", i, value, target, in),
			fmt.Sprintf("module s%d #(parameter %s K = 0) (input %s %s i, output %s o); assign o = i ^ K; endmodule\n",
				i, kind, m.pick("", "signed"), bounds(1+m.IntN(6)), bounds(1+m.IntN(8)))
	})
}

// compareWithIcarus simulates statements that each drive a few bits of the output, for every input.
func (m exprMaker) compareWithIcarus(t *testing.T, count int, next func(i, width int, target string) (statement, modules string)) {
	t.Helper()
	var body, others strings.Builder
	var owners []string // What drives each output bit.
	for i := range count {
		width := 1 + m.IntN(7)
		statement, modules := next(i, width, fmt.Sprintf("y[%d+:%d]", len(owners), width))
		body.WriteString(statement + "\n")
		others.WriteString(modules)
		owners = append(owners, slices.Repeat([]string{statement + " " + modules}, width)...)
	}
	design := "module m" + fmt.Sprintf(exprHeader, len(owners)-1) + body.String() + "endmodule\n" + others.String()
	n, dir := load(t, parser.Options{}, text("m.v", design)), t.TempDir()
	save(t, dir, "m.v", design+fmt.Sprintf(`module bench; reg [%d:0] in; wire [%d:0] y; integer k;
		m m(in[0], in[3:1], in[6:4], in[8:7], y);
		initial for (k = 0; k < %d; k = k + 1) begin in = k; #1 $display("%%b", y); end
		endmodule`, exprInputs-1, len(owners)-1, 1<<exprInputs))
	testenv.Run(t, dir, testenv.Tool(t, "iverilog"), "-g2005", "-gstrict-expr-width", "-o", "sim", "m.v")
	lines := strings.Fields(testenv.Run(t, dir, testenv.Tool(t, "vvp"), "-n", "sim"))
	if len(lines) != 1<<exprInputs {
		t.Fatalf("Icarus printed %d lines", len(lines))
	}
	wrong := map[string]bool{}
	for k, line := range lines {
		values := evaluate(n, func(i int) bool { return k>>i&1 == 1 })
		for i, o := range n.Outputs() {
			if want := string(line[len(line)-1-i]); digit(values[o.Net]) != want && !wrong[owners[i]] {
				wrong[owners[i]] = true
				t.Errorf("input %#x: %s should be %s in %s", k, o.Name, want, owners[i])
			}
		}
	}
}
