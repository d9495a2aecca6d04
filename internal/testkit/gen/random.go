// Package gen makes netlists for tests and benchmarks.
package gen

import (
	"math/rand/v2"
	"strconv"

	"github.com/faultline-eda/faultline/netlist"
)

// Random returns a seeded netlist with every kind of gate, and the oddities of real ones: constants,
// dead gates, unused inputs, and a net on two pins of one gate. No net is two outputs.
func Random(seed uint64, inputs, gates, outputs int) *netlist.Netlist {
	r := rand.New(rand.NewPCG(seed, 1))
	b := netlist.NewBuilder("random" + strconv.FormatUint(seed, 10))
	var nets []netlist.Net
	for i := range inputs {
		nets = append(nets, b.Input(netlist.Position{}, "x"+strconv.Itoa(i)))
	}
	for i := range gates {
		out := b.Net("g" + strconv.Itoa(i))
		randomGate(r, b, out, nets)
		nets = append(nets, out)
	}
	for i := range min(outputs, len(nets)) {
		at := len(nets) - 1
		if i > 0 && r.IntN(2) == 0 {
			at = r.IntN(len(nets))
		}
		b.Output(netlist.Position{}, "y"+strconv.Itoa(i), nets[at])
		nets = append(nets[:at], nets[at+1:]...)
	}
	return mustBuild(b)
}

func randomGate(r *rand.Rand, b *netlist.Builder, out netlist.Net, nets []netlist.Net) {
	kind, width := netlist.Buf+netlist.Kind(r.IntN(int(netlist.Sum-netlist.Buf)+3)), 2
	switch {
	case len(nets) == 0 || r.IntN(50) == 0:
		kind, width = netlist.Const0+netlist.Kind(r.IntN(2)), 0
	case kind <= netlist.Not:
		width = 1
	case r.IntN(20) == 0:
		width = 1 + r.IntN(10)
	case r.IntN(3) == 0:
		width = 3
	}
	fanins := make([]netlist.Net, width)
	for i := range fanins {
		fanins[i] = nets[len(nets)-1-r.IntN(min(len(nets), 4<<r.IntN(6)))]
	}
	if kind < netlist.Sum {
		b.Gate(netlist.Position{}, out, kind, fanins...)
		return
	}
	cover := &netlist.Cover{OffSet: r.IntN(3) == 0}
	for range 1 + r.IntN(2*width) {
		row := make([]byte, width)
		for i := range row {
			row[i] = "01-"[r.IntN(3)]
		}
		row[r.IntN(width)] = "01"[r.IntN(2)]
		cover.Rows = append(cover.Rows, string(row))
	}
	b.Cover(netlist.Position{}, out, cover, fanins...)
}

func mustBuild(b *netlist.Builder) *netlist.Netlist {
	n, err := b.Build()
	if err != nil {
		panic("gen: " + err.Error())
	}
	return n
}
