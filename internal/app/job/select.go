package job

import (
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

// hold makes inputs constant. Each setting is "name=value", where a bus takes a number.
func (r *run) hold(settings []string) error {
	values := map[netlist.Net]bool{}
	for _, setting := range settings {
		at := strings.LastIndexByte(setting, '=')
		value, ok := new(big.Int), at > 0
		if ok {
			value, ok = parseNumber(setting[at+1:])
		}
		if !ok {
			return usagef("--hold %q is not NAME=VALUE", setting).WithHint("write rst_n=1, or mode=0b101 for a bus")
		}
		bits := r.inputBits(setting[:at])
		if bits == nil {
			return usagef("--hold: %s has no input %q", r.n.Name(), setting[:at]).WithHint("its inputs are %s", some(r.n.InputNames()))
		}
		if value.BitLen() > len(bits) {
			return usagef("--hold: %s does not fit the %d-bit input %q", setting[at+1:], len(bits), setting[:at])
		}
		for i, net := range bits {
			if earlier, twice := values[net]; twice && earlier != (value.Bit(i) == 1) {
				return usagef("--hold: %q is held at both 0 and 1", r.n.NetName(net))
			}
			values[net], r.header.Held[r.n.NetName(net)] = value.Bit(i) == 1, int(value.Bit(i))
		}
	}
	if len(values) > 0 {
		r.n = r.n.Hold(values)
	}
	return nil
}

// parseNumber reads decimal, 0b and 0x. It refuses 0101, which could be meant as binary, octal or decimal.
func parseNumber(text string) (*big.Int, bool) {
	if len(text) > 1 && text[0] == '0' && !strings.ContainsAny(text[1:2], "bBxX") {
		return nil, false
	}
	value, ok := new(big.Int).SetString(text, 0)
	return value, ok && value.Sign() >= 0
}

func (r *run) inputBits(name string) []netlist.Net {
	if net, ok := r.n.Find(name); ok && int(net) < r.n.NumInputs() {
		return []netlist.Net{net}
	}
	for _, p := range r.n.Ports() {
		if p.Name == name && !p.Output {
			return p.Bits
		}
	}
	return nil
}

// only keeps the outputs that some pattern names. A cut in a loop is no output unless it was asked for.
func (r *run) only(patterns []string, withLoops bool) error {
	if len(patterns) == 0 {
		return nil
	}
	outputs := r.n.OutputNames()
	keep, gates := make([]bool, len(outputs)), r.n.NumGates()
	if !withLoops {
		outputs = outputs[:len(outputs)-len(loopCuts(r.chip.Netlist))]
	}
	for _, pattern := range patterns {
		found := names.Matching(pattern, outputs)
		if len(found) == 0 {
			return usagef("--only: no output of %s matches %q", r.n.Name(), pattern).WithHint("its outputs are %s", some(outputs))
		}
		for _, i := range found {
			keep[i] = true
		}
	}
	r.n = r.n.Only(func(i int) bool { return keep[i] })
	r.header.Only = listOf(r.n.OutputNames())
	delete(r.header.LeftOut, "clock")
	if gates > r.n.NumGates() {
		r.header.LeftOut["only"] = gates - r.n.NumGates()
	}
	return nil
}

// partCaution says what a rebuilt design lacks because of --hold and --only, or nothing if it is whole.
func (r *run) partCaution() string {
	var lacks []string
	if len(r.header.Held) > 0 {
		lacks = append(lacks, "the inputs of --hold, which are built in as constants")
	}
	if len(r.header.Only) > 0 {
		lacks = append(lacks, "the flip-flops and outputs that --only leaves out")
	}
	if lacks == nil {
		return ""
	}
	return "these modules are no replacement for the source: they lack " + strings.Join(lacks, ", and ")
}

// warnIfPart says where a rebuilt design may differ from its source, whatever is proved of the network.
func (r *run) warnIfPart() {
	if cuts := r.header.LoopCuts; len(cuts) > 0 {
		r.header.Warnings = append(r.header.Warnings,
			usagef("the loop through %s is proved equal only where it is cut, and new gates change its delay and its glitches", firstAndMore(cuts[0], len(cuts))).
				WithHint("to keep a latch or an oscillator as it is, make its module a black box and give --cut-blackboxes"))
	}
	if caution := r.partCaution(); caution != "" {
		r.header.Warnings = append(r.header.Warnings, usagef("in network.v, %s", caution).WithHint("for that reason there is no chip/chip.v"))
	}
}

// underCaution puts the caution, if there is one, above some Verilog, since that file may travel without the report.
func (r *run) underCaution(verilog func(io.Writer) error) func(io.Writer) error {
	return func(w io.Writer) error {
		if caution := r.partCaution(); caution != "" {
			if _, err := fmt.Fprintf(w, "// CAUTION: %s.\n", caution); err != nil {
				return err
			}
		}
		return verilog(w)
	}
}

// some lists the first few names, for a hint.
func some(names []string) string {
	const shown = 12
	switch {
	case len(names) == 0:
		return "none"
	case len(names) > shown:
		names = append(slices.Clone(names[:shown]), "...")
	}
	return strings.Join(names, ", ")
}
