package main

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/plugin/api"
)

const andOr = "module f(input a, b, c, unused, output y); assign y = a & b | c; endmodule"

func TestSpectrumFlags(t *testing.T) {
	path := tempFile(t, "f.v", andOr)
	for flags, want := range map[string]string{
		"":                               `"support":["a","b","c"],"syndrome":"5","complete":true,"values":[5,-1,-1,1,-3,-1,-1,1]}`,
		"--coding pm1":                   `"values":[-2,2,2,-2,6,2,2,-2]`,
		"--ordering paley":               `"values":[5,-3,-1,-1,-1,-1,1,1]`,
		"--all-inputs":                   `"values":[10,-2,-2,2,-6,-2,-2,2,0,0,0,0,0,0,0,0]`,
		"--transform rm":                 `"values":[0,0,0,1,1,0,0,1]`,
		"--transform rm --polarity 0010": `"values":[1,0,0,0,1,0,0,1]`,
		"--max-order 0":                  `"coefficients":[{"inputs":[],"value":"5"}]`,
		"--largest 2":                    `"coefficients":[{"inputs":[],"value":"5"},{"inputs":["c"],"value":"-3"}]`,
		"--structure --all-inputs":       `"degree":3,"redundant_inputs":["unused"],"symmetries":[{"kind":"NES","inputs":["a","b"]},`,
	} {
		wantWords(t, succeed(t, append([]string{"spectrum", path, "--json"}, strings.Fields(flags)...)...), want)
	}
	wantWords(t, succeed(t, "spectrum", path, "--transform", "rm", "--polarity", "0010", "--structure"), "a b ~c", "degree")
	for _, flags := range []string{
		"--transform fourier", "--ordering x", "--coding x", "--polarity 0010", "--transform rm --polarity 01",
		"--transform rm --polarity 01x0", "--transform rm --coding pm1", "--largest 0", "--max-order -1", "--max-order 1 -o x",
	} {
		fail(t, exitBadInput, append([]string{"spectrum", path}, strings.Fields(flags)...))
	}
	fail(t, exitLimit, []string{"spectrum", blifFile(t, gen.Multiplier(16))}, "--max-order", "--structure")
}

func TestSpectrumFiles(t *testing.T) {
	path := tempFile(t, "odd.blif", ".model m\n.inputs a b\n.outputs ../up y Y\n.names a b ../up\n11 1\n.names a y\n0 1\n.names Y\n.end\n")
	folder := filepath.Join(t.TempDir(), "out")
	r := resultOf[api.SpectrumResult](t, "spectrum", path, "-o", folder)
	for o, name := range []string{"%2E.%2Fup.npy", "y.npy", "Y~2.npy"} {
		data, err := os.ReadFile(filepath.Join(folder, name))
		if err != nil || r.Outputs[o].File != filepath.Join(folder, name) {
			t.Fatalf("output %d is in %s: %v", o, r.Outputs[o].File, err)
		}
		start := 10 + int(binary.LittleEndian.Uint16(data[8:]))
		values := make([]int32, (len(data)-start)/4)
		if _, err := binary.Decode(data[start:], binary.LittleEndian, values); err != nil || start%64 != 0 || data[start-1] != '\n' {
			t.Fatalf("%s has a bad header: %v", name, err)
		}
		if want := resultOf[api.SpectrumResult](t, "spectrum", path).Outputs[o].Values; !slices.Equal(values, want) {
			t.Errorf("%s holds %v, want %v", name, values, want)
		}
	}
}
