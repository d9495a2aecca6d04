package syndrome

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/netlist"
)

// keyed ends each output of a random circuit as a cipher's round does: load ? text ^ key : output ^ key.
// Now and then a part is some net of the circuit, so that the key is not private or the selects are unrelated.
func keyed(t *testing.T, seed uint64) *netlist.Netlist {
	r, n, b := rand.New(rand.NewPCG(seed, 0)), gen.Random(seed, 5, 25, 2), netlist.NewBuilder("keyed")
	copyLogic(b, n)
	gates := 0
	gate := func(kind netlist.Kind, pins ...netlist.Net) netlist.Net {
		gates++
		out := b.Net("k" + strconv.Itoa(gates))
		b.Gate(netlist.Position{}, out, kind, pins...)
		return out
	}
	mostly := func(net netlist.Net) netlist.Net {
		if r.IntN(5) == 0 {
			return netlist.Net(r.IntN(n.NumNets()))
		}
		return net
	}
	key, load, text := b.Input(netlist.Position{}, "key"), b.Input(netlist.Position{}, "load"), b.Input(netlist.Position{}, "text")
	for _, o := range n.Outputs() {
		key, load := mostly(key), mostly(load)
		loaded := gate(netlist.Nand, gate(netlist.Buf, load), gate(netlist.Xor, mostly(text), mostly(key)))
		mixed := gate(netlist.Nand, gate(netlist.Not, mostly(load)), gate(netlist.Xnor, o.Net, key))
		b.Output(netlist.Position{}, o.Name, gate(netlist.Nand, loaded, mixed))
	}
	return build(t, b)
}

// copyLogic gives an empty builder the inputs and gates of n, under the same numbers.
func copyLogic(b *netlist.Builder, n *netlist.Netlist) {
	for net := range netlist.Net(n.NumNets()) {
		if int(net) < n.NumInputs() {
			b.Input(netlist.Position{}, n.NetName(net))
		} else {
			b.Copy(b.Net(n.NetName(net)), n, net, n.Fanins(net)...)
		}
	}
}

func build(t *testing.T, b *netlist.Builder) *netlist.Netlist {
	built, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return built
}

func TestLinearInputsAgreeWithBruteForce(t *testing.T) {
	decided, counted := 0, 0
	for seed := range uint64(200) {
		n := smallCircuit(seed)
		if seed%2 == 0 {
			n = keyed(t, seed)
		}
		truths := bruteForce(n)
		a := newAnalysis(t.Context(), n, Options{})
		for i, c := range a.classOf {
			c.changes = truths[i].verdict != Redundant && i%7 != 0
		}
		for o, output := range a.run([]rung{byLinearInputs}).Outputs {
			if output.Syndrome == nil {
				continue
			}
			counted++
			ones := len(slices.DeleteFunc(naive.Tables(n)[o], func(v bool) bool { return !v }))
			if output.Syndrome.Int64()<<(n.NumInputs()-output.Support) != int64(ones) {
				t.Fatalf("seed %d: output %d has syndrome %v, but %d ones in all", seed, o, output.Syndrome, ones)
			}
		}
		for i, d := range a.run([]rung{byEnumeration(32)}).Faults {
			if d.Verdict != truths[i].verdict {
				t.Fatalf("seed %d: %s is %s by %s, want %s", seed, d.Fault.Name(n), d.Verdict, d.Method, truths[i].verdict)
			}
			if d.Method == Linear {
				decided++
			}
		}
	}
	if decided < 1000 || counted < 60 {
		t.Errorf("only %d faults were decided and %d outputs counted", decided, counted)
	}
}
