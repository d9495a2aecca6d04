//go:build corpus

package parser_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/netlist/write"
	"github.com/faultline-eda/faultline/parser"
)

// broken gives what the error for each broken file of the corpus must mention.
var broken = map[string]string{
	"iscas89/s208.1.bench": "HTML", "lgsynth91/mult32b.blif": `"96"`, "iscas89/s1196.v": `"dff"`, "iscas89/s820.v": `"dff"`,
}

// eachInCorpus calls check with the fields of each line of the manifest: path, format, inputs, outputs, latches, tool and note.
func eachInCorpus(t *testing.T, check func(t *testing.T, path string, fields []string)) {
	dir := testenv.Shared(t, "corpus")
	manifest, err := os.ReadFile(filepath.Join(dir, "MANIFEST.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range slices.Collect(strings.Lines(string(manifest)))[1:] {
		fields := strings.Split(line, "\t")
		t.Run(fields[0], func(t *testing.T) { check(t, filepath.Join(dir, fields[0]), fields) })
	}
}

func TestCorpusCounts(t *testing.T) {
	eachInCorpus(t, func(t *testing.T, path string, fields []string) {
		n, err := parser.LoadFile(path)
		if mention, ok := broken[fields[0]]; ok {
			if e := located(t, err); !strings.Contains(e.Message, mention) || e.Source == "" || e.Hint == "" {
				t.Errorf("got %#v, want a mention of %s", *e, mention)
			}
			return
		}
		if err != nil {
			t.Fatal(err)
		}
		inputs, outputs := len(portBits(n, false)), len(portBits(n, true))
		if fields[2] != "-" {
			if got, want := fmt.Sprint(inputs, outputs, len(n.Cells())), strings.Join(fields[2:5], " "); got != want {
				t.Errorf("counts %s, want %s", got, want)
			}
			return
		}
		// No tool reads these, but their notes give counts.
		if !strings.Contains(fields[6], fmt.Sprintf(".i %d .o %d", inputs, outputs)) && !strings.Contains(fields[6], fmt.Sprintf(" %d dff", len(n.Cells()))) {
			t.Errorf("counts %d %d %d, but: %s", inputs, outputs, len(n.Cells()), fields[6])
		}
	})
}

// TestCorpusAsABCWritesIt reads what ABC makes of each file, and has ABC prove it equal to the source.
func TestCorpusAsABCWritesIt(t *testing.T) {
	eachInCorpus(t, func(t *testing.T, path string, fields []string) {
		if info, err := os.Stat(path); err != nil || info.Size() > 20_000 || fields[1] != "bench" || fields[5] != "abc" {
			return
		}
		dir := t.TempDir()
		testenv.ABC(t, dir, "read "+path+"; strash; if -K 5; write_blif abc.blif; write_verilog abc.v; write_bench abc.bench")
		for _, name := range []string{"abc.blif", "abc.v", "abc.bench"} {
			n := load(t, parser.Options{}, parser.Source{Name: filepath.Join(dir, name)})
			// ABC adds a clock to Verilog.
			if clock, ok := n.Find("clock"); ok {
				n = n.Hold(map[netlist.Net]bool{clock: false})
			}
			save(t, dir, "out.blif", written(t, write.BLIF, n))
			// A flip-flop that is also an output takes the output's name, so match by order.
			if out := testenv.ABC(t, dir, "cec -n "+path+" out.blif"); !strings.Contains(out, "Networks are equivalent") {
				t.Errorf("%s: %s", name, out)
			}
		}
	})
}

// TestCorpusConverts has ABC prove each written file equal to its source.
func TestCorpusConverts(t *testing.T) {
	eachInCorpus(t, func(t *testing.T, path string, fields []string) {
		if fields[5] != "abc" || broken[fields[0]] != "" {
			return
		}
		n, dir := load(t, parser.Options{}, parser.Source{Name: path}), t.TempDir()
		// ABC compares under don't-cares only if there is one output, so it is given the source without them.
		if content, _ := os.ReadFile(path); fields[1] == "blif" && n.DontCare() != nil {
			main, _, _ := strings.Cut(string(content), ".exdc")
			path = save(t, dir, "source.blif", main+".end\n")
		}
		writers := map[string]func(io.Writer, *netlist.Netlist) error{"out.blif": write.BLIF, "out.bench": write.Bench}
		if len(n.Cells()) == 0 && !slices.ContainsFunc(n.InputNames(), func(name string) bool { return slices.Contains(n.OutputNames(), name) }) {
			writers["out.v"] = verilog
			if n.NumInputs() <= 16 || fields[1] == "pla" {
				writers["out.pla"] = write.PLA
			}
		}
		for name, writer := range writers {
			content := written(t, writer, n)
			save(t, dir, name, content)
			cec := "cec "
			if name == "out.bench" && strings.Contains(content, "%28") {
				cec += "-n " // The format has no brackets in names, so match by order.
			}
			if out := testenv.ABC(t, dir, cec+path+" "+name); !strings.Contains(out, "Networks are equivalent") {
				t.Errorf("%s: %s", name, out)
			}
			if _, err := parser.Load(t.Context(), []parser.Source{text(name, content)}, parser.Options{}); err != nil {
				t.Error(name, err)
			}
		}
	})
}
