package flatten

import (
	"math/big"
	"slices"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/netlist"
)

// buses gathers the three-state drivers of each net, which become gates once all are known.
type buses struct {
	byNet   map[netlist.Net]*bus
	nets    []netlist.Net // Its keys, as they came.
	aliases []alias
	covers  map[driverKey]*netlist.Cover
}

type bus struct {
	drivers []driver
	pull    design.Net // Zero, One or None; Float if it is pulled both ways.
	kept    bool
	at      netlist.Position
}

type driver struct {
	net           netlist.Net
	value, enable *netlist.Cover
	pins          []netlist.Net
	at            netlist.Position
}

type alias struct {
	at          netlist.Position
	out, source netlist.Net
}

type driverKey struct {
	value, enable *netlist.Cover
	pulledUp      bool
}

// newBuses returns nil if no module has a three-state gate.
func newBuses(plans []*plan) *buses {
	for _, p := range plans {
		if slices.ContainsFunc(p.Gates, func(g design.Gate) bool { return g.Kind >= design.Driver }) {
			return &buses{byNet: map[netlist.Net]*bus{}, covers: map[driverKey]*netlist.Cover{}}
		}
	}
	return nil
}

func (all *buses) on(net netlist.Net, at netlist.Position) *bus {
	if all.byNet[net] == nil {
		all.byNet[net], all.nets = &bus{pull: netlist.None, at: at}, append(all.nets, net)
	}
	return all.byNet[net]
}

func (b *bus) pullTo(level design.Net) {
	if b.pull != netlist.None && b.pull != level {
		level = design.Float
	}
	b.pull = level
}

func (b *bus) pulled() bool { return b.pull == design.Zero || b.pull == design.One }

// addToBus records a three-state gate, a resistor or a keeper.
func (e *expander) addToBus(f *frame, part int) {
	g := &f.Gates[part]
	place := f.placeOf(g.At)
	b := e.buses.on(e.net(f, g.Out, place), e.Position(place))
	switch g.Kind {
	case design.Keeper:
		b.kept = true
	case design.Pull:
		b.pullTo(f.Nets(g.Pins)[0])
	default:
		name := string(e.path[:f.prefix]) + f.Names[g.Out]
		if !f.Leaf {
			name += "$driver"
		}
		d := driver{net: e.newNet(name, true), value: f.Covers[g.Cover], enable: f.Covers[g.Cover+1], at: e.Position(place)}
		for _, pin := range f.Nets(g.Pins) {
			d.pins = append(d.pins, e.use(f, pin, place))
		}
		e.locate(f, d.net, part)
		b.drivers = append(b.drivers, d)
	}
}

// driveBuses gives each bus its gates. A resistor or a keeper yields to any other driver, the outside included.
func (e *expander) driveBuses(top *frame, ports []netlist.Port) {
	if e.buses == nil {
		return
	}
	e.mergeAliases()
	outside := map[netlist.Net]bool{}
	for i, p := range top.Ports {
		for _, net := range ports[i].Bits {
			outside[net] = p.Dir != design.Out
		}
	}
	for _, net := range e.buses.nets {
		switch b := e.buses.byNet[net]; {
		case b == nil:
		case len(b.drivers) > 0:
			e.driveBus(net, b)
		case !e.driven[net] && !outside[net] && b.pulled():
			e.b.Gate(b.at, net, constantKind(b.pull))
			e.driven[net] = true
		}
	}
}

func (e *expander) driveBus(net netlist.Net, b *bus) {
	marks := &netlist.Bus{Pulled: b.pulled(), Kept: b.kept}
	var gates []netlist.Net
	for _, d := range b.drivers {
		e.b.Cover(d.at, d.net, e.buses.coverOf(d, b.pull == design.One), d.pins...)
		gates, marks.Enables = append(gates, d.net), append(marks.Enables, d.enable)
	}
	kind := netlist.Or
	if b.pull == design.One {
		kind = netlist.And
	}
	e.b.Gate(b.drivers[0].at, net, kind, gates...)
	e.b.Bus(net, marks)
	e.driven[net] = true
}

// coverOf returns a driver's gate: its value while it is on, and otherwise what the bus rests at.
func (all *buses) coverOf(d driver, pulledUp bool) *netlist.Cover {
	key := driverKey{d.value, d.enable, pulledUp}
	if all.covers[key] == nil {
		table := new(big.Int)
		for point := range uint(1) << len(d.pins) {
			if on := design.Holds(d.enable, point); on && design.Holds(d.value, point) || !on && pulledUp {
				table.SetBit(table, int(point), 1)
			}
		}
		all.covers[key] = design.TableCover(table, len(d.pins))
	}
	return all.covers[key]
}

// mergeAliases adds the aliases. An assign passes high impedance on, so one from a bus to a net that has
// other drivers, or a resistor, moves the drivers of that bus there.
func (e *expander) mergeAliases() {
	all, into := e.buses, map[netlist.Net][]alias{}
	for _, a := range all.aliases {
		into[a.out] = append(into[a.out], a)
	}
	merged := map[alias]bool{}
	for _, a := range all.aliases {
		if merged[a] || len(into[a.out]) == 1 && all.byNet[a.out] == nil {
			continue
		}
		for _, link := range all.chainFrom(a, into) {
			merged[link] = true
			e.moveDrivers(link, a.out)
		}
	}
	for _, a := range all.aliases {
		if !merged[a] {
			e.b.Alias(a.at, a.out, a.source)
		}
	}
}

// chainFrom returns an alias and all that lead to it, or nothing if more than three-state drivers are behind them.
func (all *buses) chainFrom(a alias, into map[netlist.Net][]alias) []alias {
	chain, seen := []alias{a}, map[netlist.Net]bool{a.out: true}
	for i := 0; i < len(chain); i++ {
		source := chain[i].source
		b := all.byNet[source]
		if seen[source] || b == nil && len(into[source]) == 0 || b != nil && (b.pull != netlist.None || b.kept) {
			return nil
		}
		seen[source], chain = true, append(chain, into[source]...)
	}
	return chain
}

func (e *expander) moveDrivers(a alias, to netlist.Net) {
	e.sources[a.out] = a.out
	e.b.Unknown(a.source, netlist.Errorf(a.at, "a three-state net is assigned to one that has other drivers, and is also read on its own").
		WithHint("read the net that it is assigned to"))
	if from := e.buses.byNet[a.source]; from != nil {
		b := e.buses.on(to, a.at)
		b.drivers = append(b.drivers, from.drivers...)
		delete(e.buses.byNet, a.source)
	}
}
