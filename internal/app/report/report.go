// Package report words results and errors for people. Each report leads with the answer, and ends
// with what to do about it.
package report

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"
	"unicode/utf8"

	"github.com/faultline-eda/faultline/plugin/api"
)

const (
	listed = 20  // The rows of a list that are shown unless all are asked for.
	width  = 100 // Where paragraphs wrap.
)

// page is a report under construction.
type page struct{ strings.Builder }

// linef adds one line. Control characters in it, which could only come from names, are made visible.
func (p *page) linef(format string, args ...any) {
	p.WriteString(printable(fmt.Sprintf(format, args...)))
	p.WriteByte('\n')
}

// paragraphf adds wrapped text, after an empty line unless it is the first.
func (p *page) paragraphf(format string, args ...any) {
	p.gap()
	line := ""
	for word := range strings.FieldsSeq(fmt.Sprintf(format, args...)) {
		if line != "" && len(line)+len(word) >= width {
			p.linef("%s", line[:len(line)-1])
			line = ""
		}
		line += word + " "
	}
	p.linef("%s", strings.TrimSuffix(line, " "))
}

func (p *page) gap() {
	if p.Len() > 0 {
		p.WriteByte('\n')
	}
}

// table adds indented, aligned rows.
func (p *page) table(rows [][]string) {
	var text strings.Builder
	aligned := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = printable(cell)
		}
		_, _ = fmt.Fprintln(aligned, "  "+strings.Join(cells, "\t")) // A Builder takes every write.
	}
	_ = aligned.Flush()
	for line := range strings.Lines(text.String()) {
		p.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
}

// list adds a table with a heading row, cut short unless all is true.
func (p *page) list(heading []string, rows [][]string, all bool) {
	shown := rows
	if !all && len(rows) > listed+1 {
		shown = rows[:listed]
	}
	p.table(append([][]string{heading}, shown...))
	if more := len(rows) - len(shown); more > 0 {
		p.linef("  ... and %d more; --all or --json lists them", more)
	}
}

// context says how the circuit that was analysed differs from the file, and whether a limit was met.
func (p *page) context(h *api.Header) {
	if h.FullScan {
		p.paragraphf("Flip-flops are cut as in full scan: their outputs count as inputs, and their data and control pins as outputs.")
	}
	if len(h.Held) > 0 {
		var held []string
		for _, name := range slices.Sorted(maps.Keys(h.Held)) {
			held = append(held, name+"="+strconv.Itoa(h.Held[name]))
		}
		p.paragraphf("This is the circuit with %s held.", strings.Join(held, ", "))
	}
	if !h.Complete {
		p.paragraphf("Incomplete: --timeout or --memory cut the work short. All that is shown is still exact.")
	}
}

// printable shows bad bytes and control characters in hex, so that a name cannot drive a terminal.
func printable(text string) string {
	var out strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if unicode.IsControl(r) || r == utf8.RuneError && size == 1 {
			for i := range size {
				fmt.Fprintf(&out, `\x%02x`, text[i])
			}
		} else {
			out.WriteString(text[:size])
		}
		text = text[size:]
	}
	return out.String()
}

// plural returns "1 fault" or "2 faults".
func plural(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(count) + " " + noun + "s"
}

// percent rounds down, so that 100% means all.
func percent(part, whole int) string {
	if part == whole {
		return "100%"
	}
	hundredths := int64(part) * 10000 / int64(whole)
	return fmt.Sprintf("%d.%02d%%", hundredths/100, hundredths%100)
}

// shellWord quotes text, if need be, so that it can be pasted into a POSIX shell as one argument.
func shellWord(text string) string {
	plain := func(r rune) bool {
		return r < utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_-./+:,@", r))
	}
	if text != "" && strings.TrimFunc(text, plain) == "" {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

func orUnknown(count *string) string {
	if count == nil {
		return "unknown"
	}
	return *count
}
