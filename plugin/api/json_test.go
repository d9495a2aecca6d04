package api_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/plugin/api"
)

func TestLayoutLeavesStringsAlone(t *testing.T) {
	var text strings.Builder
	err := api.WriteJSON(&text, &struct {
		*api.Header `json:"-"`
		Name        string           `json:"name"`
		Empty       []int            `json:"empty"`
		Rows        []map[string]any `json:"rows"`
		Map         map[string][]int `json:"map"`
	}{nil, `<a\",{[:\`, []int{}, []map[string]any{{"a": []any{map[string]int{}}}, {}}, map[string][]int{"k": {1, 2}}})
	want := `{
  "name": "<a\\\",{[:\\",
  "empty": [],
  "rows": [
    {"a":[{}]},
    {}
  ],
  "map": {"k":[1,2]}
}
`
	if err != nil || text.String() != want {
		t.Errorf("got %s, %v", text.String(), err)
	}
}

func TestFaultsStreamAsTheGeneralEncoderWritesThem(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	name := func() (text string) {
		for range r.IntN(4) {
			text += []string{"a", `"`, `\`, "<", "é", "\xff", "\n", "\u2028", "\x7f", " "}[r.IntN(10)]
		}
		return text
	}
	result := &api.SyndromeResult{}
	for range 200 {
		f := api.SyndromeFault{Fault: name(), Net: name(), Verdict: name(), Method: name(), Output: name(), File: name(), Line: r.IntN(3)}
		if r.IntN(2) == 0 {
			f.Pin = new(r.IntN(3))
		}
		result.Faults = append(result.Faults, f)
	}
	graded, spectra := &api.ScanResult{}, &api.SpectrumResult{}
	diagnosis, signature := &api.DiagnoseResult{}, &api.SignatureResult{}
	for i, f := range result.Faults {
		g := api.GradedFault{Fault: f.Fault, Status: f.Verdict, FirstVector: f.Pin, File: f.File, Line: f.Line, Reason: name()}
		g.Place = api.Place{Instance: name(), Cell: name(), CellPin: name()}
		graded.Faults = append(graded.Faults, g)
		result.Outputs = append(result.Outputs, api.SyndromeOutput{Name: name(), SupportSize: i})
		spectra.Outputs = append(spectra.Outputs, api.SpectrumOutput{Name: name(), Coefficients: []api.Coefficient{{Value: name()}}})
		diagnosis.Matches = append(diagnosis.Matches, api.Suspect{Fault: name(), Place: g.Place})
		signature.Equivalent = append(signature.Equivalent, api.EquivalentFaults{Faults: []string{name(), name()}})
		signature.Dictionary = append(signature.Dictionary, api.DictionaryRow{Readings: []string{name()}})
	}
	empty := &api.SyndromeResult{Faults: []api.SyndromeFault{}}
	// A wrapped result goes to the general encoder.
	for streamed, wrapped := range map[api.Result]api.Result{
		result: struct{ *api.SyndromeResult }{result}, empty: struct{ *api.SyndromeResult }{empty},
		graded: struct{ *api.ScanResult }{graded}, spectra: struct{ *api.SpectrumResult }{spectra},
		diagnosis: struct{ *api.DiagnoseResult }{diagnosis}, signature: struct{ *api.SignatureResult }{signature},
	} {
		var got, want strings.Builder
		if api.WriteJSON(&got, streamed) != nil || api.WriteJSON(&want, wrapped) != nil || got.String() != want.String() {
			t.Errorf("got:\n%s\nwant:\n%s", got.String(), want.String())
		}
	}
}
