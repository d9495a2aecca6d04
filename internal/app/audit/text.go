package audit

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/faultline-eda/faultline/internal/app/page"
	"github.com/faultline-eda/faultline/internal/app/report"
)

// listed is how many rows of a list are shown unless all are asked for.
const listed = 20

func (r *Report) headline() string {
	t, shard := r.Totals, ""
	if r.Shard.Count > 1 {
		shard = " in shard " + r.Shard.String()
	}
	return fmt.Sprintf("%s%s: %d ok, %d at a limit, %s.", report.Plural(t.Designs, "design"), shard, t.OK, t.Limit, report.Plural(t.Error, "error"))
}

func outcome(d *page.Design) string {
	if !d.Counted {
		return "no verdicts"
	}
	return fmt.Sprintf("%d of %s are proved testable (%s)", d.Summary.Testable, report.Plural(d.Detectable(), "fault"), d.Coverage())
}

// comparison sums up what a baseline showed, or returns "".
func (r *Report) comparison() string {
	c := r.Baseline
	if c == nil {
		return ""
	}
	text := fmt.Sprintf("Since the baseline %s, %d of %s got worse.", c.Folder, len(r.worse()), report.Plural(c.Compared, "design"))
	if len(c.New) > 0 {
		text += fmt.Sprintf(" New: %d.", len(c.New))
	}
	if len(c.Gone) > 0 {
		text += fmt.Sprintf(" Gone: %d, such as %s.", len(c.Gone), r.prefix().Cut(c.Gone[0]))
	}
	return text
}

// gatesLeftOut counts the gates of a design that carry no faults.
func gatesLeftOut(d *page.Design) (gates int) {
	for _, count := range d.LeftOut {
		gates += count
	}
	return gates
}

// Text words a report that was written to a folder, which may be empty. Long lists are cut short unless all is true.
func (r *Report) Text(folder string, all bool) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s Reused %d from earlier runs.\n", r.headline(), r.Totals.Reused)
	prefix, worse := r.prefix(), r.worse()
	var rows, problems, commands, regressions []string
	for _, d := range r.worstFirst() {
		path := prefix.Cut(d.Path)
		rows = append(rows, r.tableRow(d, path))
		for _, problem := range problemsOf(d) {
			problems = append(problems, report.Printable(path+":"+strings.TrimPrefix(" "+problem, " "+d.Path+":")))
		}
		if command := d.Next().Command; command != "" {
			commands = append(commands, report.Printable(command))
		}
		for _, how := range worse[d.Path] {
			regressions = append(regressions, report.Printable(path+": "+how))
		}
	}
	title := "Lowest practical coverage first"
	if prefix != "" {
		title += ", in " + report.Printable(string(prefix))
	}
	heads := slices.Concat([]string{"design", "status", "practical", "any length", "untestable"}, r.Settings.With, []string{"next step"})
	list(&text, title+":\n  "+strings.Join(heads, "\t"), rows, all)
	text.WriteString(r.key())
	list(&text, "Errors:", problems, all)
	if r.Baseline != nil {
		list(&text, report.Printable(r.comparison()), regressions, all)
		if len(regressions) == 0 {
			fmt.Fprintf(&text, "\n%s\n", report.Printable(r.comparison()))
		}
	}
	if folder == "" || all {
		list(&text, "The next steps:", commands, all)
	}
	if folder != "" {
		fmt.Fprintf(&text, "\nOpen %s for each design's command and blind spots.\n", report.Printable(filepath.Join(folder, "report.html")))
	}
	return text.String()
}

func (r *Report) tableRow(d *page.Design, path string) string {
	if len(d.LeftOut) > 0 {
		path += " (" + report.Plural(gatesLeftOut(d), "gate") + " left out)"
	}
	cells := []string{report.Printable(path), string(d.Status), "-", "-", "-"}
	if d.Counted {
		cells = append(cells[:2], d.Practical().String(), d.Coverage().String(), strconv.Itoa(d.Summary.Untestable))
	}
	for _, name := range r.Settings.With {
		cells = append(cells, (*trialOf(d, name)).Brief())
	}
	return strings.Join(append(cells, report.Printable(d.Next().Title)), "\t")
}

// key explains the columns of the table.
func (r *Report) key() string {
	if len(r.Designs) == 0 {
		return ""
	}
	key := fmt.Sprintf(`
practical:  the stuck-at faults that counting the ones reveals, at outputs of at most %d inputs
any length: the same at any output, though the test may be too long to run; ≥ if some are undecided
untestable: faults that change an output but no count
`, r.Settings.MaxSupport)
	if r.tried(withATPG) {
		key += "atpg:       the test coverage and length of vectors made for the design\n"
	}
	if r.tried(withPoints) {
		key += "points:     the coverage of universal vectors, and the price of their test points\n"
	}
	return key
}

// problemsOf returns the errors of a design and of its trials.
func problemsOf(d *page.Design) (problems []string) {
	if d.Status == page.Failed {
		problems = append(problems, d.Error)
	}
	for _, name := range []string{withATPG, withPoints} {
		if t := *trialOf(d, name); t != nil && t.Status == page.Failed {
			problems = append(problems, name+": "+t.Error)
		}
	}
	return problems
}

func list(text *strings.Builder, title string, rows []string, all bool) {
	if len(rows) == 0 {
		return
	}
	if more := len(rows) - listed; !all && more > 1 {
		rows = append(rows[:listed], fmt.Sprintf("... and %d more; --all lists them", more))
	}
	aligned := tabwriter.NewWriter(text, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintf(aligned, "\n%s\n  %s\n", title, strings.Join(rows, "\n  ")) // A Builder takes every write.
	_ = aligned.Flush()
}

// Failure says why the audit fails as a check, or returns "".
func (r *Report) Failure() string {
	var reasons []string
	if r.Totals.Error > 0 {
		reasons = append(reasons, report.Plural(r.Totals.Error, "design")+" could not be analysed")
	}
	if r.Totals.Under > 0 {
		reasons = append(reasons, fmt.Sprintf("%s did not reach --fail-under %s%%", report.Plural(r.Totals.Under, "design"), r.FailUnder))
	}
	if len(r.Regressions) > 0 {
		reasons = append(reasons, report.Plural(len(r.worse()), "design")+" got worse than in the baseline")
	}
	return strings.Join(reasons, ", and ")
}
