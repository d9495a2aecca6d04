package scheme

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/dft/esop"
)

func TestMergeReachesThePublishedExamplesMinimum(t *testing.T) {
	var golden struct {
		Example struct {
			Columns, Merged []string
			Parts           [][]string `json:"published_vectors"`
		} `json:"example4_merge"`
	}
	data, err := os.ReadFile("testdata/testable-networks.json")
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(data, &golden); err != nil {
		t.Fatal(err)
	}
	var tests []partial
	for _, text := range slices.Concat(golden.Example.Parts...) {
		var test partial
		for column, c := range text {
			if c != '-' {
				test = append(test, setting{column, c == '1'})
			}
		}
		tests = append(tests, test)
	}
	d := newDraft(t.Context(), esop.Form{Inputs: golden.Example.Columns}, Params{})
	d.merge(tests)
	if len(d.vectors) != 14 {
		t.Fatalf("%d vectors, want 14", len(d.vectors))
	}
	for i, want := range golden.Example.Merged {
		for column, c := range strings.ReplaceAll(want, "-", "0") {
			if d.vectors[i][column] != (c == '1') {
				t.Errorf("vector %d is %v, want %s", i, d.vectors[i], want)
			}
		}
	}
}
