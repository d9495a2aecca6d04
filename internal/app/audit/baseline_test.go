package audit

import (
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/app/page"
	"github.com/faultline-eda/faultline/plugin/api"
)

func TestALimitIsWorseOnlyByWhatItProves(t *testing.T) {
	row := func(status page.Status, testable, impractical, untestable int) *Row {
		summary := api.SyndromeSummary{Faults: 100, Testable: testable, Impractical: impractical, Untestable: untestable, Undecided: 100 - testable - untestable}
		return &Row{Design: page.Design{Status: status, Counted: status != page.Failed, Summary: summary}}
	}
	for name, c := range map[string]struct {
		before, now *Row
		want        string
	}{
		"a busy machine":      {row(page.Limit, 80, 0, 5), row(page.Limit, 40, 30, 2), ""},
		"an idle one":         {row(page.Limit, 40, 0, 2), row(page.OK, 80, 0, 20), ""},
		"proved to be worse":  {row(page.Limit, 80, 0, 5), row(page.Limit, 40, 0, 21), "practical coverage untestable"},
		"no longer finishing": {row(page.OK, 80, 0, 20), row(page.Limit, 40, 0, 2), "status"},
		"no longer loading":   {row(page.Limit, 80, 0, 20), row(page.Failed, 0, 0, 0), "status"},
		"loading at last":     {row(page.Failed, 0, 0, 0), row(page.Limit, 0, 0, 50), ""},
		"out of the budget":   {row(page.OK, 80, 0, 20), row(page.OK, 79, 0, 20), "practical coverage"},
	} {
		var measures []string
		for _, g := range regressions(c.before, c.now) {
			measures = append(measures, g.Measure)
		}
		if got := strings.Join(measures, " "); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
