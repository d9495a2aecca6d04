package audit

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/faultline-eda/faultline/internal/app/page"
	"github.com/faultline-eda/faultline/internal/app/report"
)

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Skipped  int         `xml:"skipped,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Class   string        `xml:"classname,attr"`
	Name    string        `xml:"name,attr"`
	Time    string        `xml:"time,attr"`
	Error   *junitMessage `xml:"error"`
	Failure *junitMessage `xml:"failure"`
	Skipped *junitMessage `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

// junitMessage has its reason twice, since GitLab shows only an element's text, and other readers lead with the attribute.
type junitMessage struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// writeJUnit makes each design a test. One that met a limit is skipped, unless it failed, so that it does not pass for proved.
func (r *Report) writeJUnit(w io.Writer) error {
	suite, worse := junitSuite{Name: "faultline audit", Tests: len(r.Designs)}, r.worse()
	for _, d := range r.Designs {
		c := junitCase{Class: "faultline.audit", Name: report.Printable(d.Path), Time: fmt.Sprintf("%.3f", d.Seconds), Output: details(&d.Design)}
		message := func(reasons ...string) *junitMessage {
			reason := report.Printable(strings.Join(reasons, "; "))
			return &junitMessage{reason, strings.Join(append([]string{reason}, steps(&d.Design)...), "\n")}
		}
		failures := worse[d.Path]
		if d.Under {
			failures = append(failures, outcome(&d.Design)+", which is under --fail-under "+r.FailUnder+"%")
		}
		switch {
		case d.Status == page.Failed:
			c.Error = message(d.Error)
			suite.Errors++
		case len(failures) > 0:
			c.Failure = message(failures...)
			suite.Failures++
		case d.Status == page.Limit:
			c.Skipped = message(d.Error)
			suite.Skipped++
		}
		suite.Cases = append(suite.Cases, c)
	}
	text, err := xml.MarshalIndent(struct {
		XMLName xml.Name   `xml:"testsuites"`
		Suite   junitSuite `xml:"testsuite"`
	}{Suite: suite}, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}

func details(d *page.Design) string {
	lines := []string{outcome(d) + report.Practical(d.Summary)}
	if len(d.LeftOut) > 0 {
		lines = append(lines, d.Omissions())
	}
	for _, name := range []string{withATPG, withPoints} {
		if t := *trialOf(d, name); t != nil {
			lines = append(lines, strings.TrimSuffix(name+": "+t.Brief()+": "+t.Error, ": "))
		}
	}
	for _, l := range d.Lines[:min(len(d.Lines), listed)] {
		lines = append(lines, l.Position()+": untestable: "+strings.Join(l.Shown(), " "))
	}
	if more := len(d.Lines) - listed; more > 0 {
		lines = append(lines, fmt.Sprintf("... and %d more lines in %s", more, jsonName))
	}
	for i := range lines {
		lines[i] = report.Printable(lines[i])
	}
	return strings.Join(append(lines, steps(d)...), "\n")
}

func steps(d *page.Design) (lines []string) {
	for _, step := range d.Remedy {
		lines = append(lines, report.Printable(step.Advice))
		if step.Command != "" {
			lines = append(lines, report.Printable(step.Command))
		}
	}
	return lines
}
