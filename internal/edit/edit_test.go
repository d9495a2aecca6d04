package edit_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
)

const source = `module top(input clk, en, rst, a, b, output y, z);
  reg q;
  and (gated, clk, en);
  nand (n, a, b);
  xor (y, n, q);
  not (z, n);
  or (spare, a, q);
  always @(posedge gated or posedge rst) if (rst) q <= 0; else q <= n;
endmodule`

// start returns a draft of the source, and a function that finds its nets.
func start(t *testing.T) (*edit.Draft, func(string) edit.ID) {
	t.Helper()
	n, err := parser.Load(t.Context(), []parser.Source{{Name: "top.v", Data: []byte(source)}}, parser.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return edit.New(n), func(name string) edit.ID {
		id, ok := n.Find(name)
		if !ok {
			t.Fatalf("there is no net %q", name)
		}
		return id
	}
}

// words gives the inputs that matter every combination of values.
var words = map[string]uint64{"a": 0xaaaaaaaa, "b": 0xcccccccc, "q": 0xf0f0f0f0, "c": 0xff00ff00, "rst": 0xffff0000}

var a, b, q, c, rst = words["a"], words["b"], words["q"], words["c"], words["rst"]

func outputsOf(n *netlist.Netlist) map[string]uint64 {
	var inputs []uint64
	for _, name := range n.InputNames() {
		inputs = append(inputs, words[name])
	}
	outputs := map[string]uint64{}
	for i, word := range naive.Simulate(n, inputs) {
		outputs[n.Outputs()[i].Name] = word
	}
	return outputs
}

func TestEachVerbChangesOnlyWhatItNames(t *testing.T) {
	n := ^(a & b)
	for name, test := range map[string]struct {
		change func(d *edit.Draft, id func(string) edit.ID)
		want   map[string]uint64
	}{
		"Rebuild":    {func(d *edit.Draft, id func(string) edit.ID) { d.Rebuild(id("n")) }, nil},
		"MovePin":    {func(d *edit.Draft, id func(string) edit.ID) { d.MovePin(id("y"), 0, d.AddInput("c")) }, map[string]uint64{"y": c ^ q}},
		"MovePins":   {func(d *edit.Draft, id func(string) edit.ID) { d.MovePins(id("y"), []edit.ID{id("a"), id("b")}) }, map[string]uint64{"y": a ^ b}},
		"MoveOutput": {func(d *edit.Draft, id func(string) edit.ID) { d.MoveOutput(2, id("spare")) }, map[string]uint64{"q.D": a | q}},
		"Replace": {
			func(d *edit.Draft, id func(string) edit.ID) { d.Replace(id("n"), netlist.Or, id("a"), id("b")) },
			map[string]uint64{"y": (a | b) ^ q, "z": ^(a | b), "q.D": a | b},
		},
		"MoveReaders": {
			func(d *edit.Draft, id func(string) edit.ID) {
				d.MoveReaders(map[edit.ID]edit.ID{id("n"): d.Add(id("n"), "point", netlist.And, id("n"), d.AddInput("c"))})
			},
			map[string]uint64{"y": n&c ^ q, "z": ^(n & c), "q.D": n & c},
		},
		"AddOutput": {
			func(d *edit.Draft, id func(string) edit.ID) {
				d.AddOutput("tap", d.AddCover(netlist.None, "", &netlist.Cover{Rows: []string{"10"}}, id("n"), id("q")))
			},
			map[string]uint64{"tap": n &^ q},
		},
	} {
		first, id := start(t)
		d, unchanged := first.Clone(), map[string]uint64{"y": n ^ q, "z": ^n, "q.D": n, "q.R": rst}
		test.change(d, id)
		want := maps.Clone(unchanged)
		maps.Copy(want, test.want)
		network, _ := d.Network()
		whole, _ := d.Whole()
		if !maps.Equal(outputsOf(network), want) || !maps.Equal(outputsOf(whole), want) {
			t.Errorf("%s gives %x and, with its cells, %x; want %x", name, outputsOf(network), outputsOf(whole), want)
		}
		original, _ := first.Network()
		if !maps.Equal(outputsOf(original), unchanged) || !maps.Equal(outputsOf(d.Source), unchanged) {
			t.Errorf("%s of a clone changes the first draft, or the source", name)
		}
	}
}

func TestAddedPortsComeLast(t *testing.T) {
	d, id := start(t)
	d.AddOutput("tap", d.Add(netlist.None, "", netlist.And, id("n"), d.AddInput("c")))
	network, _ := d.Network()
	if !slices.Equal(network.InputNames(), []string{"clk", "en", "rst", "a", "b", "q", "c"}) ||
		!slices.Equal(network.OutputNames(), []string{"y", "z", "q.D", "q.R", "tap"}) {
		t.Errorf("the network has %v and %v", network.InputNames(), network.OutputNames())
	}
	whole, _ := d.Whole()
	if ports := whole.Ports(); len(ports) != 9 || ports[7].Name != "c" || ports[8].Name != "tap" {
		t.Errorf("the whole design has %v", ports)
	}
}

func TestClockGatesStayOutOfTheNetworkAndOutliveTheLogic(t *testing.T) {
	d, id := start(t)
	network, nets := d.Network()
	if nets[id("gated")] != netlist.None || network.NetName(nets[id("spare")]) != "spare" || len(network.Cells()) != 0 {
		t.Errorf("the nets of the network are %v", nets)
	}
	d.DropLogic()
	for output := range d.Outputs {
		d.MoveOutput(output, id("a"))
	}
	whole, nets := d.Whole()
	if whole.NumGates() != 1 || whole.Cells()[0].Clock != nets[id("gated")] || nets[id("n")] != netlist.None {
		t.Errorf("%d gates are left, with the nets %v", whole.NumGates(), nets)
	}
}

func TestHelpersComeBeforeTheGatesThatTheyServe(t *testing.T) {
	d, id := start(t)
	last := d.Add(netlist.None, "last", netlist.Not, id("a"))
	helper := d.Add(id("gated"), "helper", netlist.Not, id("a"))
	inner := d.Add(helper, "inner", netlist.Not, id("a"))
	d.AddInput("c")
	if got, want := d.Order(), []edit.ID{inner, helper, id("gated"), id("n"), id("y"), id("z"), id("spare"), last}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestViewsOfSomeNets(t *testing.T) {
	d, id := start(t)
	shown, _ := d.Showing([]netlist.Label{{Name: "seen", Net: id("spare")}})
	if got := outputsOf(shown); !maps.Equal(got, map[string]uint64{"seen": a | q}) || shown.NumGates() != d.Source.NumGates() {
		t.Errorf("%d gates show %x", shown.NumGates(), got)
	}
	part := edit.Reordered(d.Source, []edit.ID{id("q"), id("b"), id("a")}, []edit.ID{id("y"), id("b")})
	if got := naive.Simulate(part, []uint64{q, b, a}); !slices.Equal(got, []uint64{^(a & b) ^ q, b}) || part.NumGates() != 2 {
		t.Errorf("%d gates give %x", part.NumGates(), got)
	}
}

func TestClocksAndResetsAreTracedToInputs(t *testing.T) {
	d, id := start(t)
	n := d.Source
	if got := edit.Sources(n, edit.Clocks(n)); !slices.Equal(got, []edit.ID{id("clk"), id("en")}) {
		t.Errorf("the clocks come from %v", got)
	}
	if got := edit.Sources(n, edit.Resets(n)); !slices.Equal(got, []edit.ID{id("rst")}) {
		t.Errorf("the resets come from %v", got)
	}
	marked := make([]bool, n.NumNets())
	marked[id("q")] = true
	if behind := edit.Behind(n, marked); !behind[id("y")] || !behind[id("spare")] || behind[id("z")] {
		t.Errorf("behind the state are %v", behind)
	}
}
