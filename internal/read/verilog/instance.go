package verilog

import (
	"slices"
	"strconv"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/read/syntax"
	"github.com/faultline-eda/faultline/netlist"
)

func (e *elaborator) instances(all *instances) *netlist.Error {
	if err := checkStrengths(&all.Gate, all.Drive); err != nil {
		return err
	}
	first := len(e.m.Instances)
	params, err := e.instanceParams(all)
	for i := 0; i < len(all.List) && err == nil; i++ {
		one := &all.List[i]
		at := one.Open.Pos
		if i == 0 {
			at = e.tokens.Tokens()[0].Pos
		}
		var array indexes
		array, err = e.rangeOf(one.Array, at)
		if err != nil {
			break
		}
		if all.Type.Value == "" {
			err = e.primitive(&all.Gate, one, array, at)
		} else {
			err = e.instance(nameOf(&all.Type), one, array, params, at)
		}
	}
	for i := first; i < len(e.m.Instances) && all.Lag != nil; i++ {
		e.m.Instances[i].Extend().Delayed = true
	}
	return err
}

// checkStyle refuses a list that is partly by name and partly by position.
func checkStyle(list []connection) (byName bool, err *netlist.Error) {
	for i := range list {
		byName = byName || list[i].Pin.Value != "" || list[i].Wildcard
	}
	for i := range list {
		if byName && list[i].Plain != nil {
			return true, syntax.Errorf(list[i].Plain.pos(), "this list mixes names and positions").WithHint("write each entry as .name(value)")
		}
	}
	return byName, nil
}

func (e *elaborator) instanceParams(all *instances) ([]design.Param, *netlist.Error) {
	byName, err := checkStyle(all.Params)
	var params []design.Param
	for i := 0; i < len(all.Params) && err == nil; i++ {
		c := &all.Params[i]
		if c.Wildcard || c.isImplicit() {
			return nil, syntax.Errorf(all.Type.Pos, "a parameter has no value").WithHint("write each entry as .name(value)")
		}
		if c.value() == nil && (byName || len(all.Params) == 1) {
			continue
		}
		var p design.Param
		if c.value() != nil {
			p, err = e.param(nameOf(&c.Pin), c.value())
		}
		params = append(params, p)
	}
	return params, err
}

func (e *elaborator) instance(kind string, one *instance, array indexes, params []design.Param, at lexer.Position) *netlist.Error {
	m := e.m
	inst := design.Instance{Type: kind, Name: nameOf(&one.Name), At: e.d.Place(at), Origin: e.origin}
	if inst.Name == "" {
		inst.Name = kind + "$" + strconv.Itoa(len(m.Instances)+1)
	}
	if array.bus || len(params) > 0 {
		inst.Extras = &design.Extras{Params: slices.Clip(params), Array: array.bus, Left: int(array.left), Right: int(array.right)}
	}
	if text := e.attributeText(); text != "" {
		inst.Extend().Attributes = text
	}
	for _, p := range params {
		if err := e.chargeConstant(at, int64(len(p.Bits))); err != nil {
			return err
		}
	}
	byName, err := checkStyle(one.Conns)
	if err != nil {
		return err
	}
	m.Instances, m.Conns = withRoom(m.Instances, 1, &e.Cursor, ";"), withRoom(m.Conns, len(one.Conns), &e.Cursor, ",", ";")
	inst.Conns.Start = int32(len(m.Conns))
	for i := range one.Conns {
		c := &one.Conns[i]
		conn := design.Conn{Pin: nameOf(&c.Pin), At: inst.At}
		if c.Wildcard {
			inst.Extend().Wildcard = e.netsCalled
		}
		if c.isImplicit() {
			if e.netsCalled(conn.Pin) == nil && e.params[conn.Pin] == nil {
				return syntax.Errorf(c.Pin.Pos, "%s is not declared", syntax.Quote(conn.Pin)).WithHint("declare it above this line, or write .%s(net)", conn.Pin)
			}
			c.Value = &expr{[]node{{form: formName, token: &c.Pin}}}
		}
		switch {
		case conn.Pin != "":
			conn.At = e.d.Place(c.Pin.Pos)
		case c.Plain != nil:
			conn.At = e.d.Place(c.Plain.pos())
		case byName || len(one.Conns) == 1:
			continue
		}
		if x := c.value(); x != nil {
			if err := e.connect(&conn, x, inst.Name); err != nil {
				return err
			}
		}
		m.Conns = append(m.Conns, conn)
	}
	inst.Conns.End = int32(len(m.Conns))
	m.Instances = append(m.Instances, inst)
	return nil
}

// withRoom makes room for more in a long list of a module, whose items each end with one of some marks. It goes by the marks that
// are left in the module, and by its length, since comments may hold any number. Append would copy the list five times over.
func withRoom[T any](list []T, more int, c *syntax.Cursor, marks ...string) []T {
	const long, mostGrowth = 1 << 12, 63
	if len(list) < long || len(list)+more <= cap(list) {
		return list
	}
	rest, _, _ := strings.Cut(c.Rest(), "endmodule")
	items := 0
	for _, mark := range marks {
		items += strings.Count(rest, mark)
	}
	growth := min(2*float64(len(rest))/float64(1+c.Offset), mostGrowth)
	return slices.Grow(list, more+min(items, int(growth*float64(len(list)))))
}

// netsCalled returns the bits of a signal, or nil if there is none of that name.
func (e *elaborator) netsCalled(name string) (bits []design.Net) {
	s, known := e.signals.Get(name)
	for i := 0; known && i < s.span.width(); i++ {
		bits = append(bits, s.first+design.Net(i))
	}
	return bits
}

func (e *elaborator) connect(conn *design.Conn, x *expr, owner string) *netlist.Error {
	bits, root, err := e.value(x, 0)
	if err != nil {
		return err
	}
	conn.Signed, conn.Unsized = root.signed || root.fills, root.unsized
	conn.Computed = !root.isLeaf() && root.form != formConcat && root.form != formReplicate
	err = e.realizeAll(bits, owner)
	conn.Bits = e.m.Span(bits...)
	return err
}

// primitive reads a gate, or an array of them.
func (e *elaborator) primitive(keyword *lexer.Token, one *instance, array indexes, at lexer.Position) *netlist.Error {
	kind, outputs, copies := primitiveKind(keyword.Value), 1, array.width()
	if kind == netlist.Buf || kind == netlist.Not {
		outputs = len(one.Conns) - 1
	}
	if len(one.Conns) < 2 && kind != netlist.Input {
		return syntax.Errorf(at, "this %s gate has no input", keyword.Value).WithHint("list its output and then its inputs")
	}
	if err := e.charge(at, 0, int64(copies)*int64(outputs), int64(copies)*int64(len(one.Conns))); err != nil {
		return err
	}
	terminals := make([][]design.Net, 0, 8)
	for i := range one.Conns {
		bits, err := e.terminal(&one.Conns[i], i < outputs, copies, at)
		if err != nil {
			return err
		}
		terminals = append(terminals, bits)
	}
	nets := make([]design.Net, 0, 8)
	for c := 0; c < copies && !e.sketch; c++ {
		nets = nets[:0]
		for _, bits := range terminals {
			nets = append(nets, bits[min(c, len(bits)-1)])
		}
		if err := e.realizeAll(nets[outputs:], e.m.Names[nets[0]]); err != nil {
			return err
		}
		if kind == netlist.Input {
			if err := e.addSwitch(keyword, nets, at); err != nil {
				return err
			}
			continue
		}
		for _, out := range nets[:outputs] {
			e.m.Gate(e.d.Place(at), out, kind, nets[outputs:]...)
			e.m.SetOrigin(out, e.origin)
			e.keepPrimitive(out, nameOf(&one.Name), array, c)
		}
	}
	return nil
}

// terminal returns one bit, or one for each copy of a gate.
func (e *elaborator) terminal(c *connection, isOutput bool, copies int, at lexer.Position) (bits []design.Net, err *netlist.Error) {
	if c.Plain == nil {
		return nil, syntax.Errorf(at, "a gate primitive has an empty or named terminal").WithHint("list its output and then its inputs, by position")
	}
	if isOutput {
		bits, _, err = e.target(c.Plain)
	} else {
		bits, _, err = e.value(c.Plain, 0)
	}
	if err != nil || e.sketch {
		return nil, err
	}
	if e.terms[len(e.terms)-1].unsized && copies == 1 {
		bits = bits[:1]
	}
	if len(bits) != 1 && len(bits) != copies {
		return nil, syntax.Errorf(c.Plain.pos(), "this terminal has %d bits, for %d gates", len(bits), copies).
			WithHint("select one bit, or make an array of gates, as in and g[3:0] (y, a, b)")
	}
	return bits, nil
}
