package spectrum_test

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/analysis/spectrum"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
)

func ExampleCompute() {
	source := parser.Source{Name: "f.v", Data: []byte("module f(input a, b, c, output y); assign y = a & b | c; endmodule")}
	n, err := parser.Load(context.Background(), []parser.Source{source}, parser.Options{})
	if err != nil {
		panic(err)
	}
	for _, transform := range []spectrum.Transform{spectrum.Walsh, spectrum.ReedMuller} {
		r, err := spectrum.Compute(context.Background(), n, spectrum.Options{Transform: transform})
		if err != nil {
			panic(err)
		}
		fmt.Println(transform, r.Outputs[0].Values)
	}
	// Output:
	// walsh [5 -1 -1 1 -3 -1 -1 1]
	// rm [0 0 0 1 1 0 0 1]
}

type goldenFile struct {
	Walsh struct {
		Orderings map[spectrum.Ordering][]int `json:"orderings_n3"`
		Examples  []struct {
			N         int
			Expr, Rm  string
			Walsh     []int32
			Redundant []string
		} `json:"walsh_examples"`
	}
	ReedMuller struct {
		Example1 struct {
			Expr       string
			ByPolarity map[int]string `json:"rm_by_polarity"`
		}
	} `json:"reed_muller_damarla_karpovsky"`
	Chips map[string]struct {
		Outputs map[string]struct {
			Syndrome int64
			Order1   []int64 `json:"walsh_order1"`
			Terms    int     `json:"rm_terms"`
			Hash     string  `json:"walsh_sha256"`
		}
	}
}

func readGolden(t *testing.T) (golden goldenFile) {
	text, err := os.ReadFile(testenv.Shared(t, "golden", "spectra.json"))
	if err == nil {
		err = json.Unmarshal(text, &golden)
	}
	if err != nil || len(golden.Chips)*len(golden.Walsh.Examples)*len(golden.Walsh.Orderings)*len(golden.ReedMuller.Example1.ByPolarity) == 0 {
		t.Fatal("cannot read the golden file", err)
	}
	return golden
}

func expression(t *testing.T, inputs int, expr string) *netlist.Netlist {
	text := "module f("
	for i := range inputs {
		text += fmt.Sprintf("input x%d, ", i+1)
	}
	n, err := parser.Load(t.Context(), []parser.Source{{Name: "f.v", Data: []byte(text + "output y); assign y = " + expr + "; endmodule")}}, parser.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func joined(values []int32, separator string) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = strconv.Itoa(int(v))
	}
	return strings.Join(texts, separator)
}

func TestGoldenExamples(t *testing.T) {
	golden := readGolden(t)
	for ordering, want := range golden.Walsh.Orderings {
		if got := slices.Collect(ordering.Masks(3)); !slices.Equal(got, want) {
			t.Errorf("%s is %v, want %v", ordering, got, want)
		}
	}
	for _, e := range golden.Walsh.Examples {
		n := expression(t, e.N, e.Expr)
		walsh := compute(t, n, spectrum.Options{AllInputs: true, Structure: true})[0]
		rm := compute(t, n, spectrum.Options{AllInputs: true, Transform: spectrum.ReedMuller})[0]
		if !slices.Equal(walsh.Values, e.Walsh) || joined(rm.Values, "") != e.Rm {
			t.Errorf("%s has spectra %v and %v", e.Expr, walsh.Values, rm.Values)
		}
		for i, name := range e.Redundant {
			if n.NetName(walsh.Structure.Redundant[i]) != name {
				t.Errorf("%s does not ignore %s", e.Expr, name)
			}
		}
	}
	for k, want := range golden.ReedMuller.Example1.ByPolarity {
		opt := spectrum.Options{Transform: spectrum.ReedMuller, Polarity: []bool{k&1 == 1, k&2 == 2}}
		if got := joined(compute(t, expression(t, 2, golden.ReedMuller.Example1.Expr), opt)[0].Values, ""); got != want {
			t.Errorf("polarity %d gives %s, want %s", k, got, want)
		}
	}
}

func TestGoldenChips(t *testing.T) {
	for file, chip := range readGolden(t).Chips {
		n, err := parser.LoadFile(testenv.Shared(t, "golden", "ttl", file))
		if err != nil {
			t.Fatal(err)
		}
		walsh := compute(t, n, spectrum.Options{AllInputs: true})
		low := compute(t, n, spectrum.Options{AllInputs: true, Orders: 2})
		rm := compute(t, n, spectrum.Options{AllInputs: true, Transform: spectrum.ReedMuller})
		for name, want := range chip.Outputs {
			o := slices.Index(n.OutputNames(), name)
			sameValue := func(c spectrum.Coefficient, v int64) bool { return c.Value.Int64() == v }
			if fmt.Sprintf("%x", sha256.Sum256([]byte(joined(walsh[o].Values, ",")))) != want.Hash ||
				walsh[o].Syndrome.Int64() != want.Syndrome || strings.Count(joined(rm[o].Values, ""), "1") != want.Terms ||
				!slices.EqualFunc(low[o].Coefficients[1:], want.Order1, sameValue) {
				t.Errorf("%s of %s differs from the golden file", name, file)
			}
		}
	}
}
