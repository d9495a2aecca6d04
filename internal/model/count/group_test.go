package count_test

import (
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/internal/model/count"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/netlist"
)

func TestSupportsOfSmallConesAndOfLarge(t *testing.T) {
	for seed := range uint64(30) {
		n := gen.Random(seed, 200+100*int(seed), 2000, 1+int(seed*seed))
		got := count.Supports(n)
		for o, want := range n.Supports() {
			if !slices.EqualFunc(got[o], want, func(input int, net netlist.Net) bool { return input == int(net) }) {
				t.Fatalf("seed %d, output %d: got %v, want %v", seed, o, got[o], want)
			}
		}
	}
}
