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
		name += "$out" // Its own is a path, which in the top module would name two nets.
		inner, net := e.reach(child, id), e.own(f).Net(name, true)
		e.nets[frameNet{f, id}] = net
		port := e.addPort(child, Out, name)
		e.join(child, port, inner)
		e.connectPort(child, port, net)
		return net
	}
	port := e.addPort(f, In, name)
	e.nets[frameNet{f, id}] = port
	e.connectPort(f, port, e.reach(e.Frames[f].Parent, id))
	return port
}

// hold gives a net to an ID that no module has one for: a new gate's, a line inside a cell, or the far side of a cut in a loop.
func (e *editor) hold(id edit.ID) {
	f, beside := e.frameOf(id)
	g := e.d.Gates[id]
	if g.Kind == netlist.Input && g.State == edit.Kept {
		net := e.expose(id)
		e.nets[frameNet{f, id}], e.holders[id] = net, f
		return
	}
	net := e.own(f).Net(cmp.Or(g.Name, "net"), true)
	e.nets[frameNet{f, id}], e.holders[id] = net, f
	_, drivesAnother := e.nets[frameNet{f, ^id}]
	switch {
	case g.State == edit.Dropped || g.Kind == netlist.Input:
		e.fail(id, "nothing drives %q", g.Name)
	case g.State == edit.Kept || drivesAnother:
		e.build(site{f, beside, id}, net)
	}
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
	net := m.Net(m.fresh(name), false)
	m.Scalar(m.At, dir, net)
	return net
}

func (m *workingCopy) fresh(name string) string {
	if m.taken == nil {
		m.taken = m.allNames()
	}
	return m.taken.Fresh(name)
}

// connectPort records what is on an added port. The instance gets them all at once, in connectAdded.
func (e *editor) connectPort(f int32, port, outer Net) {
	m := e.own(f)
	m.joined = append(m.joined, Conn{Pin: m.Names[port], Bits: e.own(e.Frames[f].Parent).Span(outer)})
}

func (e *editor) connectAdded(f int32) {
	inst, parent, m := e.instance(f), e.own(e.Frames[f].Parent), e.own(f)
	conns := slices.Clone(parent.Connections(inst))
	if len(conns) > 0 && conns[0].Pin == "" {
		conns = append(conns, make([]Conn, len(m.Ports)-len(conns))...)
		place := make(map[string]int, len(m.Ports))
		for i, p := range m.Ports {
			place[p.Name] = i
		}
		for _, conn := range m.joined {
			conns[place[conn.Pin]].Bits = conn.Bits
		}
	} else {
		conns = append(conns, m.joined...)
	}
	parent.SetConnections(inst, conns)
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
