package write

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/faultline-eda/faultline/internal/text/hdl"
	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

// VerilogOptions tunes [Verilog]. The zero value is ready to use.
type VerilogOptions struct {
	// Module names the module. If it is empty, the design's name does.
	Module string

	// KeepGates makes each gate an instance of a small module that is marked keep_hierarchy, so that
	// synthesis cannot optimise it away. The names of those modules start with Module and "$".
	KeepGates bool
}

// Verilog writes one structural module that has the design's ports, in order. An output that has the name
// of an input or of an earlier output gets "$1" added. Flip-flops and latches become always blocks;
// if their clock is only implied, an input "clock" is added last. Black boxes are used but not defined.
func Verilog(w io.Writer, n *netlist.Netlist, opt VerilogOptions) error {
	v := &verilog{Printer: hdl.NewPrinter(w), n: n, module: cmp.Or(opt.Module, n.Name(), "top"), used: names.Set{}}
	v.nameNets()
	v.WaiveLint()
	v.header()
	v.declarations()
	var kept keptGates
	for net := netlist.Net(n.NumInputs()); int(net) < n.NumNets(); net++ {
		g := hdl.Gate{Kind: n.Kind(net), Cover: n.Cover(net), Out: v.refs[net], Pins: v.refsOf(n.Fanins(net))}
		if opt.KeepGates && len(g.Pins) > 0 {
			kept.instance(v, g, n.NetName(net))
		} else {
			v.Gate(v.inParts(g, n.NetName(net)), "")
		}
	}
	for _, c := range n.Cells() {
		switch {
		case c.Kind != netlist.BlackBox:
			v.Storage(&c, v.ref)
		case c.Type == netlist.LoopType:
			v.assigns = append(v.assigns, netlist.Label{Name: v.refs[c.Outputs[0].Net], Net: c.Inputs[0].Net})
		default:
			v.blackBox(&c)
		}
	}
	for _, a := range v.assigns {
		v.Print("  assign ", a.Name, " = ", v.refs[a.Net], ";\n")
	}
	v.Print("endmodule\n")
	kept.define(v.Printer)
	return v.Flush()
}

type verilog struct {
	hdl.Printer
	n       *netlist.Netlist
	module  string
	used    names.Set
	ports   []netlist.Port  // With identifiers for names.
	refs    []string        // How to refer to each net.
	isPort  []bool          // For each net, whether a port declares it.
	isState []bool          // For each net, whether it is a reg.
	assigns []netlist.Label // Outputs and aliases that copy a net.
	aliases []string
	clock   string // The added clock, if any.
}

func (v *verilog) nameNets() {
	n := v.n
	v.refs, v.isPort, v.isState = make([]string, n.NumNets()), make([]bool, n.NumNets()), make([]bool, n.NumNets())
	for _, c := range n.Cells() {
		if c.Kind != netlist.BlackBox {
			v.isState[c.Outputs[0].Net] = true
		}
	}
	v.namePorts()
	// Names that are free go first, so that no made-up name takes one.
	for net, ref := range v.refs {
		if name := n.NetName(netlist.Net(net)); ref == "" && v.used.Take(name) {
			v.refs[net] = VerilogName(name)
		}
	}
	for net, ref := range v.refs {
		if ref == "" {
			v.refs[net] = VerilogName(v.used.Fresh(n.NetName(netlist.Net(net))))
		}
	}
	outputs := names.Set{}
	for _, o := range n.Outputs() {
		outputs.Take(o.Name)
	}
	for _, a := range n.Aliases() {
		if outputs.Take(a.Name) && v.used.Take(a.Name) {
			v.aliases = append(v.aliases, VerilogName(a.Name))
			v.assigns = append(v.assigns, netlist.Label{Name: VerilogName(a.Name), Net: a.Net})
		}
	}
	if slices.ContainsFunc(n.Cells(), hdl.NeedsClock) {
		v.clock = VerilogName(v.used.Fresh("clock"))
		v.ports = append(v.ports, netlist.Port{Name: v.clock})
	}
}

func (v *verilog) namePorts() {
	v.ports = slices.Clone(v.n.Ports())
	free := make([]bool, len(v.ports))
	for _, output := range [...]bool{false, true} {
		for i, p := range v.ports {
			free[i] = free[i] || p.Output == output && v.used.Take(p.Name)
		}
	}
	inputs := 0
	for _, p := range v.ports {
		if !p.Output {
			inputs += len(p.Bits)
		}
	}
	for i := range v.ports {
		p := &v.ports[i]
		if !free[i] {
			p.Name = v.used.Fresh(p.Name)
		}
		p.Name = VerilogName(p.Name)
		for j, net := range p.Bits {
			// A bus may mix regs and wires, so a state that is a bit of one gets a reg of its own.
			if !p.Output || v.refs[net] == "" && int(net) >= inputs && (!v.isState[net] || !p.Bus) {
				v.refs[net], v.isPort[net] = p.BitName(j), true
			} else {
				v.assigns = append(v.assigns, netlist.Label{Name: p.BitName(j), Net: net})
			}
		}
	}
}

func (v *verilog) refsOf(nets []netlist.Net) []string {
	refs := make([]string, len(nets))
	for i, net := range nets {
		refs[i] = v.refs[net]
	}
	return refs
}

func (v *verilog) header() {
	names := make([]string, len(v.ports))
	for i, p := range v.ports {
		names[i] = p.Name
	}
	v.Print("module ", VerilogName(v.module), "(")
	v.List(names, ", ", ",\n    ")
	v.Print(");\n")
	for _, p := range v.ports {
		if p.Output {
			v.Print("  output ")
		} else {
			v.Print("  input ")
		}
		if p.Bus {
			v.Print("[", strconv.Itoa(p.MSB), ":", strconv.Itoa(p.LSB), "] ")
		}
		v.Print(p.Name, ";\n")
	}
}

func (v *verilog) declarations() {
	for _, c := range v.n.Cells() {
		if c.Kind != netlist.BlackBox {
			v.declare("reg ", c.Outputs[0].Net, [...]string{netlist.Init0: " = 1'b0", netlist.Init1: " = 1'b1"}[c.Init])
		}
	}
	for net := range v.refs {
		if !v.isPort[net] && !v.isState[net] {
			v.declare("wire ", netlist.Net(net), "")
		}
	}
	for _, name := range v.aliases {
		v.Print("  wire ", name, ";\n")
	}
}

func (v *verilog) declare(keyword string, net netlist.Net, value string) {
	v.Print("  ")
	if at, ok := v.n.Origin(net); ok {
		file := strings.Map(func(r rune) rune {
			if r < ' ' || r == '"' {
				return '?'
			}
			return r
		}, strings.ReplaceAll(at.File, `\`, `\\`))
		v.Print(fmt.Sprintf(`(* src = "%s:%d.%d" *) `, file, at.Line, at.Column))
	}
	v.Print(keyword, v.refs[net], value, ";\n")
}

func (v *verilog) ref(net netlist.Net) string {
	if net == netlist.None {
		return v.clock
	}
	return v.refs[net]
}
