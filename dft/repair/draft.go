package repair

import (
	"slices"
	"strconv"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/netlist"
)

// id names a net of a draft, and stays the same through every edit. The source's nets keep their numbers.
type id = netlist.Net

type gate struct {
	name     string
	kind     netlist.Kind
	pins     []id
	original bool // Whether it is still the source's gate, pins aside.
}

type control struct {
	net id
	tie bool
}

// draft is a network that is being edited. Edits return a copy.
type draft struct {
	*frame
	gates     []gate // By id; inputs too.
	order     []id   // The gates, each after those that it reads.
	controls  []control
	taps      []id
	rewritten int
}

// frame is what all drafts of one source share.
type frame struct {
	source *netlist.Netlist
	cut    *netlist.Netlist // Its full-scan view, which numbers nets alike.
	taken  map[string]bool
}

func newDraft(source *netlist.Netlist) *draft {
	f := &frame{source: source, cut: source.Cut(), taken: map[string]bool{}}
	d := &draft{frame: f, gates: make([]gate, source.NumNets())}
	var faulty []netlist.Net
	for _, stuck := range fault.StuckAt(source) {
		faulty = append(faulty, stuck.Net)
	}
	// Gates that only make clocks stay outside the network.
	for i, needed := range source.Cone(faulty...) {
		net := netlist.Net(i)
		d.gates[net] = gate{source.NetName(net), source.Kind(net), source.Fanins(net), true}
		if f.taken[source.NetName(net)] = true; needed && i >= source.NumInputs() {
			d.order = append(d.order, net)
		}
	}
	for _, l := range slices.Concat(source.Outputs(), source.Aliases()) {
		f.taken[l.Name] = true
	}
	for _, p := range source.Ports() {
		f.taken[p.Name] = true
	}
	for _, c := range source.Cells() {
		f.taken[c.Name] = true
	}
	return d
}

// free returns name, or something like it if the source uses that.
func (f *frame) free(name string) string {
	for f.taken[name] {
		name += "_"
	}
	return name
}

func (d *draft) clone() *draft {
	c := *d
	c.gates, c.order, c.controls, c.taps = slices.Clone(d.gates), slices.Clip(d.order), slices.Clip(d.controls), slices.Clip(d.taps)
	return &c
}

// move makes a control one more pin of a gate. The control is new if its number is the next.
type move struct {
	gate    id
	control int
}

// tieFor returns the value of a control that leaves a gate as it was, and whether it can take one.
func tieFor(kind netlist.Kind) (tie, ok bool) {
	return kind == netlist.And || kind == netlist.Nand, kind >= netlist.And && kind <= netlist.Nor
}

func (d *draft) with(m move) *draft {
	d = d.clone()
	if m.control == len(d.controls) {
		tie, _ := tieFor(d.gates[m.gate].kind)
		d.controls = append(d.controls, control{id(len(d.gates)), tie})
		d.gates = append(d.gates, gate{name: d.free("ctl" + strconv.Itoa(m.control)), kind: netlist.Input})
	}
	g := &d.gates[m.gate]
	g.pins, g.original = append(slices.Clip(g.pins), d.controls[m.control].net), false
	return d
}

func (d *draft) tapName(i int) string { return d.free("tap" + strconv.Itoa(i)) }

// build returns the network, and each id's net in it. Nets are made in their final order, so they keep their numbers.
func (d *draft) build() (*netlist.Netlist, []netlist.Net) {
	var nowhere netlist.Position
	b := netlist.NewBuilder(d.source.Name())
	nets := slices.Repeat([]netlist.Net{netlist.None}, len(d.gates))
	place := func(ids ...id) []netlist.Net {
		placed := make([]netlist.Net, len(ids))
		for i, at := range ids {
			if nets[at] == netlist.None {
				nets[at] = b.Net(d.gates[at].name)
			}
			placed[i] = nets[at]
		}
		return placed
	}
	for input := range id(d.source.NumInputs()) {
		place(input)
	}
	for _, c := range d.controls {
		place(c.net)
	}
	for _, at := range d.order {
		if g, out := d.gates[at], place(at)[0]; g.original {
			b.Copy(out, d.source, at, place(g.pins...)...)
		} else {
			b.Gate(nowhere, out, g.kind, place(g.pins...)...)
		}
	}
	for _, p := range d.cut.Ports() {
		p.Bits = place(p.Bits...)
		b.Port(nowhere, p)
	}
	for _, c := range d.controls {
		b.Port(nowhere, netlist.Port{Name: d.gates[c.net].name, Bits: place(c.net)})
	}
	for i, at := range d.taps {
		out := b.Net(d.tapName(i))
		b.Gate(nowhere, out, netlist.Buf, nets[at])
		b.Output(nowhere, d.tapName(i), out)
	}
	n, err := b.Build()
	if err != nil {
		panic("repair: an edit broke the network: " + err.Error())
	}
	return n, nets
}
