//go:build unix

package main

import (
	"bytes"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"os"
	"path/filepath"
	"syscall"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/dft/vectors"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
	"github.com/faultline-eda/faultline/plugin/api"
)

const (
	gradedCircuit = "itc99/b17.bench"
	gradedVectors = 10_000
	sampledFaults = 500
)

// faultsim times the whole command against the naive simulator, which drops each fault once it is
// detected too, and checks that they agree on a sample of the faults.
func faultsim() error {
	n, err := parser.LoadFile(corpus(gradedCircuit))
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "faultline-testgen")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	random, path := rand.New(rand.NewPCG(1, 1)), filepath.Join(scratch, "random.vec")
	vs, err := writeRandom(path, n, random)
	if err != nil {
		return err
	}
	var simulated, proved api.FaultsimResult
	alone, err := measure(&simulated, "faultsim", gradedCircuit, "--vectors", path, "--no-proofs")
	if err != nil {
		return err
	}
	whole, err := measure(&proved, "faultsim", gradedCircuit, "--vectors", path)
	if err != nil {
		return err
	}
	slow, err := naiveSeconds(n, vs, simulated.Faults, random)
	if err != nil {
		return err
	}
	heading("Method", "Detected", "Redundant", "Undecided", "CPU s", "Times as fast")
	fmt.Printf("| Naive, scaled from %d faults, on which all agree | | | | %.0f | 1 |\n", sampledFaults, slow)
	row := func(name string, c api.Coverage, seconds float64) {
		fmt.Printf("| `%s` | %d of %d | %d | %d | %.1f | %.0f |\n", name, c.Detected, c.Faults, c.Redundant, c.Undecided, seconds, slow/seconds)
	}
	row("faultsim --no-proofs", simulated.Coverage, alone.CPU)
	row("faultsim", proved.Coverage, whole.CPU)
	return nil
}

func writeRandom(path string, n *netlist.Netlist, random *rand.Rand) (*sim.Vectors, error) {
	vs, row := sim.NewVectors(n.NumInputs()), make([]bool, n.NumInputs())
	for range gradedVectors {
		for i := range row {
			row[i] = random.IntN(2) == 1
		}
		vs.Append(row)
	}
	var text bytes.Buffer
	if err := vectors.Write(&text, vectors.Vec, &vectors.Set{Inputs: n.InputNames(), Stimuli: vs}, n); err != nil {
		return nil, err
	}
	return vs, os.WriteFile(path, text.Bytes(), 0o666)
}

// naiveSeconds returns how long the naive simulator would take for all faults.
func naiveSeconds(n *netlist.Netlist, vs *sim.Vectors, graded []api.GradedFault, random *rand.Rand) (float64, error) {
	var inputs, good [][]uint64
	for word := 0; 64*word < vs.Len(); word++ {
		words := make([]uint64, vs.Width())
		for i := range words {
			words[i] = vs.Column(i)[word]
		}
		inputs, good = append(inputs, words), append(good, naive.Simulate(n, words))
	}
	faults, start := fault.StuckAt(n), cpuSeconds()
	for _, i := range random.Perm(len(faults))[:sampledFaults] {
		got, want := vs.Len(), vs.Len()
		if graded[i].FirstVector != nil {
			got = *graded[i].FirstVector
		}
		for word := 0; word < len(inputs) && want == vs.Len(); word++ {
			var differs uint64
			for o, value := range naive.Simulate(n, inputs[word], faults[i]) {
				differs |= value ^ good[word][o]
			}
			if differs != 0 {
				want = min(want, 64*word+bits.TrailingZeros64(differs))
			}
		}
		if got != want {
			return 0, fmt.Errorf("%s is first detected by vector %d, but the naive simulator says %d", graded[i].Fault, got, want)
		}
	}
	return (cpuSeconds() - start) * float64(len(faults)) / sampledFaults, nil
}

func cpuSeconds() float64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // It cannot fail for this process.
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}
