package fault_test

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
)

func blif(text string) *netlist.Netlist {
	n, err := parser.Load(context.Background(), []parser.Source{{Name: "test.blif", Data: []byte(text)}}, parser.Options{})
	if err != nil {
		panic(err)
	}
	return n
}

func ExampleCollapse() {
	n := blif(".model and2\n.inputs a b\n.outputs y\n.names a b y\n11 1\n.end\n")
	faults := fault.StuckAt(n)
	for i, leader := range fault.Collapse(n, faults) {
		if leader == i {
			fmt.Print(faults[i].Name(n), " ")
		}
	}
	fmt.Println("stand for", len(faults))
	// Output: y/0 y/1 y.0/1 y.1/1 stand for 10
}

func TestCollapsedFaultsAreEquivalent(t *testing.T) {
	for seed := range uint64(100) {
		n := gen.Random(seed, 5, 25, 3)
		faults := fault.StuckAt(n)
		faults = append(faults[seed%7:], fault.Bridge(fault.AndBridge, 0, 1))
		for i, leader := range fault.Collapse(n, faults) {
			if !reflect.DeepEqual(naive.Tables(n, faults[i]), naive.Tables(n, faults[leader])) {
				t.Fatalf("seed %d: %s is not equivalent to %s", seed, faults[i].Name(n), faults[leader].Name(n))
			}
		}
	}
}

func TestCollapsedCountsAreAtalantas(t *testing.T) {
	for name, want := range map[string]int{"c17": 22, "c432": 524, "c880": 942, "c2670": 2747, "c7552": 7550} {
		n, err := parser.LoadFile(testenv.Shared(t, "corpus", "iscas85", name+".bench"))
		if err != nil {
			t.Fatal(err)
		}
		if got := len(slices.Compact(slices.Sorted(slices.Values(fault.Collapse(n, fault.StuckAt(n)))))); got != want {
			t.Errorf("%s has %d classes, want %d", name, got, want)
		}
	}
}

func TestNamesAreUniqueAndReadBack(t *testing.T) {
	n := blif(".model odd\n.inputs a,b a b n/0 and(a\n.outputs n n.1\n.names a,b a b n\n111 1\n.names n/0 and(a n.1\n11 1\n.end\n")
	faults := fault.StuckAt(n)
	for a := range netlist.Net(n.NumNets()) {
		for b := range a {
			faults = append(faults, fault.Bridge(fault.AndBridge+fault.Kind(b%4), a, b))
		}
	}
	names := fault.NewParser(n)
	for _, f := range faults {
		if back, err := names.Parse(f.Name(n)); back != f || err != nil {
			t.Errorf("%s reads back as %v, %v", f.Name(n), back, err)
		}
	}
	if net, _ := n.Find("n.1"); fault.OnNet(net, true).Name(n) != `\n.1 /1` {
		t.Errorf("the net n.1 is written %s", fault.OnNet(net, true).Name(n))
	}
	for _, name := range []string{"", "/0", "n", "n/2", "n.3/0", "n.99999999999999999999/0", "x/0", "and(a)", "and(a,a)", "xor(a,b)", `\ /0`} {
		if f, err := names.Parse(name); err == nil {
			t.Errorf("%q was read as %s", name, f.Name(n))
		}
	}
}

func TestClockNetsCarryNoFaults(t *testing.T) {
	n := blif(".model ff\n.inputs clk en d\n.outputs q\n.names clk en gated\n11 1\n.names d en next\n11 1\n.latch next q re gated 0\n.end\n")
	var nets []string
	for _, f := range fault.StuckAt(n) {
		nets = append(nets, n.NetName(f.Net))
	}
	if len(nets) != fault.CountStuckAt(n) || !slices.Equal(slices.Compact(nets), []string{"en", "d", "q", "next"}) {
		t.Errorf("faults are on %q", nets)
	}
}
