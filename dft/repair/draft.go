package repair

import (
	"slices"
	"strconv"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/text/names"
	"github.com/faultline-eda/faultline/netlist"
)

type id = edit.ID

type control struct {
	net id
	tie bool
}

// draft is a network that is being repaired. Moves return a copy.
type draft struct {
	*edit.Draft
	taken     names.Set // The source's names, which all drafts share.
	controls  []control
	taps      []id
	rewritten int
}

func newDraft(source *netlist.Netlist) *draft {
	return &draft{Draft: edit.New(source), taken: namesIn(source)}
}

// free returns name, or something like it if the source uses that.
func (d *draft) free(name string) string {
	for d.taken.Has(name) {
		name += "_"
	}
	return name
}

func (d *draft) clone() *draft {
	return &draft{d.Clone(), d.taken, slices.Clip(d.controls), slices.Clip(d.taps), d.rewritten}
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
	g := d.Gates[m.gate]
	if m.control == len(d.controls) {
		tie, _ := tieFor(g.Kind)
		d.controls = append(d.controls, control{d.AddInput(d.free("ctl" + strconv.Itoa(m.control))), tie})
	}
	d.Replace(m.gate, g.Kind, append(slices.Clip(g.Pins), d.controls[m.control].net)...)
	return d
}

// tap brings a net out through a buffer.
func (d *draft) tap(net id) {
	name := d.free("tap" + strconv.Itoa(len(d.taps)))
	d.AddOutput(name, d.Add(netlist.None, name, netlist.Buf, net))
	d.taps = append(d.taps, net)
}

func namesIn(n *netlist.Netlist) names.Set {
	taken := names.Set{}
	for net := range netlist.Net(n.NumNets()) {
		taken.Take(n.NetName(net))
	}
	for _, l := range slices.Concat(n.Outputs(), n.Aliases()) {
		taken.Take(l.Name)
	}
	for _, p := range n.Ports() {
		taken.Take(p.Name)
	}
	for _, c := range n.Cells() {
		taken.Take(c.Name)
	}
	return taken
}
