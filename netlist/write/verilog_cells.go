package write

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/faultline-eda/faultline/netlist"
)

// blackBox prints an instance. Pins such as "d[0]" and "d[1]" are the bits of one port, from the least
// significant, and "$0", "$1" and so on are ports that are known only by their position.
func (v *verilog) blackBox(c *netlist.Cell) {
	var ports []string
	bits, last := map[string][]string{}, map[string]int{}
	for _, pin := range inBitOrder(c) {
		port, index := splitBit(pin.Name)
		// After a gap, a concatenation would put the bit in the wrong place, so it goes by its own name.
		if step := index - last[port]; bits[port] != nil && step != 1 && step != -1 {
			port = pin.Name
		}
		if bits[port] == nil {
			ports = append(ports, port)
		}
		bits[port], last[port] = append(bits[port], v.refs[pin.Net]), index
	}
	var conns []string
	for _, port := range ports {
		slices.Reverse(bits[port])
		conn := strings.Join(bits[port], ", ")
		if len(bits[port]) > 1 {
			conn = "{" + conn + "}"
		}
		digits, positional := strings.CutPrefix(port, "$")
		if index, err := strconv.ParseUint(digits, 10, 20); positional && err == nil {
			conns = append(conns, make([]string, max(int(index)+1-len(conns), 0))...)
			conns[index] = conn
		} else {
			conns = append(conns, "."+VerilogName(port)+"("+conn+")")
		}
	}
	v.Print("  ", VerilogName(c.Type), " ", VerilogName(v.used.Fresh(cmp.Or(c.Name, "box"))), " (")
	v.List(conns, ", ", ",\n    ")
	v.Print(");\n")
}

// inBitOrder returns the pins of a black box. Each list has the bits of a port in order, but an inout
// port may have bits in both, and then their indexes decide.
func inBitOrder(c *netlist.Cell) []netlist.Pin {
	isInput, mixed := map[string]bool{}, map[string]bool{}
	for _, pin := range c.Inputs {
		port, _ := splitBit(pin.Name)
		isInput[port] = true
	}
	for _, pin := range c.Outputs {
		port, _ := splitBit(pin.Name)
		mixed[port] = isInput[port]
	}
	rank := func(pin netlist.Pin) int {
		if port, index := splitBit(pin.Name); mixed[port] {
			return index
		}
		return 0
	}
	pins := slices.Concat(c.Inputs, c.Outputs)
	slices.SortStableFunc(pins, func(a, b netlist.Pin) int { return cmp.Compare(rank(a), rank(b)) })
	return pins
}

// splitBit splits "d[3]" into "d" and 3.
func splitBit(name string) (string, int) {
	if open := strings.LastIndexByte(name, '['); open > 0 && strings.HasSuffix(name, "]") {
		if index, err := strconv.Atoi(name[open+1 : len(name)-1]); err == nil {
			return name[:open], index
		}
	}
	return name, 0
}
