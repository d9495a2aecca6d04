// Package flatten binds instances to modules and cells, and expands the hierarchy into one netlist.
package flatten

import (
	"errors"
	"slices"
	"strconv"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/netlist"
)

// Options tunes [Flatten].
type Options struct {
	Top           string // If empty, the only module that could be the top.
	CutBlackBoxes bool
}

// Flatten expands the top module. The design must have a module, and is used up unless it is kept.
func Flatten(d *design.Design, opt Options) (*design.Chip, *netlist.Error) {
	c, err := newCatalog(d, opt)
	if err != nil {
		return nil, err
	}
	top, err := c.top(opt.Top)
	switch {
	case err != nil:
		return nil, err
	case top.Err != nil:
		return nil, top.Err
	case top.Opaque != "" && slices.ContainsFunc(top.Ports, func(p design.Port) bool { return p.Dir == design.Out }):
		return nil, d.Errorf(top.At, "the top module %q %s", top.Name, top.Opaque).
			WithHint("name the file that holds its gates, or choose another module with --top NAME")
	}
	var dontCare *netlist.Netlist
	if top.DontCare != nil {
		section, err := c.build(top.DontCare, nil, new([]*netlist.Error))
		if err != nil {
			return nil, err
		}
		dontCare = section.Netlist
	}
	return c.build(top, dontCare, &d.Warnings)
}

func (c *catalog) build(top *design.Module, dontCare *netlist.Netlist, warnings *[]*netlist.Error) (*design.Chip, *netlist.Error) {
	plans, err := c.survey(top)
	if err != nil {
		return nil, err
	}
	root, b := plans[0], netlist.NewBuilder(top.Name)
	b.Grow(int(root.nets)+len(top.Ports), int(root.gatePins))
	e := &expander{
		catalog: c, b: b, chip: &design.Chip{}, uses: map[*design.Module]int64{},
		inits: map[netlist.Net]netlist.Init{}, warned: map[*design.Conn]bool{}, constants: [2]netlist.Net{netlist.None, netlist.None},
	}
	if err := e.expand(root); err != nil {
		return nil, err
	}
	e.describe(plans)
	if !c.Keep {
		*top = design.Module{} // Let the collector have it while the netlist is built.
	}
	b.DontCare(dontCare)
	for _, w := range *warnings {
		b.Warn(w)
	}
	n, failure := b.Build()
	if errors.As(failure, &err) {
		return nil, err
	}
	e.chip.Netlist = n
	return e.chip, nil
}

// expander copies modules into a builder.
type expander struct {
	*catalog
	b         *netlist.Builder
	chip      *design.Chip
	uses      map[*design.Module]int64 // How many copies there are of each library cell.
	path      []byte                   // The instance names that lead to the current frame, each with a dot after it.
	driven    []bool                   // For each net of the builder.
	constants [2]netlist.Net
	cells     []placedCell
	inits     map[netlist.Net]netlist.Init
	boxes     []box
	warned    map[*design.Conn]bool

	scratch     []netlist.Net
	linkScratch []link
}

// frame is one copy of a module.
type frame struct {
	*plan
	inst       *design.Instance // Nil for the top.
	nets       []netlist.Net    // For each net of the module, its net in the builder, or None until it is needed.
	prefix     int              // The length of its path.
	next, copy int              // The instance to expand next, and which of an array.
	name       string           // Its path, once that has been asked for.
}

// reset makes f a new copy of a module, and keeps its storage.
func (f *frame) reset(p *plan, inst *design.Instance, prefix int) {
	*f = frame{plan: p, inst: inst, prefix: prefix, nets: slices.Grow(f.nets[:0], len(p.Names))[:len(p.Names)]}
	for i := range f.nets {
		f.nets[i] = netlist.None
	}
}

func (e *expander) expand(root *plan) *netlist.Error {
	stack := make([]frame, root.depth+1)
	stack[0].reset(root, nil, 0)
	e.fill(&stack[0])
	for depth := 0; depth >= 0; {
		f := &stack[depth]
		if f.next == len(f.Instances) {
			depth--
			continue
		}
		inst, child := &f.Instances[f.next], &stack[depth+1]
		e.path = append(append(e.path[:f.prefix], inst.CopyName(f.copy)...), '.')
		child.reset(f.children[f.next], inst, len(e.path))
		if err := e.place(f, child); err != nil {
			return err
		}
		if f.copy++; f.copy == inst.Copies() {
			f.next, f.copy = f.next+1, 0
		}
		depth++
	}
	return e.finish(&stack[0])
}

func (e *expander) place(parent, child *frame) *netlist.Error {
	if child.cell != nil {
		e.uses[child.cell]++
	}
	if child.Opaque != "" {
		return e.addBox(parent, child)
	}
	if err := e.bind(parent, child); err != nil {
		return err
	}
	e.fill(child)
	return e.Stopped()
}

// fill adds the gates, flip-flops and latches of one copy of a module.
func (e *expander) fill(f *frame) {
	// The netlist orders its gates as their nets are made, so make those in the order of the source.
	for i := range f.Gates {
		if g := &f.Gates[i]; g.Kind != design.Alias && !f.Leaf {
			e.net(f, g.Out, g.At)
		}
	}
	for i := range f.Storage {
		e.addStorage(f, i)
	}
	for i := range f.Gates {
		// A cell's gates come after those that read them, so one with no net yet feeds only an open pin.
		if g := &f.Gates[i]; !f.Leaf || f.nets[g.Out] != netlist.None {
			e.addGate(f, g)
			e.locate(f, f.nets[g.Out], i)
		}
	}
}

func (e *expander) addGate(f *frame, g *design.Gate) {
	place, pins := f.placeOf(g.At), f.Nets(g.Pins)
	at, out := e.Position(place), e.drive(f, g.Out, place)
	if g.Kind == design.Alias && (pins[0] == design.Zero || pins[0] == design.One) {
		e.b.Gate(at, out, constantKind(pins[0]))
		return
	}
	fanins := e.scratch[:0]
	for _, pin := range pins {
		fanins = append(fanins, e.net(f, pin, place))
	}
	e.scratch = fanins
	switch g.Kind {
	case design.Alias:
		e.b.Alias(at, out, fanins[0])
	case netlist.Sum:
		e.b.Cover(at, out, f.Covers[g.Cover], fanins...)
	default:
		e.b.Gate(at, out, g.Kind, fanins...)
	}
}

func (f *frame) placeOf(own design.Place) design.Place {
	if f.Leaf && f.inst != nil {
		return f.inst.At
	}
	return own
}

// drive returns a net that is about to get a driver.
func (e *expander) drive(f *frame, local design.Net, at design.Place) netlist.Net {
	net := e.net(f, local, at)
	e.driven[net] = true
	e.annotate(f, local) // A port may have been made by the parent, but its driver knows it best.
	if f.Leaf && f.inst != nil && f.inst.Origin.Known() {
		e.b.Origin(net, e.Position(f.inst.Origin))
	}
	return net
}

// net returns the builder's net for a module's net or constant, which is used at a place.
func (e *expander) net(f *frame, local design.Net, at design.Place) netlist.Net {
	if local < 0 {
		return e.constant(local, at)
	}
	if f.nets[local] == netlist.None {
		name := f.Names[local]
		if f.prefix > 0 {
			name = string(e.path[:f.prefix]) + name
		}
		f.nets[local] = e.newNet(name, f.Generated[local])
		e.annotate(f, local)
	}
	return f.nets[local]
}

// annotate carries over what a module says of one of its nets.
func (e *expander) annotate(f *frame, local design.Net) {
	if int(local) < len(f.Origins) && f.Origins[local].Known() {
		e.b.Origin(f.nets[local], e.Position(f.Origins[local]))
	}
	if init, ok := f.Inits[local]; ok {
		e.inits[f.nets[local]] = init
	}
}

func (e *expander) newNet(name string, generated bool) netlist.Net {
	e.driven = append(e.driven, false)
	if generated {
		return e.b.Generated(name)
	}
	return e.b.Net(name)
}

func (e *expander) constant(value design.Net, at design.Place) netlist.Net {
	if value == design.Float {
		net := e.newNet("$z", true)
		e.b.Unknown(net, e.Errorf(at, "an output depends on a high-impedance value").
			WithHint("only two-valued logic can be analysed: replace the three-state driver with a multiplexer"))
		return net
	}
	net := &e.constants[design.Zero-value]
	if *net == netlist.None {
		*net = e.newNet("$"+strconv.FormatBool(value == design.One), true)
		e.driven[*net] = true
		e.b.Gate(e.Position(at), *net, constantKind(value))
	}
	return *net
}

func constantKind(value design.Net) netlist.Kind {
	if value == design.One {
		return netlist.Const1
	}
	return netlist.Const0
}

// finish adds what depends on knowing which nets have drivers.
func (e *expander) finish(top *frame) *netlist.Error {
	ports := make([]netlist.Port, len(top.Ports))
	for i, p := range top.Ports {
		ports[i] = p.Port
		ports[i].Bits = make([]netlist.Net, len(p.Bits))
		for j, bit := range p.Bits {
			ports[i].Bits[j] = e.net(top, bit, p.At)
			e.driven[ports[i].Bits[j]] = e.driven[ports[i].Bits[j]] || p.Dir == design.In
		}
	}
	if err := e.driveFromBoxes(); err != nil {
		return err
	}
	for i, p := range top.Ports {
		// An inout is an output if the design drives it, and otherwise an input.
		port := ports[i]
		if len(port.Bits) == 0 {
			continue
		}
		port.Output = p.Dir == design.Out ||
			p.Dir == design.InOut && slices.ContainsFunc(port.Bits, func(net netlist.Net) bool { return e.driven[net] })
		for _, net := range port.Bits {
			e.driven[net] = e.driven[net] || !port.Output
		}
		e.b.Port(e.Position(p.At), port)
	}
	e.addCells()
	e.cutBoxes()
	return nil
}
