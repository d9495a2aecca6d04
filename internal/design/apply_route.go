package design

import (
	"cmp"
	"slices"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

// index records the nets that a frame had when it was read.
func (e *editor) index(f int32) {
	if e.indexed[f] {
		return
	}
	e.indexed[f] = true
	for net, id := range slices.Backward(e.Frames[f].Nets) {
		if id != netlist.None {
			e.nets[frameNet{f, id}] = Net(net)
		}
	}
}

// reach returns a net that carries an ID in a module's frame, and adds the ports that lead it there.
func (e *editor) reach(f int32, id edit.ID) Net {
	e.index(f)
	if net, ok := e.nets[frameNet{f, id}]; ok {
		return net
	}
	g := e.d.Gates[id]
	if e.holders[id] < 0 {
		if g.State == edit.Kept && (g.Kind == netlist.Const0 || g.Kind == netlist.Const1) {
			return Zero - Net(g.Kind-netlist.Const0)
		}
		e.hold(id)
		return e.reach(f, id)
	}
	name := cmp.Or(g.Name, "net")
	if child := e.childTowards(f, e.holders[id]); child >= 0 {
		inner, net := e.reach(child, id), e.own(f).Net(name, true)
		e.nets[frameNet{f, id}] = net
		port := e.addPort(child, Out, name+"$out")
		e.join(child, port, inner)
		e.connectPort(child, port, net)
		return net
	}
	port := e.addPort(f, In, name)
	e.nets[frameNet{f, id}] = port
	e.connectPort(f, port, e.reach(e.Frames[f].Parent, id))
	return port
}

// hold gives a net to an ID that no module has one for: a new gate's, or a line inside a cell.
func (e *editor) hold(id edit.ID) {
	f, _ := e.frameOf(id)
	var net Net
	if g := e.d.Gates[id]; g.State == edit.Added || g.State == edit.Replaced {
		net = e.own(f).Net(cmp.Or(g.Name, "net"), true)
	} else {
		f = e.around(max(e.Homes[id].Frame, 0))
		net = e.expose(id)
	}
	e.nets[frameNet{f, id}], e.holders[id] = net, f
}

// childTowards returns the child of f that a frame is in, or -1 if it is not below f.
func (e *editor) childTowards(f, below int32) int32 {
	for below > 0 && e.Frames[below].Parent != f {
		below = e.Frames[below].Parent
	}
	if below == 0 {
		return -1
	}
	return below
}

// addPort adds a port whose name means nothing else in the module.
func (e *editor) addPort(f int32, dir Direction, name string) Net {
	m := e.own(f)
	if m.taken == nil {
		m.taken = m.allNames()
	}
	net := m.Net(m.taken.Fresh(name), false)
	m.Scalar(m.At, dir, net)
	return net
}

func (e *editor) connectPort(f int32, port, outer Net) {
	conn := e.connection(f, e.own(f).Names[port])
	conn.Bits = e.own(e.Frames[f].Parent).Span(outer)
}

func (m *Module) allNames() names.Set {
	taken := names.Set{}
	for net, name := range m.Names {
		if !m.Generated[net] {
			taken.Take(name)
		}
	}
	for _, p := range m.Ports {
		taken.Take(p.Name)
	}
	for _, s := range m.Signals {
		taken.Take(s.Name)
	}
	for i := range m.Instances {
		taken.Take(m.Instances[i].Name)
	}
	return taken
}
