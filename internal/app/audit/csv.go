package audit

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"github.com/faultline-eda/faultline/internal/app/page"
	"github.com/faultline-eda/faultline/internal/app/report"
)

func (r *Report) writeCSV(w io.Writer) error {
	rows := [][]string{strings.Fields("path design status coverage faults testable untestable redundant undecided " +
		"impractical waived under seconds first_untestable first_untestable_at error practical left_out " +
		"next_step next_command atpg_coverage atpg_vectors points_coverage points points_growth regressions")}
	worse := r.worse()
	for _, d := range r.Designs {
		s, counts := d.Summary, make([]string, 8)
		share, leftOut := "", ""
		if d.Counted {
			share, leftOut = percentCell(d.Practical()), strconv.Itoa(gatesLeftOut(&d.Design))
			counts[0] = percentCell(d.Coverage())
			for i, count := range []int{s.Faults, s.Testable, s.Untestable, s.Redundant, s.Undecided, s.Impractical, s.Waived} {
				counts[1+i] = strconv.Itoa(count)
			}
		}
		fault, at := "", ""
		if len(d.Lines) > 0 {
			fault, at = d.Lines[0].Shown()[0], d.Lines[0].Position()
		}
		row := append([]string{textCell(d.Path), textCell(d.Name), string(d.Status)}, counts...)
		row = append(row, strconv.FormatBool(d.Under), strconv.FormatFloat(d.Seconds, 'f', 3, 64),
			textCell(fault), textCell(at), textCell(d.Error), share, leftOut, textCell(d.Next().Title), textCell(d.Next().Command))
		row = append(row, trialCells(&d.Design)...)
		rows = append(rows, append(row, strings.Join(worse[d.Path], ", ")))
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func percentCell(s page.Share) string { return strings.TrimSuffix(s.Percent(), "%") }

func trialCells(d *page.Design) []string {
	cells := make([]string, 5)
	if t := d.ATPG; t != nil && t.Coverage != nil {
		cells[0], cells[1] = percentCell(t.Detected()), strconv.Itoa(t.Vectors)
	}
	if t := d.Points; t != nil && t.Coverage != nil {
		cells[2], cells[3], cells[4] = percentCell(t.Detected()), strconv.Itoa(t.Count()), strconv.FormatFloat(100*t.Growth(), 'f', 1, 64)
	}
	return cells
}

// textCell puts an apostrophe before what a spreadsheet would run as a formula. That goes after a
// semicolon too, where spreadsheets in many countries start a new cell.
func textCell(text string) string {
	parts := strings.Split(report.Printable(text), ";")
	for i, part := range parts {
		if start := strings.TrimLeft(part, ` "`); start != "" && strings.ContainsAny(start[:1], "=+-@") {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}
