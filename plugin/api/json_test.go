package api_test

import (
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
