package parser_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/netlist/write"
	"github.com/faultline-eda/faultline/parser"
)

func text(name, content string) parser.Source {
	return parser.Source{Name: name, Data: []byte(content)}
}

func load(t *testing.T, opt parser.Options, sources ...parser.Source) *netlist.Netlist {
	t.Helper()
	n, err := parser.Load(t.Context(), sources, opt)
	if err != nil {
		t.Fatalf("%v\n%s", err, located(t, err).Source)
	}
	return n
}

func located(t testing.TB, err error) *netlist.Error {
	t.Helper()
	e, ok := errors.AsType[*netlist.Error](err)
	if !ok {
		t.Fatalf("got %v, want a located error", err)
	}
	return e
}

func save(t *testing.T, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func written(t *testing.T, write func(io.Writer, *netlist.Netlist) error, n *netlist.Netlist) string {
	t.Helper()
	var out bytes.Buffer
	if err := write(&out, n); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// evaluate is the plainest possible simulator. It returns the value of each net.
func evaluate(n *netlist.Netlist, input func(i int) bool) []bool {
	values := make([]bool, n.NumNets())
	for net := range netlist.Net(n.NumNets()) {
		pins, ones := n.Fanins(net), 0
		for _, pin := range pins {
			if values[pin] {
				ones++
			}
		}
		switch kind := n.Kind(net); kind {
		case netlist.Input:
			values[net] = input(int(net))
		case netlist.Const1, netlist.Buf, netlist.And:
			values[net] = ones == len(pins)
		case netlist.Const0, netlist.Not, netlist.Nand:
			values[net] = ones != len(pins)
		case netlist.Or, netlist.Nor:
			values[net] = (ones > 0) == (kind == netlist.Or)
		case netlist.Xor, netlist.Xnor:
			values[net] = (ones%2 == 1) == (kind == netlist.Xor)
		case netlist.Sum:
			values[net] = n.Cover(net).OffSet != slices.ContainsFunc(n.Cover(net).Rows, func(row string) bool {
				for i, pin := range pins {
					if row[i] != '-' && (row[i] == '1') != values[pin] {
						return false
					}
				}
				return true
			})
		}
	}
	return values
}

func digit(b bool) string {
	if b {
		return "1"
	}
	return "0"
}

// truth returns each output's table: character k is its value when input i is bit i of k.
func truth(n *netlist.Netlist) map[string]string {
	tables := map[string]string{}
	for k := range 1 << n.NumInputs() {
		values := evaluate(n, func(i int) bool { return k>>i&1 == 1 })
		for _, o := range n.Outputs() {
			tables[o.Name] += digit(values[o.Net])
		}
	}
	return tables
}

// summary spells out a small design as "inputs -> output=table ...".
func summary(n *netlist.Netlist) string {
	tables, parts := truth(n), append(slices.Clone(n.InputNames()), "->")
	for _, name := range n.OutputNames() {
		parts = append(parts, name+"="+tables[name])
	}
	return strings.Join(parts, " ")
}

// gates spells out the gates as "y=and(a,b) ...".
func gates(n *netlist.Netlist) string {
	var all []string
	for net := netlist.Net(n.NumInputs()); int(net) < n.NumNets(); net++ {
		var pins []string
		for _, pin := range n.Fanins(net) {
			pins = append(pins, n.NetName(pin))
		}
		all = append(all, n.NetName(net)+"="+n.Kind(net).String()+"("+strings.Join(pins, ",")+")")
	}
	return strings.Join(all, " ")
}

// portBits returns the names of the bits of the declared ports.
func portBits(n *netlist.Netlist, output bool) []string {
	var names []string
	for _, p := range n.Ports() {
		for i := range p.Bits {
			if p.Output == output {
				names = append(names, p.BitName(i))
			}
		}
	}
	return names
}

func verilog(w io.Writer, n *netlist.Netlist) error {
	return write.Verilog(w, n, write.VerilogOptions{})
}
