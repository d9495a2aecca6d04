package parser_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testenv"
	"github.com/faultline-eda/faultline/parser"
)

// exprMaker writes random expressions over the nets of exprHeader, mostly without brackets, so that precedence decides.
type exprMaker struct{ *rand.Rand }

const exprHeader = `(input a, input [2:0] b, input signed [1:3] c, input signed [0:-1] d, output [%d:0] y);
  parameter P = -3; parameter [5:2] Q = 9'h1f5; parameter signed [2:0] R = 4'd13; localparam integer S = 3'sb110;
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
	iverilog, vvp := testenv.Tool(t, "iverilog"), testenv.Tool(t, "vvp")
	for seed := range uint64(4) {
		m := exprMaker{rand.New(rand.NewPCG(seed, 1))}
		var body strings.Builder
		var owners []string // The expression behind each output bit.
		for range 250 {
			width, expr := 1+m.IntN(7), m.expr(1+m.IntN(4), false)
			fmt.Fprintf(&body, "  assign y[%d+:%d] = %s;\n", len(owners), width, expr)
			for range width {
				owners = append(owners, fmt.Sprintf("%d bits of %s", width, expr))
			}
		}
		design := "module m" + fmt.Sprintf(exprHeader, len(owners)-1) + body.String() + "endmodule\n"
		n, dir := load(t, parser.Options{}, text("m.v", design)), t.TempDir()
		save(t, dir, "m.v", design+fmt.Sprintf(`module bench; reg [%d:0] in; wire [%d:0] y; integer k;
			m m(in[0], in[3:1], in[6:4], in[8:7], y);
			initial for (k = 0; k < %d; k = k + 1) begin in = k; #1 $display("%%b", y); end
			endmodule`, exprInputs-1, len(owners)-1, 1<<exprInputs))
		testenv.Run(t, dir, iverilog, "-g2005", "-gstrict-expr-width", "-o", "sim", "m.v")
		lines := strings.Fields(testenv.Run(t, dir, vvp, "-n", "sim"))
		if len(lines) != 1<<exprInputs {
			t.Fatalf("Icarus printed %d lines", len(lines))
		}
		wrong := map[string]bool{}
		for k, line := range lines {
			values := evaluate(n, func(i int) bool { return k>>i&1 == 1 })
			for i, o := range n.Outputs() {
				if want := string(line[len(line)-1-i]); digit(values[o.Net]) != want && !wrong[owners[i]] {
					wrong[owners[i]] = true
					t.Errorf("seed %d, input %#x: %s should be %s in %s", seed, k, o.Name, want, owners[i])
				}
			}
		}
	}
}
