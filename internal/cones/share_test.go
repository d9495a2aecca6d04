package cones_test

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/cones"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/netlist"
)

// rig counts a view's ones as the hardware does, clock by clock.
type rig struct {
	view  *netlist.Netlist
	bits  int
	words [][]uint64 // For each 64 clocks, by input.
}

func newRig(t *testing.T, view *netlist.Netlist) rig {
	t.Helper()
	width, masks, err := cones.Sums(t.Context(), view)
	if err != nil {
		t.Fatal(err)
	}
	r := rig{view: view, bits: max(width, 6)}
	for first := 0; first < 1<<r.bits; first += 64 {
		words := make([]uint64, len(masks))
		for input, mask := range masks {
			for i := range 64 {
				words[input] |= uint64(sumAt(mask, first+i)) << i
			}
		}
		r.words = append(r.words, words)
	}
	return r
}

func (r rig) counts(faults ...fault.Fault) []uint64 {
	counts := make([]uint64, len(r.view.Outputs()))
	for _, words := range r.words {
		for i, word := range naive.Simulate(r.view, words, faults...) {
			counts[i] += uint64(bits.OnesCount64(word))
		}
	}
	return counts
}

func sumsOf(s *cones.Schedule, counts []uint64) []uint64 {
	sums := make([]uint64, len(s.Passes))
	for i, pass := range s.Passes {
		for lane, output := range pass.Outputs {
			if output >= 0 {
				sums[i] += counts[output] << s.Lanes[lane]
			}
		}
	}
	return sums
}

// share checks a schedule for every fault that changes a count. It also returns how many of those faults a
// plain sum of all outputs loses.
func share(t *testing.T, view *netlist.Netlist, classes int) (s *cones.Schedule, plainLoses int) {
	t.Helper()
	r := newRig(t, view)
	opt, good := cones.ShareOptions{Bits: r.bits, Jobs: 1}, r.counts()
	for i := range good {
		opt.Class = append(opt.Class, i%classes-1)
	}
	var faulty [][]uint64
	for _, f := range fault.StuckAt(view) {
		if counts := r.counts(f); !slices.Equal(counts, good) {
			opt.Faults, faulty = append(opt.Faults, f), append(faulty, counts)
		}
	}
	s, err := cones.Share(t.Context(), view, opt)
	if err != nil {
		t.Fatal(err)
	}
	checkSeats(t, view, opt.Class, s)
	want := sumsOf(s, good)
	for i, pass := range s.Passes {
		if pass.Sum != want[i] {
			t.Fatalf("pass %d expects %d, and a good chip gives %d", i, pass.Sum, want[i])
		}
	}
	for i, counts := range faulty {
		if slices.Equal(sumsOf(s, counts), want) {
			t.Fatalf("%s changes no sum of %+v", opt.Faults[i].Name(view), s)
		}
		if total(counts) == total(good) {
			plainLoses++
		}
	}
	proved := 0
	opt.Jobs, opt.Progress = 4, func(done, _ int) { proved = done }
	again, _ := cones.Share(t.Context(), view, opt)
	if !reflect.DeepEqual(s, again) || proved != len(opt.Faults) {
		t.Fatalf("one thread gives %+v, and four give %+v with %d of %d faults proved", s, again, proved, len(opt.Faults))
	}
	return s, plainLoses
}

func total(counts []uint64) (sum uint64) {
	for _, count := range counts {
		sum += count
	}
	return sum
}

func checkSeats(t *testing.T, view *netlist.Netlist, class []int, s *cones.Schedule) {
	t.Helper()
	seats := map[[2]int]int{}
	for _, pass := range s.Passes {
		if len(pass.Outputs) != len(s.Lanes) {
			t.Fatalf("%+v does not have %d lanes", pass, len(s.Lanes))
		}
		for _, output := range pass.Outputs {
			if output >= 0 {
				seats[[2]int{int(view.Outputs()[output].Net), pass.Class}]++
			}
		}
	}
	for i, o := range view.Outputs() {
		if count := seats[[2]int{int(o.Net), class[i]}]; count != 1 {
			t.Fatalf("%s has %d seats in %+v", o.Name, count, s)
		}
	}
}

func TestEveryFaultMovesASum(t *testing.T) {
	plainLoses, passes, outputs := 0, 0, 0
	for seed := range uint64(60) {
		v := cut(t, gen.Random(seed, 9, 40, 4+int(seed%20)), cones.Options{MaxSupport: 4 + int(seed%6)})
		s, lost := share(t, v.Netlist, 1+int(seed%3))
		plainLoses, passes, outputs = plainLoses+lost, passes+len(s.Passes), outputs+len(v.Outputs())
	}
	if plainLoses == 0 || 2*passes > outputs {
		t.Errorf("%d outputs took %d passes, and a plain sum lost %d faults", outputs, passes, plainLoses)
	}
}

func TestSumsOfWideSupportsMove(t *testing.T) {
	share(t, cut(t, gen.Random(1, 30, 70, 8), cones.Options{MaxSupport: 14}).Netlist, 1)
	share(t, cut(t, gen.Multiplier(5), cones.Options{MaxSupport: 8}).Netlist, 1)
}

// decoder returns a design with exactly one output at 1, so that a fault ahead of its gates changes no plain sum.
func decoder(t *testing.T, inputs int) *netlist.Netlist {
	text := fmt.Sprintf("module m(input [%d:0] a, b, output [%d:0] y); wire [%[1]d:0] x = a & b;\n", inputs-1, 1<<inputs-1)
	for value := range 1 << inputs {
		var literals []string
		for i := range inputs {
			literals = append(literals, fmt.Sprintf("%sx[%d]", "~"[value>>i&1:], i))
		}
		text += fmt.Sprintf("assign y[%d] = %s;\n", value, strings.Join(literals, " & "))
	}
	return load(t, "m.v", text+"endmodule\n", "").Netlist
}

func TestCancellingOutputsStillShare(t *testing.T) {
	for inputs := 1; inputs <= 5; inputs++ {
		s, plainLoses := share(t, decoder(t, inputs), 1)
		if plainLoses == 0 || len(s.Passes) > inputs {
			t.Errorf("%d inputs: %d passes, and a plain sum lost %d faults", inputs, len(s.Passes), plainLoses)
		}
	}
}

func TestOutputsThatNoWeightsSeparateGetTheirOwnPasses(t *testing.T) {
	// In each case of s, a stuck copy of a moves y and z against each other in another ratio, from 8:1 to 1:8.
	text := `module m(input [2:0] s, e, input a, output y, z);
  wire [6:0] c; buf copies[6:0] (c, {7{a}});
  wire [3:0] part = {&e, &e[1:0], e[0], 1'b1};
  wire [7:0] ys = {1'b0, c[6:4], c[3:0] & part}, zs = {1'b0, ~c[6:4] & part[3:1], ~c[3:0]};
  wire [3:0] y4 = s[2] ? ys[7:4] : ys[3:0], z4 = s[2] ? zs[7:4] : zs[3:0];
  wire [1:0] y2 = s[1] ? y4[3:2] : y4[1:0], z2 = s[1] ? z4[3:2] : z4[1:0];
  assign y = s[0] ? y2[1] : y2[0], z = s[0] ? z2[1] : z2[0];
endmodule`
	s, _ := share(t, load(t, "m.v", text, "").Netlist, 1)
	if len(s.Passes) != 2 || slices.Max(s.Lanes) != 0 {
		t.Errorf("the schedule is %+v", s)
	}
}

func TestShareOnDegenerateViews(t *testing.T) {
	for _, text := range []string{
		"module m(); endmodule",
		"module m(input a); endmodule",
		"module m(output y, z); assign y = 1'b1, z = 1'b0; endmodule",
		"module m(input a, b, output w, x, y, z); assign w = a, x = a, y = a & b, z = y; endmodule",
	} {
		for classes := 1; classes <= 2; classes++ {
			share(t, load(t, "m.v", text, "").Netlist, classes)
		}
	}
}

func TestShareFails(t *testing.T) {
	view := load(t, "m.v", "module m(input a, b, c, output y, z); assign y = a ^ b, z = ~y; endmodule", "").Netlist
	class := []int{-1, -1}
	for want, opt := range map[string]cones.ShareOptions{
		"classes for 1":  {Bits: 2, Class: class[:1]},
		"has 2 inputs":   {Bits: 1, Class: class},
		"2^70":           {Bits: 70, Class: class},
		"stuck-at":       {Bits: 2, Class: class, Faults: []fault.Fault{fault.Bridge(fault.AndBridge, 0, 1)}},
		"a/1 changes no": {Bits: 2, Class: class, Faults: []fault.Fault{fault.OnNet(0, true)}},
		"c/0 changes no": {Bits: 2, Class: class, Faults: []fault.Fault{fault.OnNet(2, false)}},
	} {
		_, err := cones.Share(t.Context(), view, opt)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := cones.Share(ctx, view, cones.ShareOptions{Bits: 2, Class: class})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gave %v", err)
	}
}
