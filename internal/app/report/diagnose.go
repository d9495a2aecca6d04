package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// Diagnose words a diagnosis. Long lists are cut short unless all is true.
func Diagnose(out Output, r *api.DiagnoseResult, all bool) {
	p := page{Output: out}
	titles := make([]string, len(r.Models))
	for i, model := range r.Models {
		titles[i] = modelTitles[model]
	}
	count := Plural(len(r.Matches), "fault")
	if r.Truncated {
		count = "more than " + count
	} else if !r.Complete {
		count = "at least " + count
	}
	switch {
	case r.Failures == 0 && len(r.Matches) == 0 && r.Complete:
		p.paragraphf("%s: every response is the good circuit's, and no modelled fault would give the same.", r.Design)
	case r.Failures == 0:
		p.paragraphf("%s: every response is the good circuit's. The vectors cannot tell it from %s.", r.Design, count)
	case len(r.Matches) > 0:
		p.paragraphf("%s: %s could give exactly these responses.", r.Design, count)
	case r.Complete:
		p.paragraphf("%s: no modelled fault gives these responses.", r.Design)
	default:
		p.paragraphf("%s: no fault that gives these responses was found in time.", r.Design)
	}
	p.paragraphf("%d of %s failed, with %s in all. Suspected: %s faults.",
		r.FailingVectors, Plural(r.Vectors, "vector"), Plural(r.Failures, "wrong output"), strings.Join(titles, ", "))
	p.context(&r.Header)
	var rows placeRows
	for _, s := range r.Matches {
		rows.add(netlist.Position{File: s.File, Line: s.Line}, Shown(s.Fault, s.Place))
	}
	if len(rows) > 0 {
		p.paragraphf("Candidates, which these vectors cannot tell apart:")
		p.list([]string{"source", "faults"}, rows, all)
	}
	p.nearest(r)
}

func (p *page) nearest(r *api.DiagnoseResult) {
	var rows [][]string
	for _, s := range r.Nearest {
		rows = append(rows, []string{
			Shown(s.Fault, s.Place), strconv.Itoa(r.Failures-s.Unexplained) + " of " + strconv.Itoa(r.Failures),
			strconv.Itoa(s.Extra), netlist.Position{File: s.File, Line: s.Line}.String(),
		})
	}
	if len(rows) > 0 {
		p.paragraphf("The nearest, which are leads and not matches:")
		p.list([]string{"fault", "failures explained", "failures not seen", "source"}, rows, true)
	}
	if len(r.Candidates) == 0 && slices.Equal(r.Models, []string{"stuck"}) {
		p.paragraphf("Next: --faults stuck,and,or,double also suspects shorts, and two stuck nets at once.")
	}
}
