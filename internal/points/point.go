package points

import "github.com/faultline-eda/faultline/netlist"

// control is a control point: 0 for none, then an AND or OR with each control input, then an XOR or XNOR with each.
type control uint8

const controlKinds = 2 * Controls

func forcing(input int) control  { return control(1 + input) }
func flipping(input int) control { return control(1 + Controls + input) }

func (c control) input() int  { return int(c-1) % Controls }
func (c control) flips() bool { return c > Controls }

// forced returns the value that an AND or OR point gives while it is active.
func (c control) forced() int { return 1 - c.input()%2 }

// kind returns the gate that is a wire while its control input is tied off.
func (c control) kind() netlist.Kind {
	return [2][2]netlist.Kind{{netlist.Or, netlist.And}, {netlist.Xor, netlist.Xnor}}[int(c-1)/Controls][c.input()%2]
}

// points is what a line has: a control in the low bits and, on a net, maybe an observation point before that.
type points uint8

const observed points = 1 << 7

func (p points) control() control { return control(p &^ observed) }

// move is a point on a line: a control, or for 0 an observation point.
type move struct {
	line    line
	control control
}

func (m move) index() int { return int(m.line)*(1+controlKinds) + int(m.control) }

func (p points) with(m move) points {
	if m.control == 0 {
		return p | observed
	}
	return p&observed | points(m.control)
}

func (p points) without(m move) points {
	if m.control == 0 {
		return p &^ observed
	}
	return p & observed
}
