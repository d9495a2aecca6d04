package design_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// testCell is a library cell. Each output is given as "pin=function". One that stores is a flip-flop on the rising
// edge of CK, unless it names its clock or enable.
type testCell struct {
	name, inputs, outputs, storage string
}

var (
	// fewCells can make any gate, but has hardly any as one cell.
	fewCells = []testCell{
		{name: "NR2", inputs: "A B", outputs: "Y=!(A|B)"},
		{name: "AOI", inputs: "A B C", outputs: "Y=!(A&B|C)"},
		{name: "MUX", inputs: "A B S", outputs: "Y=A&!S|B&S"},
		{name: "ADD", inputs: "A B C", outputs: "S=A^B^C K=A&B|B&C|A&C"},
		{name: "DFF", inputs: "CK D", outputs: "Q=IQ QN=IQN", storage: `next_state : "D";`},
		{name: "DFFN", inputs: "CK D R", outputs: "QN=IQN", storage: `next_state : "!D"; clear : "!R";`},
		{name: "SDFF", inputs: "CK D SI SE", outputs: "Q=IQ", storage: `next_state : "D&!SE|SI&SE";`},
		{name: "EDFF", inputs: "CK D E", outputs: "Q=IQ", storage: `next_state : "D&E|IQ&!E";`},
		{name: "SEDFF", inputs: "TI TN CK D E", outputs: "Q=IQ SO=IQ", storage: `next_state : "TN&(D&E|IQ&!E)|!TN&TI";`},
		{name: "SDFFN", inputs: "CK D R SE SI", outputs: "QN=IQN", storage: `next_state : "!(D&!SE|SI&SE)"; clear : "!R";`},
		{name: "LAT", inputs: "CK D", outputs: "QN=IQN", storage: `enable : "CK"; data_in : "D";`},
	}
	manyCells = append([]testCell{
		{name: "INV", inputs: "A", outputs: "Y=!A"},
		{name: "BUF", inputs: "A", outputs: "Y=A"},
		{name: "ND2", inputs: "A B", outputs: "Y=!(A&B)"},
		{name: "AN3", inputs: "A B C", outputs: "Y=A&B&C"},
		{name: "XOR", inputs: "A B", outputs: "Y=A^B"},
		{name: "HALF", inputs: "A B", outputs: "S=A^B K=A&B"},
		{name: "TIE", outputs: "HI=1 LO=0"},
	}, fewCells...)
)

func libertyOf(cells []testCell) string {
	var text strings.Builder
	text.WriteString("library (test) {\n")
	for _, c := range cells {
		fmt.Fprintf(&text, "cell (%s) { area : %d;\n", c.name, len(c.inputs)+len(c.outputs))
		text.WriteString("pg_pin (VDD) { pg_type : primary_power; } pg_pin (VSS) { pg_type : primary_ground; }\n")
		switch {
		case strings.HasPrefix(c.storage, "enable"):
			fmt.Fprintf(&text, "latch (IQ, IQN) { %s }\n", c.storage)
		case strings.HasPrefix(c.storage, "clocked_on"):
			fmt.Fprintf(&text, "ff (IQ, IQN) { %s }\n", c.storage)
		case c.storage != "":
			fmt.Fprintf(&text, "ff (IQ, IQN) { clocked_on : \"CK\"; %s }\n", c.storage)
		}
		for pin := range strings.FieldsSeq(c.inputs) {
			fmt.Fprintf(&text, "pin (%s) { direction : input; }\n", pin)
		}
		for output := range strings.FieldsSeq(c.outputs) {
			pin, function, _ := strings.Cut(output, "=")
			fmt.Fprintf(&text, "pin (%s) { direction : output; function : %q; }\n", pin, function)
		}
		text.WriteString("}\n")
	}
	return text.String() + "}\n"
}

var modelStorage = strings.NewReplacer(`next_state : "`, "always @(posedge CK) IQ <= ", `"; clear : "!R";`, " & R;", `";`, ";",
	`enable : "CK"; data_in : "`, "always @* if (CK) IQ <= ")

// modelsOf returns cells as Verilog models, in which a reset is synchronous.
func modelsOf(cells []testCell) string {
	text := "`celldefine\n"
	for _, c := range cells {
		ports, body := []string{"inout VDD", "inout VSS"}, ""
		if c.storage != "" {
			body = "reg IQ; wire IQN = !IQ; " + modelStorage.Replace(c.storage)
		}
		for pin := range strings.FieldsSeq(c.inputs) {
			ports = append(ports, "input "+pin)
		}
		for output := range strings.FieldsSeq(c.outputs) {
			pin, _, _ := strings.Cut(output, "=")
			ports, body = append(ports, "output "+pin), body+" assign "+output+";"
		}
		text += fmt.Sprintf("module %s(%s); %s endmodule\n", c.name, strings.Join(ports, ", "), body)
	}
	return text + "`endcelldefine\n"
}

// moduleMaker writes a random module. Each has the ports of moduleHeader, so any can be used in a later one.
type moduleMaker struct {
	*rand.Rand
	text  *strings.Builder
	nets  []string // Those that may be read.
	made  int
	loops bool
}

const moduleHeader = "module m%d(input clk, input [2:0] i, output [1:0] o, output x, inout vdd, vss);\n"

// randomDesign returns modules of which "m3" is the top. Some have no cell of their own, and some have plain gates.
func randomDesign(rng *rand.Rand, cells []testCell, loops bool) string {
	text := new(strings.Builder)
	text.WriteString("(* blackbox *) module box(input [1:0] a, output y); endmodule\n")
	for level := range 4 {
		m := &moduleMaker{Rand: rng, text: text, nets: []string{"i[0]", "i[1]", "i[2]"}, loops: loops}
		fmt.Fprintf(text, moduleHeader, level)
		m.fill(level, cells)
		text.WriteString("endmodule\n")
	}
	return text.String()
}

func (m *moduleMaker) fill(level int, cells []testCell) {
	if m.loops {
		m.text.WriteString("wire back;\n")
		m.nets = append(m.nets, "back")
	}
	bare := level != 1 && m.IntN(4) == 0
	for range 2 + m.IntN(4) {
		switch choice := m.IntN(10); {
		case level > 0 && choice < 4:
			m.submodule(m.IntN(level))
		case choice == 4:
			m.plain()
		case !bare:
			m.cell(cells[m.IntN(len(cells))])
		}
	}
	if level > 0 {
		m.submodule(level - 1)
	}
	if level == 1 {
		m.cell(cells[0])
	}
	if m.loops {
		fmt.Fprintf(m.text, "NR2 closer (.A(%s), .B(%s), .Y(back), .VDD(vdd), .VSS(vss));\n", m.some(1), m.some(1))
	}
	fmt.Fprintf(m.text, "assign o = %s, x = %s;\n", m.some(2), m.nets[len(m.nets)-1])
}

// some returns an expression of so many bits.
func (m *moduleMaker) some(bits int) string {
	parts := make([]string, bits)
	for i := range parts {
		parts[i] = m.nets[m.IntN(len(m.nets))]
		if m.IntN(16) == 0 {
			parts[i] = fmt.Sprintf("1'b%d", m.IntN(2))
		}
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

// wire declares a bus, whose bits may be read from now on.
func (m *moduleMaker) wire(bits int) string {
	m.made++
	fmt.Fprintf(m.text, "wire [%d:0] n%d;\n", bits-1, m.made)
	for bit := range bits {
		m.nets = append(m.nets, fmt.Sprintf("n%d[%d]", m.made, bit))
	}
	return fmt.Sprintf("n%d", m.made)
}

func (m *moduleMaker) array() (copies int, bounds string) {
	if m.IntN(4) > 0 {
		return 1, ""
	}
	return 2, []string{"[1:0]", "[2:3]"}[m.IntN(2)]
}

func (m *moduleMaker) submodule(level int) {
	copies, bounds := m.array()
	in, out, extra := m.some(3*(1+m.IntN(copies))), m.wire(2*copies), ""
	if m.IntN(3) > 0 {
		extra = m.wire(copies)
	}
	format := "m%d u%d%s (clk, %s, %s, %s, vdd, vss);\n"
	if m.IntN(2) == 0 {
		format = "m%d u%d%s (.i(%s), .o(%s), .x(%s), .vss(vss), .vdd(vdd), .clk(clk));\n"
	}
	fmt.Fprintf(m.text, format, level, m.made, bounds, in, out, extra)
}

func (m *moduleMaker) plain() {
	a, b := m.some(1), m.some(1)
	out := m.wire(1)
	switch m.IntN(3) {
	case 0:
		fmt.Fprintf(m.text, "xnor (%s, %s, %s);\n", out, a, b)
	case 1:
		fmt.Fprintf(m.text, "box u%d (.a({%s, %s}), .y(%s));\n", m.made, a, b, out)
	default:
		fmt.Fprintf(m.text, "reg r%[1]s; always @(posedge clk) if (%[2]s) r%[1]s <= %[3]s; assign %[1]s = r%[1]s;\n", out, a, b)
	}
}

func (m *moduleMaker) cell(c testCell) {
	copies, bounds := m.array()
	conns := []string{".VDD(vdd)", ".VSS(vss)"}
	for pin := range strings.FieldsSeq(c.inputs) {
		net := m.some(1 + m.IntN(copies))
		if pin == "CK" && m.IntN(4) > 0 {
			net = "clk"
		}
		conns = append(conns, "."+pin+"("+net+")")
	}
	outputs := strings.Fields(c.outputs)
	if open := m.IntN(6); open < len(outputs) && len(outputs) > 1 {
		outputs = slices.Delete(outputs, open, open+1)
	}
	for _, output := range outputs {
		pin, _, _ := strings.Cut(output, "=")
		conns = append(conns, "."+pin+"("+m.wire(copies)+")")
	}
	fmt.Fprintf(m.text, "%s u%d%s (%s);\n", c.name, m.made, bounds, strings.Join(conns, ", "))
}
