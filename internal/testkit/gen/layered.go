package gen

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"strconv"
)

// Layered writes, as "blif" or "verilog", layers of two-input gates that are each as wide as the inputs,
// of which there must be two or more. A gate is AND, OR, NAND, NOR or XOR at random, and reads the gate
// above it and one other of that layer. The last layer is the outputs.
func Layered(w io.Writer, format string, inputs, layers int, seed uint64) error {
	r := rand.New(rand.NewPCG(seed, 0))
	return writeGates(w, format, "layered", inputs, inputs*layers, inputs, func(net int) (function, a, b int) {
		above, column := net-inputs, net%inputs
		return r.IntN(len(twoInputGates)), above, above - column + (column+1+r.IntN(inputs-1))%inputs
	})
}

// Chain writes, as "blif" or "verilog", two-input gates that each read the one before and one of two inputs.
func Chain(w io.Writer, format string, gates int) error {
	return writeGates(w, format, "chain", 2, gates, 1, func(net int) (function, a, b int) {
		return net % len(twoInputGates), net - 1, net % 2
	})
}

var twoInputGates = [...]struct{ primitive, cover string }{
	{"and", "11 1"}, {"or", "1- 1\n-1 1"}, {"nand", "0- 1\n-0 1"}, {"nor", "00 1"}, {"xor", "01 1\n10 1"},
}

// writeGates writes nets that are numbered from the inputs on. The last gates are the outputs.
func writeGates(to io.Writer, format, name string, inputs, gates, outputs int, gate func(net int) (function, a, b int)) error {
	w := bufio.NewWriter(to)
	nets := inputs + gates
	list := func(from, to int, separator string) (text []byte) {
		for net := from; net < to; net++ {
			if net > from {
				text = append(text, separator...)
			}
			text = strconv.AppendInt(append(text, 'n'), int64(net), 10)
		}
		return text
	}
	switch format {
	case "blif":
		fmt.Fprintf(w, ".model %s\n.inputs %s\n.outputs %s\n", name, list(0, inputs, " "), list(nets-outputs, nets, " "))
		for net := inputs; net < nets; net++ {
			function, a, b := gate(net)
			fmt.Fprintf(w, ".names n%d n%d n%d\n%s\n", a, b, net, twoInputGates[function].cover)
		}
		fmt.Fprintln(w, ".end")
	case "verilog":
		in, out := list(0, inputs, ", "), list(nets-outputs, nets, ", ")
		fmt.Fprintf(w, "module %s(%s, %s);\ninput %[2]s;\noutput %[3]s;\n", name, in, out)
		for net := inputs; net < nets-outputs; net++ {
			fmt.Fprintf(w, "wire n%d;\n", net)
		}
		for net := inputs; net < nets; net++ {
			function, a, b := gate(net)
			fmt.Fprintf(w, "%s (n%d, n%d, n%d);\n", twoInputGates[function].primitive, net, a, b)
		}
		fmt.Fprintln(w, "endmodule")
	default:
		return fmt.Errorf("cannot generate the format %q", format)
	}
	return w.Flush()
}
