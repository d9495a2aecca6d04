package cone

import (
	"context"
	"strconv"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/syndrome"
	"github.com/faultline-eda/faultline/netlist"
)

// What a proof is taken to cost for each gate, since its methods count their work in other units.
const (
	proofWork  = 1 << 11
	giveUpWork = 1 << 19
)

// Prove is [Cone.Count] for a support of any width, by all the methods of package syndrome, within so many
// bytes. It also reports whether those, and the time, sufficed.
func (c *Cone) Prove(ctx context.Context, faults []fault.Fault, memory int64) (effects []Effect, complete bool) {
	if len(faults) == 0 {
		return nil, true
	}
	n, final := c.netlist()
	asked := make([]fault.Fault, len(faults))
	for i, f := range faults {
		f.Net = final(netlist.Net(c.place[f.Net] - 1))
		asked[i] = f
	}
	decisions, complete := syndrome.Decide(ctx, n, asked, syndrome.Options{Jobs: 1, Memory: memory, MaxSupport: c.Support})
	effects = make([]Effect, len(faults))
	work := int64(proofWork)
	for i, d := range decisions {
		switch d.Verdict {
		case syndrome.Testable:
			effects[i] = Shifts
		case syndrome.Untestable:
			effects[i] = Balanced
		case syndrome.Undecided:
			effects[i], work = Undecided, giveUpWork
		}
	}
	c.Work += work * int64(len(c.nodes))
	return effects, complete
}

// netlist returns the cone as a design of its own, and the net there of each place.
func (c *Cone) netlist() (*netlist.Netlist, func(netlist.Net) netlist.Net) {
	var nowhere netlist.Position
	b := netlist.NewBuilder("cone")
	b.Grow(len(c.nodes), len(c.pins))
	var pins []netlist.Net
	for at, n := range c.nodes {
		if n.Kind == netlist.Input {
			b.Input(nowhere, strconv.Itoa(at))
			continue
		}
		pins = pins[:0]
		for _, from := range c.pinsOf(int32(at)) {
			pins = append(pins, netlist.Net(from))
		}
		if net := b.Net(strconv.Itoa(at)); n.Kind == netlist.Sum {
			b.Cover(nowhere, net, n.Cover, pins...)
		} else {
			b.Gate(nowhere, net, n.Kind, pins...)
		}
	}
	b.Output(nowhere, "root", netlist.Net(c.root()))
	n, err := b.Build()
	if err != nil {
		panic("cone: a draft is broken: " + err.Error())
	}
	return n, b.Final
}
