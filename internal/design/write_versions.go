package design

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/faultline-eda/faultline/internal/text/names"
)

// A cell with parameters, such as a lookup table, is known only in the versions that its instances ask for. So its
// model has one module for each, and chooses among them by the values that it is given.

// setting is the values that some instances give to the parameters of a cell.
type setting struct {
	version int
	given   []Param // Each has its name.
}

type settingKey struct {
	version *Module
	given   string
}

// unset is the value of a parameter that an instance leaves alone.
const unset = "1'bx"

func (c *usedCell) noteSetting(inst *Instance) {
	var given []Param
	key := settingKey{version: inst.Of}
	if inst.Extras != nil && len(inst.Params) > 0 {
		given, key.given = slices.Clone(inst.Params), fmt.Sprint(inst.Params)
	}
	if c.seen[key] {
		return
	}
	c.seen[key] = true
	if !slices.Contains(c.versions, inst.Of) {
		c.versions = append(c.versions, inst.Of)
	}
	for i := range given {
		name := "P" + strconv.Itoa(i)
		if i < len(inst.Of.Params) {
			name = inst.Of.Params[i].Name
		}
		given[i].Name = cmp.Or(given[i].Name, name)
	}
	c.settings = append(c.settings, setting{slices.Index(c.versions, inst.Of), given})
}

// parameters returns those that the cell declares, and then any others that it is given.
func (c *usedCell) parameters() (all []Param) {
	given := slices.Clone(c.versions[0].Params)
	for _, s := range c.settings {
		given = append(given, s.given...)
	}
	seen := names.Set{}
	for _, p := range given {
		if seen.Take(p.Name) {
			all = append(all, Param{Name: p.Name, Text: unset})
		}
	}
	return all
}

// chooser returns an expression for the number of the version that the parameters ask for. Real numbers change no logic.
func (c *usedCell) chooser(params []Param) string {
	isReal := map[string]bool{}
	for _, s := range c.settings {
		for _, p := range s.given {
			isReal[p.Name] = isReal[p.Name] || p.Bits == "" && p.Text != "" && p.Text[0] != '"'
		}
	}
	var text strings.Builder
	for _, s := range c.settings {
		tests := []string{"1"}
		for _, p := range params {
			at := slices.IndexFunc(s.given, func(given Param) bool { return given.Name == p.Name })
			if at >= 0 {
				p = s.given[at]
			}
			if !isReal[p.Name] {
				tests = append(tests, names.Verilog(p.Name)+" === "+cmp.Or(p.value(), unset))
			}
		}
		fmt.Fprintf(&text, "\n    %s ? %d :", strings.Join(tests[min(1, len(tests)-1):], " && "), s.version)
	}
	return text.String() + " 0"
}

func (h *hierarchy) writeVersions(c *usedCell, taken names.Set) {
	var models []*Module
	for _, version := range c.versions {
		models = append(models, c.model(version))
		h.writeModel(models[len(models)-1], taken.Fresh(c.name+"$model"))
	}
	var pins, conns []string
	for _, p := range models[0].Ports {
		pins, conns = append(pins, names.Verilog(p.Name)), append(conns, connection(p.Name, names.Verilog(p.Name)))
	}
	h.Print("module ", names.Verilog(c.name), "(", strings.Join(pins, ", "), ");\n")
	params := c.parameters()
	for _, p := range params {
		h.Print("  parameter ", names.Verilog(p.Name), " = ", unset, ";\n")
	}
	h.Print("  localparam chosen$version =", c.chooser(params), ";\n")
	for i, p := range models[0].Ports {
		h.Print("  ", directions[p.Dir], "[", highestBit(models, i), ":0] ", pins[i], ";\n")
	}
	h.Print("  generate case (chosen$version)\n")
	for i, m := range models {
		h.Print("    ", strconv.Itoa(i), ": ", names.Verilog(h.names[m]), " chosen$model (", strings.Join(conns, ", "), ");\n")
	}
	h.Print("  endcase endgenerate\nendmodule\n\n")
}

// highestBit returns an expression for one less than the width of a port in the chosen version.
func highestBit(models []*Module, port int) string {
	var text strings.Builder
	usual := len(models[0].Ports[port].Bits)
	for i, m := range models {
		if port < len(m.Ports) && len(m.Ports[port].Bits) != usual {
			fmt.Fprintf(&text, "chosen$version == %d ? %d : ", i, len(m.Ports[port].Bits)-1)
		}
	}
	return "(" + text.String() + strconv.Itoa(usual-1) + ")"
}
