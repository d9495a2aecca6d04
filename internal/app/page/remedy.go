package page

import (
	"fmt"
	"strings"

	"github.com/faultline-eda/faultline/internal/app/report"
	"github.com/faultline-eda/faultline/plugin/api"
)

// Step is one thing to do about a design.
type Step struct {
	Advice  string `json:"advice"`
	Command string `json:"command"` // May be empty.
}

// Advise sets the remedy. Its commands read the design as source says.
func (d *Design) Advise(source api.Design) {
	d.Remedy = []Step{}
	add := func(advice, command, flags string) {
		if command != "" {
			command = "faultline " + command + " " + arguments(source) + " " + flags
		}
		d.Remedy = append(d.Remedy, Step{advice, command})
	}
	s := d.Summary
	if d.Hint != "" {
		add(strings.ToUpper(d.Hint[:1])+d.Hint[1:]+".", "", "")
	}
	if s.Untestable > 0 {
		add("Add a few pins, so that the counts reveal the "+report.Plural(s.Untestable, "untestable fault")+".", "repair", "-o repaired")
	}
	if s.Undecided > 0 && d.Status == Limit && d.Hint == "" {
		add("Raise --timeout or --memory to decide more of the "+report.Plural(s.Undecided, "undecided fault")+".", "", "")
	}
	switch {
	case s.Impractical > 0:
		add(fmt.Sprintf("Test with vectors: the syndrome test is too long to apply for %d of the testable faults.", s.Impractical), "atpg", "-o tests.vec")
	case s.Untestable > 0:
		add("Or keep the circuit as it is, and test it with vectors.", "atpg", "-o tests.vec")
	case s.Undecided > 0:
		add("Test with vectors, which do not depend on the undecided counts.", "atpg", "-o tests.vec")
	case d.Counted && d.Status == OK:
		add("Nothing to do: the counts reveal every fault that is not redundant or waived.", "", "")
	}
}

// arguments returns the words of a command line that read a design.
func arguments(d api.Design) string {
	var words []string
	for _, f := range d.Files {
		if len(f.Name) > 1 && f.Name[0] == '-' {
			f.Name = "./" + f.Name
		}
		words = append(words, report.ShellWord(f.Name))
	}
	flag := func(name string, values ...string) {
		for _, value := range values {
			if value != "" {
				words = append(words, name, report.ShellWord(value))
			}
		}
	}
	flag("--format", d.Format)
	flag("--top", d.Top)
	for _, f := range d.Liberty {
		flag("--liberty", f.Name)
	}
	flag("--only", d.Only...)
	flag("--hold", d.Hold...)
	if d.CutBlackBoxes {
		words = append(words, "--cut-blackboxes")
	}
	if d.CutLoops {
		words = append(words, "--cut-loops")
	}
	return strings.Join(words, " ")
}
