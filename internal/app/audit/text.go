package audit

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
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

// practical words the share of a design's faults that a test of practical length reveals.
func practical(d *page.Design) string {
	return report.Percent(d.Summary.Testable-d.Summary.Impractical, d.Detectable())
}

// gatesLeftOut counts the gates of a design that carry no faults.
func gatesLeftOut(d *page.Design) (gates int) {
	for _, count := range d.LeftOut {
		gates += count
	}
	return gates
}

// caveats says what a design's coverage alone would hide.
func caveats(d *page.Design) string {
	var parts []string
	if d.Summary.Impractical > 0 {
		parts = append(parts, practical(d)+" at a practical length")
	}
	if len(d.LeftOut) > 0 {
		parts = append(parts, report.Plural(gatesLeftOut(d), "gate")+" left out")
	}
	if parts == nil {
		return ""
	}
	return " (" + strings.Join(parts, "; ") + ")"
}

// Text words a report that was written to a folder, which may be empty. Long lists are cut short unless all is true.
func (r *Report) Text(folder string, all bool) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s Reused %d from earlier runs.\n", r.headline(), r.Totals.Reused)
	var bad, rows []string
	for _, d := range slices.SortedStableFunc(slices.Values(r.Designs), worstFirst) {
		path := report.Printable(d.Path)
		switch message := report.Printable(d.Error); {
		case d.Status == page.Failed && strings.HasPrefix(message, path+":"):
			bad = append(bad, message)
		case d.Status == page.Failed:
			bad = append(bad, path+": "+message)
		case d.Counted:
			rows = append(rows, fmt.Sprintf("%s\t%d\t%d\t%s\t%s", d.Coverage(), d.Summary.Untestable, d.Summary.Undecided, d.Status, path+caveats(&d.Design)))
		default:
			rows = append(rows, fmt.Sprintf("-\t-\t-\t%s\t%s", d.Status, path))
		}
	}
	list(&text, "Lowest coverage first:\n  coverage\tuntestable\tundecided\tstatus\tdesign", rows, all)
	list(&text, "Errors:", bad, all)
	if folder != "" {
		fmt.Fprintf(&text, "\nOpen %s for each design's untestable lines and what to do about them.\n", report.Printable(filepath.Join(folder, "report.html")))
	}
	return text.String()
}

func worstFirst(a, b Row) int { return cmp.Compare(a.Rank(), b.Rank()) }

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
	return strings.Join(reasons, ", and ")
}
