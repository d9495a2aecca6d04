//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"

	"github.com/faultline-eda/faultline/parser"
	"github.com/faultline-eda/faultline/plugin/api"
)

// grading times faultsim without proofs against the release, and checks that they find the same first vectors.
func grading() {
	programs := binaries()
	b17, deep := corpus(gradedCircuit), made("deep", 100_000)
	stimuli, both := randomFile(b17, 100_000), filepath.Join(scratch, "responses.vec")
	run(nil, job("faultsim", b17, "--vectors", stimuli, "--no-proofs", "-o", both)...)
	var reports []string
	heading("Circuit", "Vectors", "CPU s", "MB", "The release's CPU s", "MB", "Times as fast")
	for _, c := range []struct{ netlist, vectors, label string }{
		{b17, stimuli, "100,000"}, {b17, both, "100,000, with responses"}, {deep, randomFile(deep, 1000), "1,000"},
	} {
		var spent [2]cost
		for i, binary := range programs {
			report := must(os.CreateTemp(scratch, "report"))
			spent[i] = run(report, binary, "faultsim", "--json", c.netlist, "--vectors", c.vectors, "--no-proofs")
			check(report.Close())
			reports = append(reports, report.Name())
		}
		fmt.Printf("| %s | %s | %.1f | %.0f | %.1f | %.0f | %.1f |\n",
			stem(c.netlist), c.label, spent[0].cpu, spent[0].megabytes, spent[1].cpu, spent[1].megabytes, spent[1].cpu/spent[0].cpu)
	}
	// Last, since a child's peak memory starts from that of this process.
	for i := 0; i < len(reports); i += 2 {
		if !reflect.DeepEqual(firstVectors(reports[i]), firstVectors(reports[i+1])) {
			failf("row %d: the first vectors are not the release's", i/2+1)
		}
	}
}

// randomFile returns the path of some random vectors for a netlist.
func randomFile(netlist string, count int) string {
	width := must(parser.LoadFile(netlist)).NumInputs()
	file := must(os.Create(filepath.Join(scratch, stem(netlist)+".vec")))
	random, line := rand.New(rand.NewPCG(1, 1)), make([]byte, width+1)
	line[width] = '\n'
	for range count {
		for i := range width {
			line[i] = '0' + byte(random.Uint64()&1)
		}
		must(file.Write(line))
	}
	check(file.Close())
	return file.Name()
}

func firstVectors(report string) (first []*int) {
	var result api.FaultsimResult
	check(json.Unmarshal(must(os.ReadFile(report)), &result))
	for _, f := range result.Faults {
		first = append(first, f.FirstVector)
	}
	return first
}
