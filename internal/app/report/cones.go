package report

import (
	"fmt"
	"strconv"

	"github.com/faultline-eda/faultline/plugin/api"
)

const notCovered = "Not covered: the normal-use pins of the cells at the inputs, the flip-flops themselves, wiring beyond the counted nets, " +
	"the counter and what reads the counts, and delay faults."

func passes(count int) string {
	if count == 1 {
		return "1 pass"
	}
	return strconv.Itoa(count) + " passes"
}

func (p *page) cones(c api.Cones, controls, taps int) {
	p.paragraphf("With %s, %s and %s, no cone has more than %d inputs. A counter of %s exhausts them all at once, in each of %s.",
		Plural(c.Cuts, "cut"), Plural(controls, "control"), Plural(taps, "tap"), c.MaxSupport, Plural(c.SourceBits, "bit"), passes(c.Passes))
}

// cutRepair words a repair that cut cones, and that passed its checks.
func (p *page) cutRepair(r *api.RepairResult, all bool) {
	p.paragraphf("%s: %s and %s make a syndrome test of %s clocks reveal %d of %s (%s).", r.Design, Plural(r.Cuts, "cut"), Plural(len(r.Taps), "tap"), r.Clocks,
		r.Summary.Testable, Plural(r.Summary.Faults-r.Summary.Redundant, "fault"), Percent(r.Summary.Testable, r.Summary.Faults-r.Summary.Redundant))
	p.cones(*r.Cones, len(r.Controls), len(r.Taps))
	p.paragraphf("Those are the faults of the test view, read back from its BLIF text. With the added inputs tied off, the network is proved equal to the source. "+
		"Counted in two-input gates, it has %d where the source had %d.", r.Network.TwoInputGates, r.Source.TwoInputGates)
	p.areas(r.Area)
	width := 1 + r.Classes
	p.gap()
	p.table([][]string{
		{"pins", "in normal use", "in a pass"},
		{span(r.AddedInputs[:width]), "tie to 1", "0, but for the pass's normal bit"},
		{span(r.AddedInputs[width : 2*width]), "tie to 0", "1, but for that bit"},
		{span(r.AddedInputs[2*width:]), "tie to 0", "every value once"},
	})
	rows := make([][]string, len(r.Counts))
	for i, count := range r.Counts {
		rows[i] = []string{count.Output, "none", orUnknown(count.Ones)}
		if count.Normal != nil {
			rows[i][1] = strconv.Itoa(*count.Normal)
		}
	}
	p.paragraphf("What a good chip counts in each pass:")
	p.list([]string{"output", "normal bit", "ones"}, rows, all)
	p.paragraphf(notCovered)
	p.paragraphf("\"faultline selftest --method syndrome\" puts the counters on the chip, shares passes, and prints its price beside that of the LFSR method, " +
		"which is smaller and faster on most designs.")
}

func span(bits []string) string {
	if len(bits) == 1 {
		return bits[0]
	}
	return bits[0] + " to " + bits[len(bits)-1]
}

// syndromeTest words such a self-test, with the price of the other method beside its own.
func (p *page) syndromeTest(t *api.SyndromeTest) {
	p.cones(t.Cones, t.Controls, t.Taps)
	p.paragraphf("Up to %s share a pass, through a weighted sum that each detected fault is proved to move. %s", Plural(t.Lanes, "net"), notCovered)
	if t.WithLFSR == nil {
		return
	}
	rows := [][]string{{"method", "added gates", "area", "clocks", "coverage"}}
	for i, price := range []api.SelfTestPrice{t.Price, *t.WithLFSR} {
		growth := "-"
		if a := price.Area; a != nil && a.Source > 0 {
			growth = fmt.Sprintf("%+.1f%%", 100*(a.Result/a.Source-1))
		}
		rows = append(rows, []string{[...]string{"syndrome", "lfsr"}[i], strconv.Itoa(price.Added), growth, price.Cycles, Percent(price.Coverage.Detected, detectable(price.Coverage))})
	}
	p.paragraphf("This method gives each cone every pattern, whatever its gates. Choose it for that, and otherwise by the price:")
	p.table(rows)
}
