package textfile

import (
	"strings"
	"unicode/utf8"

	"github.com/faultline-eda/faultline/netlist"
)

// Quote gives a diagnostic about text the line that it points at, or a window of a long one, and returns it.
func Quote(e *netlist.Error, text string) *netlist.Error {
	QuoteAll([]*netlist.Error{e}, map[string]string{e.File: text})
	return e
}

// QuoteAll is [Quote] for many diagnostics, given the text of each file.
func QuoteAll(diagnostics []*netlist.Error, texts map[string]string) {
	var file, rest string // The text from the start of a line on, kept since diagnostics mostly come in order.
	line := 0
	for _, e := range diagnostics {
		if e.Line == 0 {
			continue
		}
		if line == 0 || e.File != file || e.Line < line {
			file, rest, line = e.File, texts[e.File], 1
		}
		for ; line < e.Line; line++ {
			_, rest, _ = strings.Cut(rest, "\n")
		}
		text, _, _ := strings.Cut(rest, "\n")
		QuoteLine(e, strings.TrimSuffix(text, "\r"))
	}
}

// QuoteLine is [Quote] given just the line.
func QuoteLine(e *netlist.Error, line string) {
	e.Source, e.Caret = window(line, max(e.Column-1, 0))
}

// window shortens a long line to the part around the caret, and returns where the caret then is.
func window(line string, caret int) (string, int) {
	const reach = 80
	caret = min(caret, len(line))
	if len(line) <= 2*reach {
		return strings.Clone(line), caret
	}
	start, end := max(caret-reach, 0), min(caret+reach, len(line))
	for start < caret && !utf8.RuneStart(line[start]) {
		start++
	}
	for end > caret && end < len(line) && !utf8.RuneStart(line[end]) {
		end--
	}
	var before, after string
	if start > 0 {
		before = "..."
	}
	if end < len(line) {
		after = "..."
	}
	return before + line[start:end] + after, len(before) + caret - start
}
