package cones_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/internal/cones"
	"github.com/faultline-eda/faultline/internal/engine/sets"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/netlist"
)

// withSupports returns a netlist with an AND gate over each of some sets of inputs.
func withSupports(t *testing.T, inputs int, supports [][]int) *netlist.Netlist {
	t.Helper()
	b, nets := netlist.NewBuilder("m"), make([]netlist.Net, inputs)
	for i := range nets {
		nets[i] = b.Input(netlist.Position{}, fmt.Sprint("x", i))
	}
	for i, support := range supports {
		var pins []netlist.Net
		for _, input := range support {
			pins = append(pins, nets[input])
		}
		y := b.Net(fmt.Sprint("y", i))
		b.Gate(netlist.Position{}, y, netlist.And, pins...)
		b.Output(netlist.Position{}, fmt.Sprint("y", i), y)
	}
	n, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// exhausts runs the counter, and reports whether every output sees each of its patterns equally often.
func exhausts(n *netlist.Netlist, bits int, masks []uint64) bool {
	for _, support := range n.Supports() {
		seen := make([]int, 1<<len(support))
		for clock := range 1 << bits {
			pattern := 0
			for i, input := range support {
				pattern |= sumAt(masks[input], clock) << i
			}
			seen[pattern]++
		}
		if slices.Min(seen) != slices.Max(seen) {
			return false
		}
	}
	return true
}

func randomSupports(seed uint64, inputs, outputs, width int) (supports [][]int) {
	random := rand.New(rand.NewPCG(seed, 0))
	for range outputs {
		supports = append(supports, random.Perm(inputs)[:width-random.IntN(2)])
	}
	return supports
}

func TestSumsExhaustEverySupport(t *testing.T) {
	for seed := range uint64(60) {
		n := withSupports(t, 20, randomSupports(seed, 20, int(seed), 2+int(seed%6)))
		bits, masks, err := cones.Sums(t.Context(), n)
		if err != nil || !exhausts(n, bits, masks) || !cones.Independent(n, masks) {
			t.Fatalf("seed %d: %d bits, masks %x, error %v", seed, bits, masks, err)
		}
		for input, mask := range masks {
			if unused := len(n.Fanouts(netlist.Net(input))) == 0; mask>>bits != 0 || unused != (mask == 0) {
				t.Errorf("seed %d: input %d has mask %x of %d bits", seed, input, mask, bits)
			}
		}
	}
}

func TestSumsNeedTheFewestBits(t *testing.T) {
	// These are the best linear codes: every so many of the inputs are one support.
	for _, c := range []struct{ inputs, width, bits int }{{3, 2, 2}, {4, 2, 3}, {7, 2, 3}, {8, 2, 4}, {8, 3, 4}, {9, 8, 8}} {
		var supports [][]int
		for support := range sets.Subsets(c.inputs, c.width, c.width) {
			supports = append(supports, slices.Clone(support))
		}
		bits, _, err := cones.Sums(t.Context(), withSupports(t, c.inputs, supports))
		if bits != c.bits || err != nil {
			t.Errorf("%+v: got %d bits and %v", c, bits, err)
		}
	}
}

func TestSumsAtTheLimits(t *testing.T) {
	for _, width := range []int{0, 1, 64} {
		n := withSupports(t, width, [][]int{sets.Below(width)}[:min(width, 1)])
		bits, masks, err := cones.Sums(t.Context(), n)
		if bits != width || err != nil || !cones.Independent(n, masks) {
			t.Errorf("%d inputs: got %d bits and %v", width, bits, err)
		}
	}
	var refusal *netlist.Error
	_, _, err := cones.Sums(t.Context(), withSupports(t, 65, [][]int{sets.Below(65)}))
	if !errors.As(err, &refusal) || !refusal.Limit {
		t.Errorf("65 inputs gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, _, err = cones.Sums(ctx, gen.Multiplier(2))
	if !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gave %v", err)
	}
}

func TestIndependentAgreesWithTheCounter(t *testing.T) {
	verdicts := map[bool]bool{}
	for seed := range uint64(200) {
		n, random := withSupports(t, 6, randomSupports(seed, 6, 2, 3)), rand.New(rand.NewPCG(seed, 1))
		masks := make([]uint64, 6)
		for i := range masks {
			masks[i] = random.Uint64N(16)
		}
		want := exhausts(n, 4, masks)
		verdicts[want] = true
		if cones.Independent(n, masks) != want || cones.Independent(n, masks[1:]) {
			t.Fatalf("seed %d: want %v for masks %x", seed, want, masks)
		}
	}
	if len(verdicts) != 2 {
		t.Errorf("the only verdicts were %v", verdicts)
	}
}
