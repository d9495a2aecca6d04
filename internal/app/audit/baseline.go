package audit

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strconv"

	"github.com/faultline-eda/faultline/internal/app/page"
)

// Regression is one way in which a design got worse.
type Regression struct {
	Path string `json:"path"`
	// Measure is "status", "practical", "coverage", "untestable", "atpg.status", "atpg.coverage", "atpg.vectors",
	// "points.status", "points.coverage" or "points.count".
	Measure string `json:"measure"`
	Before  string `json:"before"`
	After   string `json:"after"`
}

var measureTitles = map[string]string{
	"status": "the status", "practical": "practical coverage", "coverage": "coverage at any length", "untestable": "untestable faults",
	"atpg.status": "the status of ATPG", "atpg.coverage": "ATPG coverage", "atpg.vectors": "ATPG vectors",
	"points.status": "the status of test points", "points.coverage": "coverage with test points", "points.count": "test points",
}

func (g Regression) String() string {
	return fmt.Sprintf("%s went from %s to %s", measureTitles[g.Measure], g.Before, g.After)
}

// Comparison says what an audit was compared with. Designs that only one side has are no regression.
type Comparison struct {
	Folder   string   `json:"folder"`
	Compared int      `json:"compared"`
	New      []string `json:"new"`
	Gone     []string `json:"gone"` // Empty for a shard, which cannot tell.
}

// Baseline is an earlier audit.
type Baseline struct {
	folder string
	report *Report
}

// ReadBaseline reads the report in the folder of an audit, of any release.
func ReadBaseline(folder string) (*Baseline, error) {
	r, err := readReport(folder, "baseline")
	if errors.Is(err, fs.ErrNotExist) || folder == "" {
		return nil, usagef("--baseline: there is no %s in %q", jsonName, folder).WithHint("name the -o folder of an earlier audit")
	}
	return &Baseline{folder, r}, err
}

// Compare lists what got worse since a baseline. It fails if they share no design, since that would pass unchecked.
func (r *Report) Compare(b *Baseline) error {
	c := &Comparison{Folder: shown(b.folder), New: []string{}, Gone: []string{}}
	pairs, matched := pair(r, b.report), map[*Row]bool{}
	for i := range r.Designs {
		now, before := &r.Designs[i], pairs[i]
		if before == nil {
			c.New = append(c.New, now.Path)
			continue
		}
		c.Compared++
		matched[before] = true
		r.Regressions = append(r.Regressions, regressions(before, now)...)
	}
	for i := range b.report.Designs {
		if before := &b.report.Designs[i]; !matched[before] && r.Shard.Count == 1 {
			c.Gone = append(c.Gone, before.Path)
		}
	}
	if c.Compared == 0 && r.Shard.Count == 1 {
		return usagef("--baseline: no design of this audit is in %s", b.folder).WithHint("designs are matched by path, or by path below their common folder")
	}
	earlier := b.report.Settings
	earlier.With, earlier.Limits = r.Settings.With, r.Settings.Limits // A comparison allows for those.
	if flag := r.Settings.differsIn(earlier); flag != "" {
		r.Warnings = append(r.Warnings, usagef("the baseline was made with another %s", flag))
	}
	r.Baseline = c
	return nil
}

// pair finds each design's earlier row, or nil: by whole paths, or below each side's common folder if that matches more.
func pair(now, before *Report) []*Row {
	below := func(nowPrefix, beforePrefix page.Prefix) (pairs []*Row, count int) {
		rows := map[string]*Row{}
		for i, d := range before.Designs {
			rows[filepath.ToSlash(beforePrefix.Cut(d.Path))] = &before.Designs[i]
		}
		for _, d := range now.Designs {
			row := rows[filepath.ToSlash(nowPrefix.Cut(d.Path))]
			pairs = append(pairs, row)
			if row != nil {
				count++
			}
		}
		return pairs, count
	}
	whole, wholeCount := below("", "")
	moved, movedCount := below(now.prefix(), before.prefix())
	if movedCount > wholeCount {
		return moved
	}
	return whole
}

// comparer collects the regressions of one design.
type comparer struct {
	path  string
	found []Regression
}

func regressions(before, now *Row) []Regression {
	c := comparer{path: now.Path}
	c.status("status", before.Status, now.Status)
	if before.Counted && now.Counted {
		practical := now.Practical()
		if now.Status == page.Limit { // With more time, an impractical fault may be proved at a narrower output too.
			practical.Open += now.Summary.Impractical
		}
		c.share("practical", before.Practical(), practical, now.Status)
		c.share("coverage", before.Coverage(), now.Coverage(), now.Status)
		c.count("untestable", before.Summary.Untestable, now.Summary.Untestable, before.Summary.Undecided)
	}
	c.trial(withATPG, before.ATPG, now.ATPG)
	c.trial(withPoints, before.Points, now.Points)
	return c.found
}

func (c *comparer) trial(name string, before, now *page.Trial) {
	const tolerance = 10 // A search's price moves a little with any edit, so it may rise by one part in so many.
	if before == nil || now == nil {
		return
	}
	c.status(name+".status", before.Status, now.Status)
	if before.Coverage != nil && now.Coverage != nil {
		c.share(name+".coverage", before.Detected(), now.Detected(), now.Status)
	}
	switch {
	case before.Status != page.OK || now.Status != page.OK:
	case name == withATPG:
		c.count("atpg.vectors", before.Vectors, now.Vectors, before.Vectors/tolerance+1)
	default:
		c.count("points.count", before.Count(), now.Count(), before.Count()/tolerance+1)
	}
}

func (c *comparer) add(measure, before, after string) {
	c.found = append(c.found, Regression{c.path, measure, before, after})
}

func (c *comparer) status(measure string, before, now page.Status) {
	if now != before && (before == page.OK || now == page.Failed) {
		c.add(measure, string(before), string(now))
	}
}

// share gives work that met a limit the benefit of the doubt, so that a busy machine lowers no coverage.
func (c *comparer) share(measure string, before, now page.Share, status page.Status) {
	best := now
	if status == page.Limit {
		best = now.Best()
	}
	if best.Below(before) {
		c.add(measure, before.Percent(), now.Percent())
	}
}

func (c *comparer) count(measure string, before, now, allowed int) {
	if now > before+allowed {
		c.add(measure, strconv.Itoa(before), strconv.Itoa(now))
	}
}

// worse words the regressions of each design that has any.
func (r *Report) worse() map[string][]string {
	byPath := map[string][]string{}
	for _, g := range r.Regressions {
		byPath[g.Path] = append(byPath[g.Path], g.String())
	}
	return byPath
}
