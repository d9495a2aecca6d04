package tester_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/internal/text/names"
)

// shape describes a toy chip. Its chains invert here and there, a capture complements every cell, and y is ~a.
type shape struct {
	chains   []int // Their lengths.
	width    int   // Of a and y.
	patterns int
	suffix   string // Of every name.
}

var shapes = map[string]shape{
	"plain":       {chains: []int{5, 2, 7}, width: 3, patterns: 6},
	"odd names":   {chains: []int{3, 4}, width: 2, patterns: 4, suffix: "BYPASS FAIL: \"%s`\\'{é//%41,"},
	"long chain":  {chains: []int{9000}, width: 1, patterns: 2},
	"many chains": {chains: slices.Repeat([]int{9, 10}, 35), width: 1100, patterns: 20},
	"no chains":   {width: 2, patterns: 5},
	"no patterns": {chains: []int{2}, width: 1},
	"only chains": {chains: []int{1}, patterns: 3},
}

func (s shape) program() *tester.Program {
	p := &tester.Program{Design: "toy" + s.suffix}
	port := func(name string, dir tester.Direction, width int, shift string) (first int) {
		first = len(p.Signals)
		if width > 0 {
			p.Ports = append(p.Ports, tester.Port{Name: name + s.suffix, Dir: dir, Width: width})
		}
		for i := range width {
			p.Signals = append(p.Signals, tester.Signal{Name: fmt.Sprintf("%s%s[%d]", name, s.suffix, i), Dir: dir})
		}
		p.Shift += strings.Repeat(shift, width)
		return first
	}
	clock, enable := port("clk", tester.In, 1, "P"), port("se", tester.In, 1, "1")
	y, a := port("y", tester.Out, s.width, "X"), port("a", tester.In, s.width, "0")
	in, out := port("si", tester.In, len(s.chains), "0"), port("so", tester.Out, len(s.chains), "X")
	r := rand.New(rand.NewPCG(1, 2))
	for i, length := range s.chains {
		c := tester.Chain{In: in + i, Out: out + i, Clocks: []int{clock}, Inverted: i%2 == 1}
		for j := range length {
			c.Cells = append(c.Cells, tester.Cell{Name: fmt.Sprintf("c%d_%d%s", i, j, s.suffix), Inverted: r.IntN(3) == 0})
		}
		p.Chains = append(p.Chains, c)
	}
	expect := func(high bool) byte {
		if r.IntN(8) == 0 {
			return tester.NoExpect
		}
		return "LH"[bit(high)]
	}
	for i := range s.patterns {
		var pattern tester.Pattern
		pulsed := i%3 != 0
		for _, c := range p.Chains {
			load, unload := make([]byte, len(c.Cells)), make([]byte, len(c.Cells))
			for j := range load {
				load[j] = "01"[r.IntN(2)]
				unload[j] = expect(load[j] == tester.High != c.Inverted != pulsed)
			}
			pattern.Load, pattern.Unload = append(pattern.Load, string(load)), append(pattern.Unload, string(unload))
		}
		if i > 0 {
			capture := []byte(p.Shift)
			capture[clock], capture[enable] = "0P"[bit(pulsed)], tester.Low
			for j := range s.width {
				capture[a+j] = "01"[r.IntN(2)]
				capture[y+j] = expect(capture[a+j] == tester.Low)
			}
			pattern.Capture = string(capture)
		}
		p.Patterns = append(p.Patterns, pattern)
	}
	return p
}

// verilog returns the chip, with a statement added.
func (s shape) verilog(defect string) string {
	p := s.program()
	var ports []string
	var body strings.Builder
	for _, port := range p.Ports {
		name, plain := names.Verilog(port.Name), strings.TrimSuffix(port.Name, s.suffix)+"_"
		ports = append(ports, fmt.Sprintf("%s [%d:0] %s", [...]string{"input", "output"}[port.Dir], port.Width-1, name))
		fmt.Fprintf(&body, "wire [%d:0] %s;\n", port.Width-1, plain)
		if port.Dir == tester.Out {
			name, plain = plain, name
		}
		fmt.Fprintf(&body, "assign %s = %s;\n", plain, name)
	}
	if s.width > 0 {
		body.WriteString("assign #1 y_ = ~a_;\n")
	}
	for i, c := range p.Chains {
		flips, inverted := make([]byte, len(c.Cells)), false
		for j, cell := range c.Cells {
			flips[len(flips)-1-j], inverted = "01"[bit(cell.Inverted != inverted)], cell.Inverted
		}
		fmt.Fprintf(&body, "reg [%d:0] q%d;\n", len(flips)-1, i)
		fmt.Fprintf(&body, "wire [%d:0] flips%d = %d'b%s;\n", len(flips)-1, i, len(flips), flips)
		fmt.Fprintf(&body, "always @(posedge clk_) q%d <= #1 se_ ? {q%[1]d, si_[%[1]d]} ^ flips%[1]d : ~q%[1]d;\n", i)
		fmt.Fprintf(&body, "assign so_[%d] = q%[1]d[%d] ^ 1'b%d;\n", i, len(flips)-1, bit(c.Inverted != inverted))
	}
	return fmt.Sprintf("module %s(%s);\n%s%s\nendmodule\n", names.Verilog(p.Design), strings.Join(ports, ", "), &body, defect)
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
