package report

import (
	"math/big"
	"strings"

	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

const shownInputs = 64 // The patterns and counts of a wider design do not fit on a line.

var verdictMeanings = map[string]string{
	"testable":   "the number of ones at some output changes",
	"untestable": "outputs go wrong, but each gains as many ones as it loses, so no count changes",
	"redundant":  "no output changes under any pattern",
	"undecided":  "some counts did not fit the budget, or depend on a three-state bus that floats or is fought over",
}

// Explain words what one fault does to each output.
func Explain(out Output, r *api.ExplainResult, all bool) {
	p := page{Output: out}
	p.paragraphf("%s (%s) is %s: %s.", Shown(r.Fault, r.Place), netlist.Position{File: r.File, Line: r.Line}, r.Verdict, verdictMeanings[r.Verdict])
	if len(r.Outputs) == 0 {
		p.paragraphf("It has no path to an output.")
		p.context(&r.Header)
		return
	}
	if all || len(r.Inputs) <= shownInputs {
		p.exactCounts(r, all)
	} else {
		p.briefCounts(r)
	}
	p.context(&r.Header)
}

func (p *page) exactCounts(r *api.ExplainResult, all bool) {
	rows := make([][]string, len(r.Outputs))
	for i, o := range r.Outputs {
		pattern := "-"
		if o.Pattern != nil {
			pattern = *o.Pattern
		}
		rows[i] = []string{
			o.Name, testLength(o.TestLength), orUnknown(o.Syndrome), orUnknown(o.FaultySyndrome),
			orUnknown(o.Gained), orUnknown(o.Lost), pattern,
		}
	}
	p.gap()
	p.list([]string{"output", "patterns", "good ones", "faulty ones", "gained", "lost", "wrong under"}, rows, all)
	p.paragraphf("A pattern gives, from the left: %s", strings.Join(r.Inputs, " "))
}

// briefCounts gives the change in place of the faulty count, which rounding could make look like the good one.
// The outputs that show the fault come first, since the list may be cut.
func (p *page) briefCounts(r *api.ExplainResult) {
	var changed, others [][]string
	for _, o := range r.Outputs {
		change := difference(o.FaultySyndrome, o.Syndrome)
		if change == nil {
			change = difference(o.Gained, o.Lost)
		}
		row := []string{o.Name, testLength(o.TestLength), brief(countOf(o.Syndrome)), brief(change), brief(countOf(o.Gained)), brief(countOf(o.Lost))}
		if change != nil && change.Sign() != 0 {
			changed = append(changed, row)
		} else {
			others = append(others, row)
		}
	}
	p.gap()
	p.list([]string{"output", "patterns", "good ones", "change", "gained", "lost"}, append(changed, others...), false)
	p.paragraphf("--all or --json gives the counts in full, and a pattern under which each output is wrong.")
}

// countOf returns nil for a count that is not known.
func countOf(decimal *string) *big.Int {
	if decimal == nil {
		return nil
	}
	value, _ := new(big.Int).SetString(*decimal, 10)
	return value
}

func difference(a, b *string) *big.Int {
	if a == nil || b == nil {
		return nil
	}
	return new(big.Int).Sub(countOf(a), countOf(b))
}

// brief rounds a long count to four digits.
func brief(count *big.Int) string {
	switch {
	case count == nil:
		return "unknown"
	case count.BitLen() <= 40:
		return count.String()
	}
	return new(big.Float).SetInt(count).Text('e', 3)
}

func bitLength(decimal string) int { return countOf(&decimal).BitLen() }
