package repair_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/dft/repair"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
)

func verilog(text string) *netlist.Netlist {
	n, err := parser.Load(context.Background(), []parser.Source{{Name: "test.v", Data: []byte(text)}}, parser.Options{})
	if err != nil {
		panic(err)
	}
	return n
}

func ExampleRepair() {
	mux := verilog(`module mux(input a, b, s, output y);
		not (ns, s);
		and (p, a, s), (q, b, ns);
		or (y, p, q);
	endmodule`)
	r, err := repair.Repair(context.Background(), mux, repair.Options{Controls: 2})
	if err != nil {
		panic(err)
	}
	fmt.Println(r.Before, "untestable faults, cured by", r.Controls, "and", len(r.Taps), "taps")
	// Output: 2 untestable faults, cured by [{ctl0 true [p]}] and 0 taps
}

// untestable counts by brute force the faults that change some output, but no output's number of ones.
func untestable(n *netlist.Netlist) (count int) {
	ones := func(table []bool) int {
		return len(slices.DeleteFunc(slices.Clone(table), func(v bool) bool { return !v }))
	}
	good := naive.Tables(n)
	for _, f := range fault.StuckAt(n) {
		faulty := naive.Tables(n, f)
		if !reflect.DeepEqual(good, faulty) && slices.EqualFunc(good, faulty, func(a, b []bool) bool { return ones(a) == ones(b) }) {
			count++
		}
	}
	return count
}

func TestRepairedNetworksHideNothingAndKeepTheFunction(t *testing.T) {
	controls, taps := 0, 0
	for seed := range uint64(150) {
		source := gen.Random(seed, 3+int(seed%4), 4+int(seed%17), 1+int(seed%3))
		opt := repair.Options{Controls: int(seed % 3), Jobs: 1}
		r, err := repair.Repair(t.Context(), source, opt)
		if err != nil || !r.Equivalent || !r.Complete || len(r.Controls) > opt.Controls {
			t.Fatalf("seed %d: %+v, %v", seed, r, err)
		}
		if left := untestable(r.Network); left > 0 || r.Rewritten == 0 && r.Before != untestable(source) {
			t.Fatalf("seed %d: %d untestable faults became %d", seed, r.Before, left)
		}
		tied := 0
		for i, c := range r.Controls {
			if c.Tie {
				tied |= 1 << (source.NumInputs() + i)
			}
		}
		got := naive.Tables(r.Network)
		for o, want := range naive.Tables(source) {
			if !slices.Equal(got[o][tied:][:len(want)], want) {
				t.Fatalf("seed %d: output %d has changed", seed, o)
			}
		}
		opt.Jobs = 3
		if again, _ := repair.Repair(t.Context(), source, opt); !reflect.DeepEqual(again.Controls, r.Controls) || !reflect.DeepEqual(again.Taps, r.Taps) {
			t.Fatalf("seed %d: the repair depends on the number of threads", seed)
		}
		controls, taps = controls+len(r.Controls), taps+len(r.Taps)
	}
	if controls < 20 || taps < 20 {
		t.Errorf("only %d controls and %d taps were tried", controls, taps)
	}
}

func TestAddedNamesNeverClash(t *testing.T) {
	source := verilog(`module m(input ctl0, input [1:0] tap0, output ctl0_); assign ctl0_ = ctl0 ^ tap0[0] ^ tap0[1]; endmodule`)
	for controls, want := range map[int]string{0: "tap0_", 1: "ctl0__"} {
		r, err := repair.Repair(t.Context(), source, repair.Options{Controls: controls})
		if err != nil {
			t.Fatal(err)
		}
		if ports := r.Network.Ports(); ports[3].Name != want || !strings.HasPrefix(fmt.Sprint(ports[0].Name, ports[1].Name, ports[2].Name), "ctl0tap0ctl0_") {
			t.Errorf("the ports are %v", ports)
		}
	}
}

func TestEndedContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := repair.Repair(ctx, gen.Multiplier(3), repair.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
