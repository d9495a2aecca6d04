package page

import (
	"math/big"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/faultline-eda/faultline/plugin/api"
)

func TestPlotOfAFullSpectrum(t *testing.T) {
	o := api.SpectrumOutput{Support: []string{"a", "b", "c"}, Values: []int32{4, -2, 0, 0, 1, 0, 0, 0}}
	p := Plots(&api.SpectrumResult{Ordering: "paley", Outputs: []api.SpectrumOutput{o, {Name: "not reached"}}}).Plots
	largest := []api.Coefficient{{Inputs: []string{}, Value: "4"}, {Inputs: []string{"c"}, Value: "-2"}, {Inputs: []string{"a"}, Value: "1"}}
	if len(p) != 1 || p[0].Path() != "M0.5 0v-100M1.5 0v50M4.5 0v-25" || !reflect.DeepEqual(p[0].Largest, largest) {
		t.Errorf("got %+v", p)
	}
}

func TestPlotOfAWideOutputHidesNoCoefficient(t *testing.T) {
	list := slices.Repeat([]api.Coefficient{{Inputs: []string{"x"}, Value: "0"}}, 3001)
	list[0] = api.Coefficient{Value: new(big.Int).Lsh(big.NewInt(1), 2999).String()}
	list[3000].Value = "-1"
	p := plotList(list)
	if len(p.Bars) != maxBars || p.Bars[0] != 100 || p.Bars[1] != 0 || p.Bars[maxBars-1] != -1 || len(p.Largest) != 2 {
		t.Errorf("got %v", p.Bars)
	}
}

func TestPreviewTakesCheapOutputsAndATenthOfTheTime(t *testing.T) {
	counted := new("1")
	r := &api.SyndromeResult{Outputs: []api.SyndromeOutput{
		{Name: "hard", SupportSize: 40}, {Name: "wide", SupportSize: 900, Syndrome: counted},
		{Name: "wire", SupportSize: 1, Syndrome: counted}, {Name: "narrow", SupportSize: 9, Syndrome: counted},
	}}
	if got, want := PlanPreview(r, 3*time.Second, 2*time.Second), (Preview{[]string{"narrow"}, "walsh", 2, 200 * time.Millisecond}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	r.Outputs = r.Outputs[:3]
	if got, want := PlanPreview(r, time.Minute, 0), (Preview{[]string{"wide"}, "walsh", 1, 6 * time.Second}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	r.Outputs = r.Outputs[:1]
	if got, want := PlanPreview(r, 0, 0), (Preview{[]string{"hard"}, "rm", 1, time.Second}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestPageSaysWhatItDoesNotKnowOrShow(t *testing.T) {
	d := Blank("big.v", Limit)
	d.Counted, d.Summary = true, api.SyndromeSummary{Faults: 100_000, Testable: 99_999, Undecided: 1}
	d.Lines = slices.Repeat([]Line{{Faults: []string{"n/0"}}}, totalLines+7)
	var html strings.Builder
	if err := WriteOne(&html, &d); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"at least 99999 of", "≥ 99.99%", "7 further lines"} {
		if !strings.Contains(html.String(), want) {
			t.Errorf("%q is missing", want)
		}
	}
}
