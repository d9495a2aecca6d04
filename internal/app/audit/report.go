package audit

import (
	"cmp"
	"io"
	"math/big"
	"path/filepath"
	"slices"

	"github.com/faultline-eda/faultline/internal/app/page"
	"github.com/faultline-eda/faultline/internal/text/safefile"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

const (
	schema   = "faultline.audit/1"
	jsonName = "report.json"
)

// Report is the result of an audit, and what a merge reads. Its fields are only ever added.
type Report struct {
	api.Header
	Shard       Shard    `json:"shard"`
	Settings    Settings `json:"settings"`
	Fingerprint string   `json:"fingerprint"` // Of the paths and contents of the designs of all shards.
	FailUnder   string   `json:"fail_under"`  // In percent; may be empty.
	Totals      Totals   `json:"totals"`
	Designs     []Row    `json:"designs"` // By path.

	Baseline    *Comparison  `json:"baseline,omitempty"`
	Regressions []Regression `json:"regressions"`

	reads []string // The files that a report must not replace.
}

// Totals counts designs.
type Totals struct {
	Designs int `json:"designs"`
	OK      int `json:"ok"`
	Limit   int `json:"limit"`
	Error   int `json:"error"`
	Under   int `json:"under"`
	Reused  int `json:"reused"`
}

// Row is one design of a report.
type Row struct {
	page.Design
	Under   bool    `json:"under"`   // Whether it is not proved to reach FailUnder.
	Reused  bool    `json:"reused"`  // Whether it came from the store.
	Seconds float64 `json:"seconds"` // What it took when it was worked out.
}

func newReport(shard Shard, settings Settings, fingerprint string) *Report {
	return &Report{
		Header: api.Header{Schema: schema, Held: map[string]int{}, Warnings: []*netlist.Error{}},
		Shard:  shard, Settings: settings, Fingerprint: fingerprint, Designs: []Row{}, Regressions: []Regression{},
	}
}

// Require marks the designs whose coverage is not proved to reach a percentage, which text spells.
// One whose faults were never counted has proved nothing. A nil percentage marks none.
func (r *Report) Require(text string, percent *big.Rat) {
	r.FailUnder = text
	for i := range r.Designs {
		switch d := &r.Designs[i]; {
		case percent == nil || d.Status == page.Failed:
			d.Under = false
		case !d.Counted:
			d.Under = percent.Sign() > 0
		default:
			d.Under = d.Detectable() > 0 && big.NewRat(100*int64(d.Summary.Testable), int64(d.Detectable())).Cmp(percent) < 0
		}
	}
	r.total()
}

func (r *Report) total() {
	t, complete := Totals{Designs: len(r.Designs)}, true
	for _, d := range r.Designs {
		switch d.Status {
		case page.OK:
			t.OK++
		case page.Limit:
			t.Limit++
		case page.Failed:
			t.Error++
		}
		if d.Under {
			t.Under++
		}
		if d.Reused {
			t.Reused++
		}
		for _, trial := range []*page.Trial{d.ATPG, d.Points} {
			complete = complete && (trial == nil || trial.Status != page.Limit)
		}
		r.FullScan = r.FullScan || d.FullScan
	}
	r.Totals, r.Complete = t, complete && t.Limit == 0
}

type reportFile struct {
	name  string
	write func(io.Writer) error
}

// files lists the JSON last, so that a folder which a merge accepts has them all.
func (r *Report) files() []reportFile {
	return []reportFile{
		{"report.csv", r.writeCSV}, {"report.html", r.writeHTML}, {"junit.xml", r.writeJUnit},
		{jsonName, func(w io.Writer) error { return api.WriteJSON(w, r) }},
	}
}

// checkFolder fails before the work if the reports could not be put in a folder.
func (r *Report) checkFolder(folder string) error {
	batch := safefile.Batch{Inputs: r.reads}
	for _, f := range r.files() {
		if err := batch.Check(filepath.Join(folder, f.name)); err != nil && folder != "" {
			return err
		}
	}
	return nil
}

// Write puts the report in a folder, in every format.
func (r *Report) Write(folder string) error {
	batch := safefile.Batch{Inputs: r.reads}
	defer batch.Discard()
	for _, f := range r.files() {
		if err := batch.Add(filepath.Join(folder, f.name), f.write); err != nil {
			return err
		}
	}
	return batch.Commit()
}

func (r *Report) writeHTML(w io.Writer) error {
	overview := page.Overview{
		Headline: r.headline(), MaxSupport: r.Settings.MaxSupport, ATPG: r.tried(withATPG), Points: r.tried(withPoints),
		FailUnder: r.FailUnder, Under: map[string]bool{}, Baseline: r.comparison(), Worse: r.worse(),
	}
	for _, d := range r.Designs {
		overview.Under[d.Path] = d.Under
	}
	return page.WriteMany(w, overview, r.worstFirst())
}

func (r *Report) tried(name string) bool { return slices.Contains(r.Settings.With, name) }

func (r *Report) worstFirst() []*page.Design {
	designs := make([]*page.Design, len(r.Designs))
	for i := range r.Designs {
		designs[i] = &r.Designs[i].Design
	}
	slices.SortStableFunc(designs, func(a, b *page.Design) int { return cmp.Compare(a.Rank(), b.Rank()) })
	return designs
}

func (r *Report) prefix() page.Prefix { return page.CommonPrefix(r.worstFirst()) }
