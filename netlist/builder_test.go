package netlist_test

import (
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/netlist"
)

func line(n int) netlist.Position { return netlist.Position{File: "f", Line: n, Column: 1} }

// TestCoversThatSpellPrimitives tries every cover of up to three pins and four rows.
func TestCoversThatSpellPrimitives(t *testing.T) {
	for pins, cubes := 0, []string{""}; pins <= 3; pins++ {
		covers := [][]string{nil}
		for i := 0; i < len(covers); i++ {
			for _, cube := range cubes {
				if rows := covers[i]; len(rows) == 0 || len(rows) < 4 && cube >= rows[len(rows)-1] {
					covers = append(covers, append(slices.Clone(rows), cube))
				}
			}
		}
		seen := map[netlist.Kind]bool{}
		for _, rows := range covers {
			for _, offSet := range []bool{false, true} {
				seen[checkKind(t, &netlist.Cover{Rows: rows, OffSet: offSet}, pins)] = true
			}
		}
		if want := []int{2, 3, 7, 7}[pins]; len(seen) != want {
			t.Errorf("%d pins give the kinds %v, want %d", pins, seen, want)
		}
		var wider []string
		for _, cube := range cubes {
			wider = append(wider, cube+"-", cube+"0", cube+"1")
		}
		cubes = wider
	}
}

func checkKind(t *testing.T, cover *netlist.Cover, pins int) netlist.Kind {
	b := netlist.NewBuilder("m")
	fanins := slices.Repeat([]netlist.Net{b.Input(nowhere, "a")}, pins)
	b.Cover(nowhere, b.Net("y"), cover, fanins...)
	kind := build(t, b).Kind(1)
	for point := 0; point < 1<<pins && kind != netlist.Sum; point++ {
		values := fmt.Sprintf("%04b", point)[4-pins:]
		ones := strings.Count(values, "1")
		want := cover.OffSet != slices.ContainsFunc(cover.Rows, func(row string) bool {
			for i := range row {
				if row[i] != '-' && row[i] != values[i] {
					return false
				}
			}
			return true
		})
		got := map[netlist.Kind]bool{
			netlist.Const1: true, netlist.Buf: ones == 1, netlist.Not: ones == 0, netlist.And: ones == pins, netlist.Nand: ones < pins,
			netlist.Or: ones > 0, netlist.Nor: ones == 0, netlist.Xor: ones%2 == 1, netlist.Xnor: ones%2 == 0,
		}[kind]
		if got != want {
			t.Fatalf("%+v is taken for %v", *cover, kind)
		}
	}
	return kind
}

func TestMistakes(t *testing.T) {
	for want, mistake := range map[string]func(b *netlist.Builder, a, y netlist.Net){
		`f:3:1: net "y" has two drivers`: func(b *netlist.Builder, a, y netlist.Net) {
			b.Gate(line(3), y, netlist.Not, a)
			b.Alias(line(2), y, a)
		},
		`f:2:1: nothing drives net "ghost"`: func(b *netlist.Builder, _, y netlist.Net) {
			inner := b.Net("inner")
			b.Gate(line(2), inner, netlist.Not, b.Net("ghost"))
			b.Gate(line(3), y, netlist.Not, inner)
		},
		"f:7:1: a secret":                   func(b *netlist.Builder, _, y netlist.Net) { b.Unknown(y, netlist.Errorf(line(7), "a secret")) },
		"f:2:1: combinational loop: y -> y": func(b *netlist.Builder, _, y netlist.Net) { b.Alias(line(2), y, y) },
		"f:2:1: the not gate":               func(b *netlist.Builder, a, y netlist.Net) { b.Gate(line(2), y, netlist.Not, a, a) },
		"f:2:1: the cover": func(b *netlist.Builder, a, y netlist.Net) {
			b.Cover(line(2), y, &netlist.Cover{Rows: []string{"1x1"}}, a, a, a)
		},
	} {
		b := netlist.NewBuilder("m")
		a, y := b.Input(line(1), "a"), b.Net("y")
		b.Output(line(1), "y", y)
		mistake(b, a, y)
		if _, err := b.Build(); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// register has a bus, a flip-flop, aliases, and names that clash.
func register(t *testing.T) *netlist.Netlist {
	b := netlist.NewBuilder("m")
	v := []netlist.Net{b.Net("v[1]"), b.Net("v[0]")}
	b.Port(line(1), netlist.Port{Name: "v", Bus: true, MSB: 0, LSB: 1, Bits: v})
	made, nice, clash, q := b.Generated("$1"), b.Net("nice"), b.Net("y"), b.Net("q")
	b.Gate(line(2), made, netlist.And, v[0], q)
	b.Alias(line(3), nice, made)
	b.Origin(nice, netlist.Position{File: "rtl", Line: 9})
	b.Gate(line(4), clash, netlist.Not, nice)
	y := b.Generated("$2")
	b.Gate(line(5), y, netlist.Or, nice, v[1])
	b.Output(line(1), "y", y)
	b.Cell(line(6), netlist.Cell{
		Clock: netlist.None, Inputs: []netlist.Pin{{Name: "D", Net: clash}}, Outputs: []netlist.Pin{{Name: "Q", Net: q}},
		Rules: []netlist.Rule{{When: netlist.Always}},
	})
	return build(t, b)
}

func describe(n *netlist.Netlist) string {
	var gates []string
	for net := netlist.Net(n.NumInputs()); int(net) < n.NumNets(); net++ {
		gates = append(gates, fmt.Sprint(n.NetName(net), "=", n.Kind(net), "@", n.Position(net).Line))
	}
	return fmt.Sprint(n.InputNames(), n.OutputNames(), gates, " ", len(n.Ports()), " ports ", len(n.Cells()), " cells")
}

func TestNamesAndEdits(t *testing.T) {
	n := register(t)
	for _, c := range []struct {
		got  *netlist.Netlist
		want string
	}{
		{n, "[v[1] v[0] q] [y q.D] [nice=and@9 y$1=not@4 y=or@5] 2 ports 1 cells"},
		{n.Cut(), "[v[1] v[0] q] [y q.D] [nice=and@9 y$1=not@4 y=or@5] 4 ports 0 cells"},
		{n.Only(func(o int) bool { return o == 1 }), "[v[1] q] [q.D] [nice=and@9 y$1=not@4] 3 ports 0 cells"},
		{n.Hold(map[netlist.Net]bool{0: true}), "[v[0] q] [y q.D] [v[1]=const1@1 nice=and@9 y$1=not@4 y=or@5] 2 ports 1 cells"},
		{n.Hold(map[netlist.Net]bool{2: false}), "[v[1] v[0]] [y q.D] [q=const0@6 nice=and@9 y$1=not@4 y=or@5] 3 ports 0 cells"},
	} {
		if got := describe(c.got); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
		if net, ok := c.got.Find("$1"); !ok || c.got.NetName(net) != "nice" {
			t.Errorf("%s has lost an alias", c.want)
		}
	}
}

func TestAChainInReverseNeedsNoStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	const gates = 300_000
	b := netlist.NewBuilder("chain")
	b.Grow(gates+1, gates)
	net := b.Net("y")
	b.Output(nowhere, "y", net)
	for range gates {
		from := b.Net("")
		b.Gate(nowhere, net, netlist.Not, from)
		net = from
	}
	b.Port(nowhere, netlist.Port{Name: "a", Bits: []netlist.Net{net}})
	if n := build(t, b); n.Depth() != gates {
		t.Errorf("depth %d", n.Depth())
	}
}

func ExampleBuilder() {
	var at netlist.Position
	b := netlist.NewBuilder("half")
	x, y, sum := b.Input(at, "x"), b.Input(at, "y"), b.Net("sum")
	b.Gate(at, sum, netlist.Xor, x, y)
	b.Output(at, "sum", sum)
	n, err := b.Build()
	if err != nil {
		fmt.Println(err)
		return
	}
	out := n.Outputs()[0]
	fmt.Println(out.Name, n.Kind(out.Net), n.Fanins(out.Net))
	// Output: sum xor [0 1]
}
