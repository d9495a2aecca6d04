package design

import (
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/text/hdl"
	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

// WriteModels prints a simulation model, with no delays, of each cell that [Write] uses and does not define.
// A black box that may drive a net has none, and is named in a comment.
func WriteModels(w io.Writer, top *Module) error {
	h := &hierarchy{Printer: hdl.NewPrinter(w), names: map[*Module]string{}, clocks: map[*Module]string{}}
	cells, taken := usedCells(top)
	h.Print("// Simulation models of the cells that ", names.VerilogText(top.Name), " uses.\n")
	for _, name := range Unmodelled(top) {
		h.Print("// Not defined here, since it is a black box: ", names.VerilogText(name), "\n")
	}
	h.WaiveLint()
	h.Print("\n")
	for _, c := range cells {
		switch {
		case c.isBlackBox():
		case len(c.versions) == 1:
			m := c.model(c.versions[0])
			m.Params = c.parameters()
			h.writeModel(m, c.name)
		default:
			h.writeVersions(c, taken)
		}
	}
	return h.Flush()
}

// Unmodelled returns the black boxes that neither [Write] nor [WriteModels] defines.
func Unmodelled(top *Module) (boxes []string) {
	cells, _ := usedCells(top)
	for _, c := range cells {
		if c.isBlackBox() {
			boxes = append(boxes, c.name)
		}
	}
	return boxes
}

// usedCell is all that the instances of one name ask of its model.
type usedCell struct {
	name     string
	versions []*Module      // One for each meaning that parameters give it.
	unlisted map[string]int // The width of each pin that is connected, and that the cell does not list.
	settings []setting
	seen     map[settingKey]bool
}

// usedCells returns the cells below a module in the order of their names, and the names of all modules.
func usedCells(top *Module) ([]*usedCell, names.Set) {
	byName, taken := map[string]*usedCell{}, names.Set{}
	for _, m := range Below(top) {
		taken.Take(m.Name)
		for i := range m.Instances {
			inst := &m.Instances[i]
			if !inst.Of.Leaf {
				continue
			}
			if byName[inst.Of.Name] == nil {
				byName[inst.Of.Name] = &usedCell{name: inst.Of.Name, unlisted: map[string]int{}, seen: map[settingKey]bool{}}
			}
			byName[inst.Of.Name].note(inst, m.Connections(inst))
		}
	}
	return slices.SortedFunc(maps.Values(byName), func(a, b *usedCell) int { return strings.Compare(a.name, b.name) }), taken
}

func (c *usedCell) note(inst *Instance, conns []Conn) {
	for _, conn := range conns {
		if conn.Pin != "" && inst.Of.PortNamed(conn.Pin) == nil {
			c.unlisted[conn.Pin] = max(c.unlisted[conn.Pin], conn.Bits.Len()/inst.Copies(), 1)
		}
	}
	c.noteSetting(inst)
}

func (c *usedCell) isBlackBox() bool {
	mayDrive := func(p Port) bool { return p.Dir != In && !p.IsSupply() && SupplyLevel(p.Name) == netlist.None }
	return slices.ContainsFunc(c.versions, func(m *Module) bool {
		return m.Opaque != "" && (m.Library && len(m.Ports) == 0 || slices.ContainsFunc(m.Ports, mayDrive))
	})
}

// model returns a version of a cell as a module to write, with every pin that is connected.
func (c *usedCell) model(version *Module) *Module {
	m := *version
	m.Names, m.Generated, m.Ports, m.Opaque, m.Spelling = slices.Clip(m.Names), slices.Clip(m.Generated), slices.Clip(m.Ports), "", Spelling{}
	for _, pin := range slices.Sorted(maps.Keys(c.unlisted)) {
		p := netlist.Port{Name: pin, Bus: c.unlisted[pin] > 1, MSB: c.unlisted[pin] - 1}
		for i := range c.unlisted[pin] {
			p.Bits = append(p.Bits, m.Net(p.BitName(i), false))
		}
		m.Ports = append(m.Ports, Port{Port: p, Dir: In})
	}
	for _, p := range m.Ports {
		if p.Bus {
			m.Signals = append(m.Signals, Signal{Port: p.Port})
		}
	}
	m.Gates, m.Covers, m.Pins, m.Storage = slices.Clip(m.Gates), slices.Clip(m.Covers), slices.Clip(m.Pins), slices.Clone(m.Storage)
	for i := range m.Storage {
		m.separateControls(&m.Storage[i])
	}
	return &m
}

// separateControls makes each asynchronous rule of a flip-flop wait for those before it to end. An always block sees
// only edges, so it would not otherwise obey a set that outlasts a reset.
func (m *Module) separateControls(s *Storage) {
	s.Branches = slices.Clone(s.Branches)
	var pins []Net
	var ended string
	for i, b := range s.Branches {
		if s.Kind != netlist.FlipFlop || !b.Async || b.When == netlist.None {
			return
		}
		on, off := "1", "0"
		if b.Low {
			on, off = off, on
		}
		pins = append(pins, b.When)
		if i > 0 {
			s.Branches[i].When, s.Branches[i].Low = m.Net(m.Names[s.State]+"$forced", true), false
			m.Cover(Place{}, s.Branches[i].When, &netlist.Cover{Rows: []string{ended + on}}, pins...)
		}
		ended += off
	}
}

func (h *hierarchy) writeModel(m *Module, name string) {
	h.names[m] = name
	newModuleWriter(h, m).write()
}
