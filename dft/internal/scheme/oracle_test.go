package scheme_test

import (
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/dft/internal/scheme"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/netlist"
)

func build(t *testing.T, name string, form esop.Form, p scheme.Params) *scheme.Network {
	t.Helper()
	s, ok := scheme.Find(name)
	if !ok {
		t.Fatalf("no scheme %q", name)
	}
	w, err := s.Build(t.Context(), form.Netlist("t"), form, p)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

// oracle applies a network's vectors with the naive simulator.
type oracle struct {
	n     *netlist.Netlist
	count int
	words [][]uint64 // The last is filled up with repeats.
	good  [][]uint64
}

func newOracle(w *scheme.Network) *oracle {
	o := &oracle{n: w.Netlist, count: len(w.Vectors)}
	for first := 0; first < o.count; first += 64 {
		inputs := make([]uint64, o.n.NumInputs())
		for bit := range 64 {
			for i, one := range w.Vectors[(first+bit)%o.count] {
				if one {
					inputs[i] |= 1 << bit
				}
			}
		}
		o.words, o.good = append(o.words, inputs), append(o.good, naive.Simulate(o.n, inputs))
	}
	return o
}

func (o *oracle) responses() [][]bool {
	rows := make([][]bool, o.count)
	for v := range rows {
		for _, word := range o.good[v/64] {
			rows[v] = append(rows[v], word>>(v%64)&1 == 1)
		}
	}
	return rows
}

func (o *oracle) detects(faults ...fault.Fault) bool {
	for i, inputs := range o.words {
		if !slices.Equal(naive.Simulate(o.n, inputs, faults...), o.good[i]) {
			return true
		}
	}
	return false
}

// escapes reports whether the vectors miss a fault that some other vector finds.
func (o *oracle) escapes(faults ...fault.Fault) bool {
	return !o.detects(faults...) && !slices.EqualFunc(naive.Tables(o.n), naive.Tables(o.n, faults...), slices.Equal)
}

// xorPairs counts the input pairs that a gate gets while a wrong result from it would show.
func (o *oracle) xorPairs(gate netlist.Net) int {
	pairs := map[[2]uint64]bool{}
	for i, inputs := range o.words {
		var shows uint64
		for _, one := range []bool{false, true} {
			for j, word := range naive.Simulate(o.n, inputs, fault.OnNet(gate, one)) {
				shows |= word ^ o.good[i][j]
			}
		}
		nets, pins := naive.Nets(o.n, inputs), o.n.Fanins(gate)
		for bit := range 64 {
			if shows>>bit&1 == 1 {
				pairs[[2]uint64{nets[pins[0]] >> bit & 1, nets[pins[1]] >> bit & 1}] = true
			}
		}
	}
	return len(pairs)
}
