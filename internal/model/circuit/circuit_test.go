package circuit_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/netlist"
)

func randomWords(r *rand.Rand, count int) []uint64 {
	words := make([]uint64, count)
	for i := range words {
		words[i] = r.Uint64()
	}
	return words
}

func TestFaultsMatchNaiveSimulation(t *testing.T) {
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		n := gen.Random(seed, 1+r.IntN(10), r.IntN(50), 1+r.IntN(4))
		c := circuit.New(n).Clone()
		inputs := randomWords(r, n.NumInputs())
		good := naive.Simulate(n, inputs)
		for _, f := range fault.StuckAt(n) {
			if r.IntN(8) == 0 {
				c.Reset()
			}
			flips := make([]uint64, len(good))
			for o, word := range naive.Simulate(n, inputs, f) {
				flips[o] = word ^ good[o]
			}
			if got := predictedFlips(t, c, f, inputs); !slices.Equal(got, flips) {
				t.Fatalf("seed %d, %s: flips %x, want %x", seed, f.Name(n), got, flips)
			}
		}
	}
}

// predictedFlips also checks that an output reached with one parity moves in the direction that it implies.
func predictedFlips(t *testing.T, c *circuit.Circuit, f fault.Fault, inputs []uint64) []uint64 {
	flips := make([]uint64, len(c.Netlist.Outputs()))
	root := c.Root(f.Net)
	if root == netlist.None {
		return flips
	}
	excites := c.Excites(f.Net, int(f.Pin), f.Kind == fault.Stuck1)
	for _, path := range c.Paths(nil, root) {
		flipped := c.Flip(nil, root, c.Netlist.Outputs()[path.Output].Net)[0]
		values := c.Graph.Eval(nil, inputs)
		good := c.Output(int(path.Output)).In(values)
		flips[path.Output] = excites.In(values) & (flipped.In(values) ^ good)
		parity := c.ParityToRoot(f.Net, int(f.Pin)).Then(path.Parity)
		if rises := (parity == circuit.Even) == (f.Kind == fault.Stuck1); rises {
			good = ^good
		}
		if parity != circuit.Both && flips[path.Output]&^good != 0 {
			t.Fatalf("%s of %s moves output %d against its parity", f.Name(c.Netlist), c.Netlist.Name(), path.Output)
		}
	}
	return flips
}

func TestWideCovers(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for _, width := range []int{1, 5, 6, 7, 12, 18, 19, 40, 200} {
		for _, rows := range []int{0, 1, 2, 9, 300} {
			b := netlist.NewBuilder("cover")
			pins := make([]netlist.Net, width)
			for i := range pins {
				pins[i] = b.Input(netlist.Position{}, "x")
			}
			cover := &netlist.Cover{OffSet: r.IntN(2) == 0}
			for range rows {
				row := slices.Repeat([]byte{'-'}, width)
				for range 3 + rows/30 {
					row[r.IntN(width)] = "01"[r.IntN(2)]
				}
				cover.Rows = append(cover.Rows, string(row))
			}
			out := b.Net("y")
			b.Cover(netlist.Position{}, out, cover, pins...)
			b.Output(netlist.Position{}, "y", out)
			n, err := b.Build()
			if err != nil {
				t.Fatal(err)
			}
			g := logic.NewGraph(width)
			lits := make([]logic.Lit, width)
			for i := range lits {
				lits[i] = logic.Input(i)
			}
			y := circuit.Lower(g, n, lits)[n.Outputs()[0].Net]
			for range 20 {
				inputs := randomWords(r, width)
				if got, want := y.In(g.Eval(nil, inputs)), naive.Simulate(n, inputs)[0]; got != want {
					t.Fatalf("%d rows of %d pins: got %x, want %x", rows, width, got, want)
				}
			}
		}
	}
}
