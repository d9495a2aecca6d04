// Package page writes the HTML report on one design or many: a single file that loads nothing.
package page

import (
	"crypto/sha256"
	_ "embed" // For the parts of the page.
	"encoding/base64"
	"html/template"
	"io"
	"path/filepath"
	"sort"
	"strings"
	"sync"

	"github.com/faultline-eda/faultline/internal/app/report"
)

var (
	//go:embed page.html
	layout string
	//go:embed page.css
	style string
	//go:embed page.js
	script string
)

const (
	tabledLines = 12      // Further lines are folded plain text, which costs a browser almost nothing.
	totalLines  = 200_000 // Shared by the designs of a page.
	maxPlots    = 512
	maxWarnings = 10
)

var parsed = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"text":   report.Printable,
		"names":  func(names []string) string { return report.Printable(strings.Join(names, "  ")) },
		"plural": report.Plural,
		"share":  share,
	}).Parse(layout))
})

// Wanted reports whether a path asks for a page.
func Wanted(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension == ".html" || extension == ".htm"
}

// Overview is the head of an audit's page. Its maps are by path.
type Overview struct {
	Headline   string
	MaxSupport int
	ATPG       bool // Whether the designs were tried with that.
	Points     bool
	FailUnder  string              // The percentage that designs must reach; may be empty.
	Under      map[string]bool     // The designs that do not.
	Baseline   string              // What was compared with; may be empty.
	Worse      map[string][]string // How designs got worse since.
}

// WriteOne writes the page of one design.
func WriteOne(w io.Writer, d *Design) error { return write(w, nil, "", []*Design{d}) }

// WriteMany writes the page of an audit, with the designs in the order given.
func WriteMany(w io.Writer, o Overview, designs []*Design) error {
	return write(w, &o, CommonPrefix(designs), designs)
}

func write(w io.Writer, o *Overview, prefix Prefix, designs []*Design) error {
	sections, lines := make([]section, len(designs)), linesEach(designs)
	for i, d := range designs {
		sections[i] = newSection(d, prefix, lines)
		if o != nil {
			sections[i].Under, sections[i].Worse = o.Under[d.Path], o.Worse[d.Path]
		}
	}
	// Browsers hash a script after making its line ends "\n".
	code := strings.ReplaceAll(script, "\r\n", "\n")
	hash := sha256.Sum256([]byte(code))
	return parsed().Execute(w, map[string]any{
		"Overview": o, "Prefix": string(prefix), "Sections": sections, "Style": template.CSS(style), "Script": template.JS(code),
		"ScriptHash": base64.StdEncoding.EncodeToString(hash[:]),
	})
}

// linesEach returns the most lines that one design may list, so that only the longest lists are cut.
func linesEach(designs []*Design) int {
	return tabledLines + sort.Search(totalLines-tabledLines, func(extra int) bool {
		total := 0
		for _, d := range designs {
			total += min(len(d.Lines), tabledLines+extra+1)
		}
		return total > totalLines
	})
}

// section is a design with its lists cut to what a page can hold.
type section struct {
	*Design
	Prefix
	Under           bool
	Worse           []string
	Tabled          []Line
	Folded          string
	FoldedCount     int
	LeftOut         int
	Plots           []Plot
	ShownWarnings   []string
	LeftOutWarnings int
}

func newSection(d *Design, prefix Prefix, lines int) section {
	s := section{Design: d, Prefix: prefix, Plots: d.Spectrum.Plots[:min(len(d.Spectrum.Plots), maxPlots)]}
	shown := d.Lines[:min(len(d.Lines), lines)]
	s.Tabled, s.LeftOut = shown[:min(len(shown), tabledLines)], len(d.Lines)-len(shown)
	var folded strings.Builder
	for _, l := range shown[len(s.Tabled):] {
		folded.WriteString(report.Printable(prefix.Cut(l.Position())+"  "+strings.Join(l.Shown(), "  ")) + "\n")
		s.FoldedCount++
	}
	s.Folded = folded.String()
	for _, w := range d.Warnings {
		if len(s.ShownWarnings) == maxWarnings {
			s.LeftOutWarnings++
		} else if w != nil {
			s.ShownWarnings = append(s.ShownWarnings, prefix.Cut(w.Error()))
		}
	}
	return s
}
