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

type junitMessage struct {
	Message string `xml:"message,attr"`
}

// writeJUnit makes each design a test. One that met a limit is skipped, unless it failed, so that it does not pass for proved.
func (r *Report) writeJUnit(w io.Writer) error {
	suite := junitSuite{Name: "faultline audit", Tests: len(r.Designs)}
	for _, d := range r.Designs {
		c := junitCase{Class: "faultline.audit", Name: report.Printable(d.Path), Time: fmt.Sprintf("%.3f", d.Seconds), Output: details(&d.Design)}
		switch {
		case d.Status == page.Failed:
			c.Error = &junitMessage{report.Printable(d.Error)}
			suite.Errors++
		case d.Under:
			c.Failure = &junitMessage{report.Printable(outcome(&d.Design) + ", which is under --fail-under " + r.FailUnder + "%")}
			suite.Failures++
		case d.Status == page.Limit:
			c.Skipped = &junitMessage{report.Printable(d.Error)}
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
	lines := []string{outcome(d) + d.Practical()}
	if len(d.LeftOut) > 0 {
		lines = append(lines, d.Omissions())
	}
	for _, l := range d.Lines[:min(len(d.Lines), listed)] {
		lines = append(lines, l.Position()+": untestable: "+strings.Join(l.Shown(), " "))
	}
	if more := len(d.Lines) - listed; more > 0 {
		lines = append(lines, fmt.Sprintf("... and %d more lines in %s", more, jsonName))
	}
	for _, step := range d.Remedy {
		lines = append(lines, strings.TrimSpace(step.Advice+" "+step.Command))
	}
	for i := range lines {
		lines[i] = report.Printable(lines[i])
	}
	return strings.Join(lines, "\n")
}
