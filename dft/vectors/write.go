package vectors

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/netlist"
)

// Format is a kind of vector file, named by its extension.
type Format string

// The formats.
const (
	Vec      Format = ".vec"
	Atalanta Format = ".test"
	CSV      Format = ".csv"
	STIL     Format = ".stil" // IEEE 1450, with no scan chains.
	Verilog  Format = ".v"    // What [Testbench] writes; written only.
)

// FormatOf returns the format that a file's extension names, in either case.
func FormatOf(path string) (Format, error) {
	format := Format(strings.ToLower(filepath.Ext(path)))
	if !slices.Contains([]Format{Vec, Atalanta, CSV, STIL, Verilog}, format) {
		return "", netlist.Errorf(netlist.Position{File: path}, "the extension does not name a vector format").
			WithHint("use .vec, .test (Atalanta), .csv, .stil, or .v for a testbench")
	}
	return format, nil
}

// Write prints a set of vectors for the design n, which may be nil for every format but [Verilog].
func Write(w io.Writer, format Format, set *Set, n *netlist.Netlist) error {
	if format == Verilog {
		return Testbench(w, set, n, "")
	}
	if err := set.check(); err != nil {
		return err
	}
	design := "design"
	if n != nil && n.Name() != "" {
		design = n.Name()
	}
	out := bufio.NewWriter(w)
	switch format {
	case Vec:
		writeVec(out, set, design)
	case Atalanta:
		writeAtalanta(out, set, design)
	case CSV:
		writeCSV(out, set)
	case STIL:
		writeSTIL(out, set, design)
	default:
		return netlist.Errorf(netlist.Position{}, "%q is not a vector format", string(format))
	}
	return out.Flush()
}

func writeVec(w *bufio.Writer, set *Set, design string) {
	fmt.Fprintf(w, "# Test vectors for %s\n", word(design))
	fmt.Fprintln(w, strings.Join(append([]string{"inputs"}, spellAll(set.Inputs, word)...), " "))
	if set.Responses != nil {
		fmt.Fprintln(w, strings.Join(append([]string{"outputs"}, spellAll(set.Outputs, word)...), " "))
	}
	for vector := range set.Stimuli.Len() {
		writeRow(w, set, vector, "01X")
	}
}

func writeAtalanta(w *bufio.Writer, set *Set, design string) {
	section := func(title string, names []string) {
		fmt.Fprintf(w, "* %s\n", title)
		for line := range slices.Chunk(spellAll(names, word), 13) {
			fmt.Fprintf(w, "  %s\n", strings.Join(line, " "))
		}
		fmt.Fprintln(w)
	}
	fmt.Fprintf(w, "* Name of circuit: %s\n", word(design))
	section("Primary inputs :", set.Inputs)
	section("Primary outputs:", set.Outputs)
	section("Test patterns and fault free responses:", nil)
	for vector := range set.Stimuli.Len() {
		fmt.Fprintf(w, "%4d: ", vector+1)
		writeRow(w, set, vector, "01x")
	}
}

func writeRow(w *bufio.Writer, set *Set, vector int, letters string) {
	row := set.stimulus(nil, vector, letters)
	if set.Responses.Width() > 0 {
		row = set.response(append(row, ' '), vector, letters)
	}
	fmt.Fprintf(w, "%s\n", row)
}

func writeCSV(w *bufio.Writer, set *Set) {
	fmt.Fprintln(w, strings.Join(spellAll(slices.Concat(set.Inputs, set.Outputs[:set.Responses.Width()]), cell), ","))
	var row, cells []byte
	for vector := range set.Stimuli.Len() {
		row = set.response(set.stimulus(row[:0], vector, "01X"), vector, "01X")
		cells = cells[:0]
		for _, value := range row {
			cells = append(cells, ',', value)
		}
		fmt.Fprintf(w, "%s\n", cells[min(1, len(cells)):])
	}
}
