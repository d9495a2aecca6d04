package signature

import (
	"encoding/json"
	"fmt"
	"math/bits"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/spectrum"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/parser"
)

type goldenSizes struct{ Entries, Classes, Minimum int }

type goldenFile struct {
	Walsh struct {
		Examples []struct {
			N          int
			Expr       string
			Signatures []struct {
				goldenSizes
				Kind   Kind
				Faults string
			}
		} `json:"walsh_examples"`
	}
	Chips []struct {
		goldenSizes
		Blif       string
		Outputs    any
		MaxOrder   *int `json:"max_order"`
		Equivalent [][]string
	} `json:"minimum_value_signatures"`
	ReedMuller struct {
		Table2 []struct {
			Function string
			Inputs   int
			Sum      int64 `json:"min_sum_of_2_pow_order"`
		}
	} `json:"reed_muller_damarla_karpovsky"`
}

func readGolden(t *testing.T) (golden goldenFile) {
	text, err := os.ReadFile(testenv.Shared(t, "golden", "spectra.json"))
	if err == nil {
		err = json.Unmarshal(text, &golden)
	}
	if err != nil || len(golden.Chips)*len(golden.Walsh.Examples)*len(golden.ReedMuller.Table2) == 0 {
		t.Fatal("cannot read the golden file", err)
	}
	return golden
}

func (want goldenSizes) check(t *testing.T, entries int, r *Result) {
	t.Helper()
	if got := (goldenSizes{entries + 1, len(r.Classes), len(r.Coefficients)}); got != want || !r.Minimum || len(r.Dictionary) != want.Classes {
		t.Errorf("got %+v with minimum %v, want %+v", got, r.Minimum, want)
	}
}

func TestGoldenChips(t *testing.T) {
	for _, chip := range readGolden(t).Chips {
		t.Run(fmt.Sprint(chip.Blif, chip.Outputs, chip.MaxOrder != nil), func(t *testing.T) {
			whole, err := parser.LoadFile(testenv.Shared(t, "golden", "ttl", chip.Blif))
			if err != nil {
				t.Fatal(err)
			}
			n := whole.Only(func(o int) bool {
				names, some := chip.Outputs.([]any)
				return !some || slices.Contains(names, any(whole.Outputs()[o].Name))
			})
			var opt Options
			if chip.MaxOrder != nil {
				opt.Orders = *chip.MaxOrder + 1
			}
			faults := onInputs(n, fault.Stuck0, fault.AndBridge)
			r := find(t, n, faults, opt)
			chip.check(t, len(faults), r)
			if groups := len(slices.Concat(r.Classes...)); chip.MaxOrder == nil && groups != chip.Entries-len(chip.Equivalent) {
				t.Errorf("%d different functions", groups)
			}
		})
	}
}

func TestGoldenExamples(t *testing.T) {
	kinds := map[string][]fault.Kind{"stuck-at": {fault.Stuck0}, "and-bridge": {fault.AndBridge}, "both": {fault.Stuck0, fault.AndBridge}}
	for _, e := range readGolden(t).Walsh.Examples {
		for _, want := range e.Signatures {
			n := expression(e.N, e.Expr)
			faults := onInputs(n, kinds[want.Faults]...)
			want.check(t, len(faults), find(t, n, faults, Options{Kind: want.Kind}))
		}
	}
}

func TestGoldenReedMullerCosts(t *testing.T) {
	ones := func(x int) int { return bits.OnesCount(uint(x)) }
	odd := func(x int) bool { return ones(x)%2 == 1 }
	functions := map[string]func(x int) bool{
		"parity": odd, "or": func(x int) bool { return x != 0 }, "nor": func(x int) bool { return x == 0 },
		"and": func(x int) bool { return x == 255 }, "nand": func(x int) bool { return x != 255 },
		"at least 2": func(x int) bool { return ones(x) >= 2 }, "exactly 2": func(x int) bool { return ones(x) == 2 },
		"at least 3": func(x int) bool { return ones(x) >= 3 }, "exactly 3": func(x int) bool { return ones(x) == 3 },
		"x1x2^x3x4^..":                     func(x int) bool { return odd(x & (x >> 1) & 0x55) },
		"X==Y, 4+4 bits":                   func(x int) bool { return x%16 == x/16 },
		"X<=Y, 4+4 bits":                   func(x int) bool { return x%16 <= x/16 },
		"mux, 2 select + 4 data":           func(x int) bool { return x>>(2+x%4)&1 == 1 },
		"xor of the bits of X+1 (mod 256)": func(x int) bool { return odd((x + 1) % 256) },
		"xor of the bits of X+Y, 4+4 bits": func(x int) bool { return odd(x%16 + x/16) },
		"xor of the bits of X*Y, 4+4 bits": func(x int) bool { return odd(x % 16 * (x / 16)) },
		"xor of the bits of a rotation":    odd,
		"xor of the bits of a shift":       func(x int) bool { return odd(x >> 1) },
	}
	for _, row := range readGolden(t).ReedMuller.Table2 {
		text := fmt.Sprintf(".i %d\n.o 1\n", row.Inputs)
		for x := range 1 << row.Inputs {
			if functions[row.Function](x) {
				text += fmt.Sprintf("%0*b 1\n", row.Inputs, x)
			}
		}
		n, err := parser.Load(t.Context(), []parser.Source{{Name: "f.pla", Reader: strings.NewReader(text)}}, parser.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if r := find(t, n, onInputs(n, fault.Stuck0), Options{Transform: spectrum.ReedMuller}); r.Patterns != row.Sum || !r.AllRead {
			t.Errorf("%s takes %d patterns, want %d", row.Function, r.Patterns, row.Sum)
		}
	}
}
