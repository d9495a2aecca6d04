//go:build unix

package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/faultline-eda/faultline/plugin/api"
)

// tested is the part of the result of scan or selftest that the tables need.
type tested struct {
	Chains            []api.ScanChain `json:"chains"`
	Vectors           int             `json:"vectors"`
	Cycles            any             `json:"cycles"` // A number from one, and a string from the other.
	ControlPoints     int             `json:"control_points"`
	ObservationPoints int             `json:"observation_points"`
	Area              api.Areas       `json:"area"`
	Coverage          api.Counts      `json:"coverage"`
	Lost              map[string]int  `json:"lost"`
}

func (c chip) test(command string, flags ...string) (tested, cost) {
	out := filepath.Join(scratch, command)
	defer os.RemoveAll(out)
	spent := run(nil, job(command, c.path(), append(c.flags(), append(flags, "-o", out)...)...)...)
	return headOf[tested](filepath.Join(out, "report.json")), spent
}

// headOf decodes a report up to its list of faults. A child's peak memory starts from this process's, so that must stay small.
func headOf[Result any](path string) (result Result) {
	file := must(os.Open(path))
	defer file.Close()
	var head []byte
	for lines := bufio.NewReader(file); ; {
		line, err := lines.ReadBytes('\n')
		if err != nil || bytes.HasPrefix(line, []byte(`  "faults": [`)) {
			break
		}
		head = append(head, line...)
	}
	check(json.Unmarshal(append(bytes.TrimSuffix(bytes.TrimSuffix(head, []byte("}\n")), []byte(",\n")), '}'), &result))
	return result
}

// hardware measures scan chains and the self-test on the published chips.
func hardware() {
	var selfTests []string
	heading("Chip", "Scan cells", "Chains", "Area", "Vectors", "Cycles", "Coverage", "Not detected", "CPU s", "MB")
	for _, c := range publishedChips {
		if !picked(c.name) {
			continue
		}
		scanned, spent := c.test("scan")
		cells := 0
		for _, chain := range scanned.Chains {
			cells += len(chain.Cells)
		}
		fmt.Printf("| %s | %d | %d | %+.1f%% | %d | %.0f | %s | %s | %.1f | %.0f |\n", c.name, cells, len(scanned.Chains),
			growth(scanned.Area.Source, scanned.Area.Result), scanned.Vectors, scanned.Cycles, share(scanned.Coverage), byReason(scanned.Lost), spent.cpu, spent.megabytes)
		r, spent := c.test("selftest")
		short, _ := c.test("selftest", "--length", "256")
		selfTests = append(selfTests, fmt.Sprintf("| %s | %d | %+.1f%% | %+.1f%% | %s | %s | %s | %.1f | %.0f | %+.1f%% | %s |",
			c.name, r.ControlPoints+r.ObservationPoints, growth(r.Area.Source, r.Area.Result), growth(scanned.Area.Result, r.Area.Result),
			r.Cycles, share(r.Coverage), byReason(r.Lost), spent.cpu, spent.megabytes, growth(short.Area.Source, short.Area.Result), share(short.Coverage)))
	}
	fmt.Println()
	heading("Chip", "Points", "Area", "Over scan", "Clocks", "Coverage", "Not detected", "CPU s", "MB", "Area at 256", "Coverage at 256")
	fmt.Println(strings.Join(selfTests, "\n"))
}
