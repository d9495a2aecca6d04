package universal_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/dft/universal"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
)

func rows(vs *sim.Vectors) (texts []string) {
	for v := range vs.Len() {
		text := ""
		for _, one := range vs.Row(v) {
			text += map[bool]string{false: "0", true: "1"}[one]
		}
		texts = append(texts, text)
	}
	return texts
}

func ExamplePins() {
	test, err := universal.Pins(context.Background(), universal.Device{Inputs: 11, Outputs: 4}, universal.Options{Confidence: 0.99, Stuck: 1})
	if err != nil {
		panic(err)
	}
	fmt.Println(rows(test.Vectors))
	// Output: [00000000000 11111111111 00001111000 11110000111 00110011001 11001100110]
}

func pins(t *testing.T, d universal.Device, opt universal.Options) *universal.Test {
	t.Helper()
	test, err := universal.Pins(t.Context(), d, opt)
	if err != nil {
		t.Fatal(err)
	}
	return test
}

type goldenCase struct {
	M, K, S, L       int
	Length           int `json:"N"`
	Confidence       float64
	Detect, Identify int
	Available        int     `json:"rows_available"`
	Miss             float64 `json:"miss_sum"`
	Masks            []int   `json:"row_masks"`
	Distance         int     `json:"min_row_distance"`
	Patterns         []string
}

func (c goldenCase) device() universal.Device {
	return universal.Device{Inputs: c.M, Outputs: c.K, State: c.S}
}

func TestGoldenLengthsAndPatterns(t *testing.T) {
	var file struct {
		Golden struct {
			Lengths    []goldenCase
			Sequential []goldenCase `json:"sequential_lengths"`
			Bridges    []goldenCase `json:"bridge_tests"`
			Sequence10 goldenCase
		} `json:"universal_karpovsky_levitin"`
	}
	text, err := os.ReadFile(testenv.Shared(t, "golden", "spectra.json"))
	if golden := &file.Golden; err != nil || json.Unmarshal(text, &file) != nil || len(golden.Lengths)*len(golden.Sequential)*len(golden.Bridges) == 0 {
		t.Fatal("cannot read the golden file", err)
	}
	for _, c := range file.Golden.Lengths {
		for identify, want := range map[bool]int{false: c.Detect, true: c.Identify} {
			test := pins(t, c.device(), universal.Options{Confidence: c.Confidence, Stuck: c.L, Identify: identify})
			if test.Needed != want || test.Vectors.Len() != min(want, c.Available) || (test.Caveat == "") != (want <= c.Available) {
				t.Errorf("%+v: %d of %d patterns; %s", c, test.Vectors.Len(), test.Needed, test.Caveat)
			}
		}
	}
	for _, c := range file.Golden.Sequential {
		if test := pins(t, c.device(), universal.Options{Confidence: c.Confidence, Stuck: 1}); test.Vectors.Len() != c.Length || math.Abs(test.Miss-c.Miss) > 1e-7 {
			t.Errorf("%+v: %d patterns, missing %v", c, test.Vectors.Len(), test.Miss)
		}
	}
	for _, c := range file.Golden.Bridges {
		want := make([]string, len(c.Masks))
		for i, mask := range c.Masks {
			for j := range c.M {
				want[i] += fmt.Sprint(bits.OnesCount(uint(mask&j)) % 2)
			}
		}
		test := pins(t, c.device(), universal.Options{Confidence: c.Confidence, BridgeModels: 1})
		if !slices.Equal(rows(test.Vectors), want) || math.Abs(test.Miss-c.Miss) > 1e-12 || test.Distance != c.Distance {
			t.Errorf("%+v: %q", c, rows(test.Vectors))
		}
	}
	published := pins(t, universal.Device{Inputs: 5, Outputs: 4}, universal.Options{Confidence: 0.99, Stuck: 1, Published: true})
	if !slices.Equal(rows(published.Vectors), file.Golden.Sequence10.Patterns) || published.Distance != 1 || published.Caveat == "" {
		t.Errorf("the published sequence is %q", rows(published.Vectors))
	}
}

func TestLengthsForAFractionAndForOutputs(t *testing.T) {
	for want, c := range map[int]struct {
		universal.Device
		universal.Options
	}{
		14: {universal.Device{Inputs: 64, Outputs: 1}, universal.Options{Stuck: 1, Fraction: 0.01}},
		2:  {universal.Device{Inputs: 64, Outputs: 7}, universal.Options{Stuck: 1, Fraction: 0.01}},
		11: {universal.Device{Inputs: 64, Outputs: 1, State: 1}, universal.Options{Stuck: 1, Fraction: 0.01}},
		12: {universal.Device{Inputs: 4, Outputs: 16}, universal.Options{Confidence: 0.99, StuckOutputs: true}},
		16: {universal.Device{Inputs: 9, Outputs: 32}, universal.Options{Confidence: 0.99, BridgedOutputs: true}},
	} {
		if test := pins(t, c.Device, c.Options); len(slices.Compact(slices.Sorted(slices.Values(rows(test.Vectors))))) != want || test.Caveat != "" {
			t.Errorf("%+v: %d patterns, want %d; %s", c, test.Vectors.Len(), want, test.Caveat)
		}
	}
}

// respond runs a device whose tables are random, and made up as they are needed.
func respond(r *rand.Rand, table map[[2]int][2]int, d universal.Device, patterns []int, distort func(int) int) (response string) {
	state := 0
	for _, x := range patterns {
		at := [2]int{state, distort(x)}
		if _, known := table[at]; !known {
			table[at] = [2]int{r.IntN(1 << d.State), r.IntN(1 << d.Outputs)}
		}
		state, response = table[at][0], response+string(rune('A'+table[at][1]))
	}
	return response
}

func TestRandomDevicesFailNoMoreOftenThanClaimed(t *testing.T) {
	const inputs, trials = 16, 300
	r := rand.New(rand.NewPCG(1, 0))
	distortions := []func(int) int{func(x int) int { return x }}
	for i := range inputs {
		distortions = append(distortions, func(x int) int { return x | 1<<i }, func(x int) int { return x &^ (1 << i) })
		for j := range i {
			distortions = append(distortions, func(x int) int { return x | x>>i&1<<j | x>>j&1<<i })
		}
	}
	for _, c := range []struct {
		outputs, state int
		identify       bool
	}{{3, 0, false}, {5, 0, true}, {3, 2, false}, {5, 2, true}} {
		d := universal.Device{Inputs: inputs, Outputs: c.outputs, State: c.state}
		test := pins(t, d, universal.Options{Confidence: 0.8, Stuck: 1, BridgeModels: 1, OrBridges: true, Identify: c.identify})
		patterns := make([]int, test.Vectors.Len())
		for v := range len(patterns) * inputs {
			if test.Vectors.At(v/inputs, v%inputs) {
				patterns[v/inputs] |= 1 << (v % inputs)
			}
		}
		failures := 0
		for range trials {
			table, seen := map[[2]int][2]int{}, map[string]int{}
			for _, distort := range distortions {
				seen[respond(r, table, d, patterns, distort)]++
			}
			if seen[respond(r, table, d, patterns, distortions[0])] > 1 || c.identify && len(seen) < len(distortions) {
				failures++
			}
		}
		if expected := test.Miss * trials; test.Caveat != "" || test.Miss > 0.2 || float64(failures) > expected+3*math.Sqrt(expected)+1 {
			t.Errorf("%+v: %d failures, with a bound of %v; %s", c, failures, test.Miss, test.Caveat)
		}
	}
}

func TestBall(t *testing.T) {
	vs, err := universal.Ball([]bool{false, true, false}, 2)
	if err != nil || !slices.Equal(rows(vs), []string{"101", "001", "111", "100", "011", "000", "110"}) || universal.BallSize(12, 3).Int64() != 299 {
		t.Errorf("got %q, %v", rows(vs), err)
	}
}
