package audit

import (
	"context"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/text/textfile"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// Rows of revision 0 know nothing of cells, supplies or three-state buses, nor of gates that carry no faults.
// One is reused only if its design has none of those.

// plainlyUnaffected reports whether that is clear without loading the design.
func (a *audit) plainlyUnaffected(t task, row *Row) bool {
	const mostBytes = 1 << 26
	if len(a.settings.Liberty)+len(a.settings.Only)+len(row.Warnings) > 0 || row.FullScan || t.size > mostBytes {
		return false
	}
	return !slices.ContainsFunc(t.sources, func(path string) bool { return mentions(path, "supply", "celldefine") })
}

// mentions reports whether a file has one of some words, or cannot be read.
func mentions(path string, words ...string) bool {
	file, err := openRegular(path)
	if err != nil {
		return true
	}
	defer file.Close()
	text, err := textfile.Read(file, path)
	return err != nil || slices.ContainsFunc(words, func(word string) bool { return strings.Contains(text, word) })
}

// unaffected loads the design to find out.
func (a *audit) unaffected(ctx context.Context, req api.SyndromeRequest, row *Row) bool {
	p, err := startProcess(a.Plugin, req.Limits)
	if err != nil {
		return false
	}
	defer p.close()
	now, err := p.Stats(ctx, &api.StatsRequest{Design: req.Design, Limits: req.Limits}, nil)
	if err != nil {
		return false
	}
	sameWarning := func(a, b *netlist.Error) bool { return a.Message == b.Message }
	return now.Faults == row.Summary.Faults+row.Summary.Waived && now.FullScan == row.FullScan &&
		(!now.Mapped || len(row.Lines) == 0) && len(now.LeftOut)+len(now.Supplies)+now.Buses == 0 &&
		slices.EqualFunc(now.Warnings, row.Warnings, sameWarning)
}
