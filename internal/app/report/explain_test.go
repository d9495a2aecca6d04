package report

import (
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/plugin/api"
)

func TestRoundingNeverHidesAChange(t *testing.T) {
	near := func(power uint, offset int64) *string {
		count := new(big.Int).Lsh(big.NewInt(1), power)
		return new(count.Add(count, big.NewInt(offset)).String())
	}
	length, pattern := *near(200, 0), strings.Repeat("1", 200)
	r := &api.ExplainResult{Fault: "a/0", Verdict: "testable", Inputs: slices.Repeat([]string{"a"}, 200), Outputs: []api.ExplainOutput{
		{Name: "even", TestLength: length, Gained: near(100, 0), Lost: near(100, 0)},
		{Name: "open", TestLength: length, Syndrome: near(199, 0)},
		{Name: "moved", TestLength: length, Syndrome: near(199, 0), FaultySyndrome: near(199, -1), Gained: near(100, 0), Lost: near(100, 1), Pattern: &pattern},
	}}
	var short, full strings.Builder
	Explain(Output{To: &short}, r, false)
	Explain(Output{To: &full}, r, true)
	want := "moved 2^200 8.035e+59 -1 1.268e+30 1.268e+30 even 2^200 unknown 0 1.268e+30 1.268e+30 open 2^200 8.035e+59 unknown unknown unknown"
	if !strings.Contains(strings.Join(strings.Fields(short.String()), " "), want) {
		t.Errorf("got\n%s", &short)
	}
	if !strings.Contains(full.String(), *near(199, -1)) || !strings.Contains(full.String(), pattern) {
		t.Errorf("with --all, got\n%s", &full)
	}
}
