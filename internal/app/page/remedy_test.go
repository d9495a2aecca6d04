package page

import (
	"testing"
	"time"

	"github.com/faultline-eda/faultline/plugin/api"
)

func TestNextStepOfLargeAndUnfinishedDesigns(t *testing.T) {
	req := api.SyndromeRequest{
		Design: api.Design{Files: []api.File{{Name: "-a.v.gz"}}, Liberty: []api.File{{Name: "l.lib"}}},
		Limits: api.Limits{Timeout: 20 * time.Second, Memory: 1 << 30},
	}
	for want, d := range map[string]Design{
		"atpg ./-a.v.gz --liberty l.lib -o a.vec":                        {Status: OK, Counted: true, Summary: api.SyndromeSummary{Faults: 82881, Untestable: 82881}},
		"scan ./-a.v.gz --liberty l.lib -o a-scan":                       {Status: Limit, Counted: true, FullScan: true},
		"audit ./-a.v.gz --liberty l.lib --timeout 3m20s":                {Status: Limit, Counted: true, Summary: api.SyndromeSummary{Faults: 9, Undecided: 9}},
		"audit ./-a.v.gz --liberty l.lib --timeout 20s --memory 2048M":   {Status: Limit, Hint: "raise --memory"},
		"audit ./-a.v.gz --liberty l.lib --timeout 20s --cut-blackboxes": {Status: Failed, Hint: "give its library with --liberty FILE, or cut it out with --cut-blackboxes"},
	} {
		d.Advise("audit", req)
		if got := d.Next().Command; got != "faultline "+want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
