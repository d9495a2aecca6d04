package scheme_test

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/dft/esop"
	"github.com/faultline-eda/faultline/dft/internal/forms"
	"github.com/faultline-eda/faultline/dft/internal/scheme"
)

type example struct {
	Name, Scheme string
	Form         struct {
		Inputs  int
		Outputs []struct {
			Constant int
			Cubes    []string
		}
	}
	InputPorts                     []string       `json:"input_ports"`
	OutputPorts                    []string       `json:"output_ports"`
	TieOffs                        map[string]int `json:"tie_offs"`
	StuckAtFaults                  int            `json:"stuck_at_faults"`
	Vectors, Responses, Undetected []string
}

func (e example) form() esop.Form {
	f := forms.New(e.Form.Inputs)
	for _, o := range e.Form.Outputs {
		f = forms.With(f, o.Constant == 1, o.Cubes...)
	}
	return f
}

func TestWorkedExamples(t *testing.T) {
	var golden struct{ Examples []example }
	data, err := os.ReadFile("testdata/testable-networks.json")
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(data, &golden); err != nil || len(golden.Examples) != 20 {
		t.Fatalf("read %d examples: %v", len(golden.Examples), err)
	}
	for _, e := range golden.Examples {
		t.Run(e.Name, func(t *testing.T) {
			w := build(t, strings.TrimSuffix(e.Scheme, " (t=2)"), e.form(), scheme.Params{Multiplicity: 2})
			n, b := w.Netlist, newOracle(w)
			if got := columns(t, n.InputNames(), e.InputPorts, w.Vectors); !slices.Equal(got, e.Vectors) {
				t.Errorf("vectors are %v, want %v", got, e.Vectors)
			}
			if got := columns(t, n.OutputNames(), e.OutputPorts, b.responses()); !slices.Equal(got, e.Responses) {
				t.Errorf("responses are %v, want %v", got, e.Responses)
			}
			for _, c := range w.Controls {
				if want, ok := e.TieOffs[n.NetName(c.Net)]; !ok || c.Tie != (want == 1) {
					t.Errorf("%s is tied to %v", n.NetName(c.Net), c.Tie)
				}
			}
			faults := fault.StuckAt(n)
			if len(faults) != e.StuckAtFaults {
				t.Errorf("%d faults, want %d", len(faults), e.StuckAtFaults)
			}
			var missed []string
			for _, f := range faults {
				if !b.detects(f) {
					missed = append(missed, strings.Replace(f.Name(n), ".0/", ".in/", 1))
				}
			}
			if !slices.Equal(missed, e.Undetected) {
				t.Errorf("undetected: %v, want %v", missed, e.Undetected)
			}
		})
	}
}

// columns spells each row with its columns in the wanted order.
func columns(t *testing.T, names, wanted []string, rows [][]bool) []string {
	t.Helper()
	if !slices.Equal(slices.Sorted(slices.Values(names)), slices.Sorted(slices.Values(wanted))) {
		t.Fatalf("ports are %v, want %v", names, wanted)
	}
	texts := make([]string, len(rows))
	for i, row := range rows {
		for _, name := range wanted {
			texts[i] += map[bool]string{false: "0", true: "1"}[row[slices.Index(names, name)]]
		}
	}
	return texts
}
