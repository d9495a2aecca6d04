package vectors

import (
	"bufio"
	"fmt"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/text/names"
)

// stilName is what goes between the quotes of a STIL name. Signal lists stand in single quotes.
func stilName(name string) string { return names.ASCII(name, `"'\`) }

// writeSTIL prints one cycle a vector: inputs are driven at its start, and outputs strobed near its end.
func writeSTIL(w *bufio.Writer, set *Set, design string) {
	labels := append(spellAll(slices.Concat(set.Inputs, set.Outputs[:set.Responses.Width()]), stilName), "_pi", "_po")
	names.Set{}.Settle(labels)
	labels = spellAll(labels, func(name string) string { return `"` + name + `"` })
	groups := slices.DeleteFunc([]stilGroup{
		{labels[len(labels)-2], "In", labels[:len(set.Inputs)], "01N", "'0ns' D/U/N;", set.stimulus},
		{labels[len(labels)-1], "Out", labels[len(set.Inputs) : len(labels)-2], "LHX", "'0ns' X; '90ns' L/H/X;", set.response},
	}, func(g stilGroup) bool { return len(g.signals) == 0 })

	fmt.Fprintf(w, "STIL 1.0;\n\nHeader {\n  Title \"Test vectors for %s\";\n  Source \"faultline\";\n}\n\nSignals {\n", stilName(design))
	for _, g := range groups {
		for _, signal := range g.signals {
			fmt.Fprintf(w, "  %s %s;\n", signal, g.direction)
		}
	}
	fmt.Fprint(w, "}\n\nSignalGroups {\n")
	for _, g := range groups {
		var lines []string
		for line := range slices.Chunk(g.signals, 8) {
			lines = append(lines, strings.Join(line, " + "))
		}
		fmt.Fprintf(w, "  %s = '%s';\n", g.name, strings.Join(lines, " +\n    "))
	}
	fmt.Fprint(w, "}\n\nTiming {\n  WaveformTable \"cycle\" {\n    Period '100ns';\n    Waveforms {\n")
	for _, g := range groups {
		fmt.Fprintf(w, "      %s { %s { %s } }\n", g.name, g.letters, g.events)
	}
	fmt.Fprint(w, "    }\n  }\n}\n\nPatternBurst \"burst\" {\n  PatList { \"vectors\"; }\n}\n\n"+
		"PatternExec {\n  PatternBurst \"burst\";\n}\n\nPattern \"vectors\" {\n  W \"cycle\";\n")
	var values []byte
	for vector := range set.Stimuli.Len() {
		fmt.Fprint(w, "  V {")
		for _, g := range groups {
			values = g.spell(values[:0], vector, g.letters)
			fmt.Fprintf(w, " %s = ", g.name)
			fmt.Fprint(w, joinChunks(values, "\n    ", func(chunk []byte) string { return string(chunk) })+";")
		}
		fmt.Fprint(w, " }\n")
	}
	fmt.Fprint(w, "}\n")
}

type stilGroup struct {
	name, direction string
	signals         []string
	letters, events string
	spell           func(text []byte, vector int, letters string) []byte
}

// joinChunks breaks a vector into tokens, which STIL and Verilog tools need take only up to 1,024 characters.
func joinChunks(values []byte, between string, token func([]byte) string) string {
	var tokens []string
	for chunk := range slices.Chunk(values, 1000) {
		tokens = append(tokens, token(chunk))
	}
	return strings.Join(tokens, between)
}
