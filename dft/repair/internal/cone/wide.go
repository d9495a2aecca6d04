package cone

import (
	"context"
	"strconv"
	"sync/atomic"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/syndrome"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/model/count"
	"github.com/faultline-eda/faultline/netlist"
)

// setUpWork is what an analysis takes for each gate, beside the work that it meters.
const setUpWork = 1 << 9

// Proof is what [Cone.Prove] finds.
type Proof struct {
	Effects  []Effect  // By fault: the greatest at any root.
	Shifted  []edit.ID // By fault: if it shifts a root, one such.
	Complete bool      // Whether the time and the memory sufficed.
}

// Prove is [Cone.Count] for a support of any width, by all the methods of package syndrome, within so many bytes.
// Roots that are loaded together share much of the work.
func (c *Cone) Prove(ctx context.Context, faults []fault.Fault, memory int64) Proof {
	proof := Proof{make([]Effect, len(faults)), make([]edit.ID, len(faults)), true}
	if len(faults) == 0 {
		return proof
	}
	n, final := c.netlist()
	asked := make([]fault.Fault, len(faults))
	for i, f := range faults {
		f.Net = final(netlist.Net(c.place[f.Net] - 1))
		asked[i] = f
	}
	var meter atomic.Int64
	decisions, complete := syndrome.Decide(count.Metered(ctx, &meter), n, asked, syndrome.Options{Jobs: 1, Memory: memory, MaxSupport: c.Support})
	for i, d := range decisions {
		switch d.Verdict {
		case syndrome.Testable:
			proof.Effects[i], proof.Shifted[i] = Shifts, c.roots[d.Output]
		case syndrome.Untestable:
			proof.Effects[i] = Balanced
		case syndrome.Undecided:
			proof.Effects[i] = Undecided
		}
	}
	proof.Complete = complete
	c.Work += meter.Load() + setUpWork*int64(len(c.nodes))
	return proof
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
	for i, root := range c.roots {
		b.Output(nowhere, "root"+strconv.Itoa(i), netlist.Net(c.place[root]-1))
	}
	n, err := b.Build()
	if err != nil {
		panic("cone: a draft is broken: " + err.Error())
	}
	return n, b.Final
}
