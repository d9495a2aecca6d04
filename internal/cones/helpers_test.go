package cones_test

import (
	"maps"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/internal/cones"
	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/read"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/netlist"
)

// cutView is a test view, and the two sides of its cuts.
type cutView struct {
	*netlist.Netlist
	draft   *edit.Draft
	inputs  []netlist.Net
	outputs []int
}

// cut cuts a source, and checks the supports and that joining the cuts gives the source again.
func cut(t *testing.T, source *netlist.Netlist, opt cones.Options) cutView {
	t.Helper()
	d, err := cones.Cut(t.Context(), source, opt)
	if err != nil {
		t.Fatal(err)
	}
	return checked(t, source, d, opt.MaxSupport)
}

func checked(t *testing.T, source *netlist.Netlist, d *edit.Draft, maxSupport int) cutView {
	t.Helper()
	view, nets := d.Network()
	v := cutView{Netlist: view, draft: d}
	for i, id := range d.Inputs {
		v.inputs, v.outputs = append(v.inputs, nets[id]), append(v.outputs, len(source.Outputs())+i)
	}
	if len(view.Outputs()) != len(source.Outputs())+len(v.inputs) {
		t.Fatalf("%d outputs were added for %d inputs", len(view.Outputs())-len(source.Outputs()), len(v.inputs))
	}
	for net, support := range supportsOf(view) {
		if len(support) > maxSupport {
			t.Fatalf("%s has %d inputs, more than %d", view.NetName(netlist.Net(net)), len(support), maxSupport)
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 12 {
		words := make([]uint64, view.NumInputs())
		for i := range words { // Wide gates need patterns that lean one way.
			a, b := random.Uint64(), random.Uint64()&random.Uint64()
			words[i] = [...]uint64{a, a & b, ^(a & b)}[round%3]
		}
		want := naive.Simulate(source, words[:source.NumInputs()])
		if got := v.joined(words); !slices.Equal(got[:len(want)], want) {
			t.Fatalf("with the cuts joined the outputs are %x, want %x", got[:len(want)], want)
		}
	}
	return v
}

// joined simulates a view with each cut's output fed back to its input.
func (v cutView) joined(words []uint64) []uint64 {
	for {
		outputs, settled := naive.Simulate(v.Netlist, words), true
		for i, net := range v.inputs {
			settled = settled && words[net] == outputs[v.outputs[i]]
			words[net] = outputs[v.outputs[i]]
		}
		if settled {
			return outputs
		}
	}
}

// supportsOf returns the inputs that reach each net.
func supportsOf(n *netlist.Netlist) []map[netlist.Net]bool {
	supports := make([]map[netlist.Net]bool, n.NumNets())
	for net := range netlist.Net(n.NumNets()) {
		supports[net] = map[netlist.Net]bool{}
		if int(net) < n.NumInputs() {
			supports[net][net] = true
		}
		for _, from := range n.Fanins(net) {
			maps.Copy(supports[net], supports[from])
		}
	}
	return supports
}

// sumAt returns the value of a sum of the counter's bits on one clock.
func sumAt(mask uint64, clock int) int { return bits.OnesCount64(mask&uint64(clock)) & 1 }

func load(t *testing.T, name, text, library string) *design.Chip {
	t.Helper()
	opt := read.Options{Keep: true}
	opt.CutBlackBoxes, opt.CutLoops = true, true
	if library != "" {
		opt.Liberty = []read.Source{{Name: "cells.lib", Data: []byte(library)}}
	}
	chip, err := read.Load(t.Context(), []read.Source{{Name: name, Data: []byte(text)}}, opt)
	if err != nil {
		t.Fatalf("%v in:\n%s", err, text)
	}
	return chip
}
