package page

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/faultline-eda/faultline/internal/app/report"
	"github.com/faultline-eda/faultline/plugin/api"
)

const (
	mostToRepair = 1000 // Untestable faults. Past that, a repair is neither quick nor a few pins.
	cheapPoints  = 0.05 // Of the area.
)

// Step is one thing to do about a design.
type Step struct {
	Title   string `json:"title,omitempty"` // A few words, for a table.
	Advice  string `json:"advice"`
	Command string `json:"command"` // May be empty.
}

// Gist returns the name of the command, or "" for one that only reads the design again.
func (s Step) Gist() string {
	words := strings.Fields(s.Command)
	if len(words) < 2 || words[1] == "audit" {
		return ""
	}
	return words[1]
}

// Next returns the first step. Earlier releases gave it no title.
func (d *Design) Next() Step {
	var step Step
	if len(d.Remedy) > 0 {
		step = d.Remedy[0]
	}
	step.Title = cmp.Or(step.Title, "See its page")
	return step
}

// Advise sets the remedy to the one next step, by the rule in docs/audit.md. The design was read by
// a command, "audit" or "syndrome", with the options of req, whose Memory is not left at 0.
func (d *Design) Advise(command string, req api.SyndromeRequest) {
	d.Remedy = []Step{d.nextStep(commands{command, req})}
}

func (d *Design) nextStep(c commands) Step {
	s := d.Summary
	switch {
	case d.Status == Failed || !d.Counted && !strings.Contains(d.Hint, "raise --"):
		return d.stepToLoad(c)
	case d.hasFlipFlops(c.Design):
		return d.stepToScan(c)
	case d.Status == Limit && s.Impractical == 0 && (s.Undecided > 0 || !d.Counted):
		return d.stepPastLimit(c)
	case s.Untestable+s.Impractical+s.Undecided == 0:
		return Step{Title: "Nothing to do", Advice: "Counting the ones reveals every fault that is not redundant or waived, in a test of practical length."}
	case s.Impractical+s.Undecided == 0 && s.Untestable <= mostToRepair:
		return Step{
			"Repair it", "The test is short enough to run. Added control inputs or outputs make it reveal the " + report.Plural(s.Untestable, "untestable fault") + " too.",
			c.writing("repair", "-repaired"),
		}
	}
	practical := d.Practical()
	why := fmt.Sprintf("A syndrome test of practical length is not proved to reveal %s. ", report.Plural(practical.Whole-practical.Part, "fault"))
	if p := d.Points; p != nil && p.Status == OK && p.Detected().Value() == 1 && p.Growth() <= cheapPoints {
		return Step{
			"Add test points", why + fmt.Sprintf("A fixed set of %d vectors finds them all, for %s.", p.Vectors, p.Cost()),
			c.writing("dft", "-dft", "--scheme", "points"),
		}
	}
	return Step{"Generate vectors", why + "Stored vectors test the design as it is, with no added hardware.", c.writing("atpg", ".vec")}
}

// hasFlipFlops reports whether the circuit that was analysed has any. Without a survey, what was cut stands for them.
func (d *Design) hasFlipFlops(source api.Design) bool {
	if d.Survey == nil {
		return d.FullScan && len(source.Only) == 0
	}
	return d.FlipFlops > 0
}

func (d *Design) stepToScan(c commands) Step {
	if d.Survey != nil && d.ScanEnable != "" {
		flags := []string{"--existing", "--scan-enable", d.ScanEnable}
		if d.TestMode != "" {
			flags = append(flags, "--hold", d.TestMode+"=1")
		}
		return Step{
			"Test its scan chains", "Its input " + d.ScanEnable + " suggests that it has scan chains. This traces them, and writes patterns for a tester. " +
				"If it finds none, a plain scan inserts them.",
			c.writing("scan", "-scan", flags...),
		}
	}
	return Step{
		"Insert scan chains", "No test can set or read its flip-flops from the pins, and every coverage here assumes that one can. " +
			"This links them into chains, and writes vectors for a tester, which also find what counting misses. " +
			"With no tester, put selftest in place of scan, and the chip tests itself.",
		c.writing("scan", "-scan"),
	}
}

func (d *Design) stepPastLimit(c commands) Step {
	if c.Timeout == 0 || strings.Contains(d.Hint, "--memory") {
		return Step{"Allow more memory", "The memory limit cut the analysis short.", c.again("--memory", fmt.Sprintf("%dM", 2*max(c.Memory>>20, 1)))}
	}
	c.Timeout *= 10
	return Step{"Allow more time", "The time limit cut the analysis short.", c.again()}
}

// stepToLoad turns the hint of an error into a command. A word in capitals is for the user to fill in.
func (d *Design) stepToLoad(c commands) Step {
	hints := func(text string) bool { return strings.Contains(d.Hint, text) }
	advice := "The command shows the fault in its place."
	if d.Hint != "" {
		advice = strings.ToUpper(d.Hint[:1]) + d.Hint[1:] + "."
	}
	var cuts []string
	for _, flag := range []string{"--cut-blackboxes", "--cut-loops"} {
		if hints(flag) {
			cuts = append(cuts, flag)
		}
	}
	switch {
	case hints("--liberty FILE") && len(c.Liberty) == 0:
		return Step{"Give its cell library", advice, c.again("--liberty", "FILE")}
	case hints("--top NAME"):
		c.Top = "NAME"
		return Step{"Name its top module", advice, c.again()}
	case len(cuts) > 0:
		return Step{"Add " + strings.Join(cuts, " "), advice, c.again(cuts...)}
	case hints("run the audit again"):
		return Step{"Run it again", advice, c.again()}
	}
	return Step{"Fix the file", advice, c.line("stats")}
}
