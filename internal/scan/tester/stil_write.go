package tester

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/text/hdl"
	"github.com/faultline-eda/faultline/internal/text/names"
)

// WriteSTIL prints a program as serial STIL (IEEE 1450). Its Pattern block has the design's name.
func WriteSTIL(w io.Writer, p *Program) error {
	err := p.check()
	if err != nil {
		return err
	}
	s := newSTILWriter(w, p)
	fmt.Fprintf(s, "STIL 1.0;\n\nHeader {\n  Title %s;\n  Source \"faultline\";\n}\n", `"Scan test for `+stilName(p.Design)[1:])
	s.signals()
	s.signalGroups()
	s.timing()
	s.scanStructures()
	fmt.Fprintf(s, "\nPatternBurst %s {\n  PatList { %s; }\n}\n\nPatternExec {\n  PatternBurst %[1]s;\n}\n", stilName(p.Design+"_burst"), stilName(p.Design))
	s.procedures()
	s.pattern()
	return s.Flush()
}

type stilWriter struct {
	hdl.Printer
	p                   *Program
	names               []string // Of the signals, in quotes.
	pi, po, si, so, clk stilGroup
}

// stilGroup is a group of signals. STIL has no empty ones, so those are never printed.
type stilGroup struct {
	name    string
	signals []int
}

func newSTILWriter(w io.Writer, p *Program) *stilWriter {
	s := &stilWriter{Printer: hdl.NewPrinter(w), p: p}
	used := names.Set{}
	for i, name := range signalNames(p.Signals) {
		used.Take(name)
		s.names = append(s.names, stilName(name))
		if p.Signals[i].Dir == Out {
			s.po.signals = append(s.po.signals, i)
			continue
		}
		s.pi.signals = append(s.pi.signals, i)
		if p.Shift[i] == Pulse || slices.ContainsFunc(p.Patterns, func(t Pattern) bool { return t.Capture != "" && t.Capture[i] == Pulse }) {
			s.clk.signals = append(s.clk.signals, i)
		}
	}
	for _, c := range p.Chains {
		s.si.signals, s.so.signals = append(s.si.signals, c.In), append(s.so.signals, c.Out)
	}
	fresh := func(name string) string { return stilName(used.Fresh(name)) }
	s.pi.name, s.po.name, s.si.name, s.so.name, s.clk.name = fresh("_pi"), fresh("_po"), fresh("_si"), fresh("_so"), fresh("_clk")
	return s
}

func (s *stilWriter) signals() {
	ends := map[int]string{}
	for _, c := range s.p.Chains {
		ends[c.In], ends[c.Out] = " { ScanIn; }", " { ScanOut; }"
	}
	s.Print("\nSignals {\n")
	for i, signal := range s.p.Signals {
		end, isEnd := ends[i]
		if !isEnd {
			end = ";"
		}
		s.Print("  ", s.names[i], [...]string{In: " In", Out: " Out"}[signal.Dir], end, "\n")
	}
	s.Print("}\n")
}

func (s *stilWriter) signalGroups() {
	s.Print("\nSignalGroups {\n")
	s.group(s.pi, ";")
	s.group(s.po, ";")
	s.group(s.si, " { ScanIn; }")
	s.group(s.so, " { ScanOut; }")
	s.group(s.clk, ";")
	s.Print("}\n")
}

func (s *stilWriter) group(g stilGroup, end string) {
	if len(g.signals) > 0 {
		s.Print("  ", g.name, " = '")
		s.List(s.namesOf(g.signals), " + ", " +\n    ")
		s.Print("'", end, "\n")
	}
}

func (s *stilWriter) namesOf(signals []int) []string {
	quoted := make([]string, len(signals))
	for i, signal := range signals {
		quoted[i] = s.names[signal]
	}
	return quoted
}

func (s *stilWriter) timing() {
	waveform := func(g stilGroup, text string) {
		if len(g.signals) > 0 {
			s.Print("      ", g.name, " { ", text, " }\n")
		}
	}
	fmt.Fprintf(s, "\nTiming {\n  WaveformTable \"_default_WFT_\" {\n    Period '%dns';\n    Waveforms {\n", period)
	waveform(s.pi, "01 { '0ns' D/U; }")
	waveform(s.clk, fmt.Sprintf("P { '0ns' D; '%dns' U; '%dns' D; }", riseTime, fallTime))
	waveform(s.po, fmt.Sprintf("LHX { '0ns' X; '%dns' L/H/X; }", strobeTime))
	s.Print("    }\n  }\n}\n")
}

func (s *stilWriter) scanStructures() {
	s.Print("\nScanStructures {\n")
	for i, c := range s.p.Chains {
		inversion := 0
		if c.Inverted {
			inversion = 1
		}
		fmt.Fprintf(s, "  ScanChain \"chain%d\" {\n    ScanLength %d;\n    ScanIn %s;\n    ScanOut %s;\n    ScanInversion %d;\n    ScanCells ",
			i, len(c.Cells), s.names[c.In], s.names[c.Out], inversion)
		s.List(scanCells(c), " ", "\n      ")
		s.Print(";\n")
		if len(c.Clocks) > 0 {
			s.Print("    ScanMasterClock ", strings.Join(s.namesOf(c.Clocks), " "), ";\n")
		}
		s.Print("  }\n")
	}
	s.Print("}\n")
}

// scanCells lists a chain's cells, with "!" wherever it inverts.
func scanCells(c Chain) (items []string) {
	inverted := false
	for _, cell := range c.Cells {
		if cell.Inverted != inverted {
			items = append(items, "!")
		}
		items, inverted = append(items, stilName(cell.Name)), cell.Inverted
	}
	if c.Inverted != inverted {
		items = append(items, "!")
	}
	return items
}

const useTable = "W \"_default_WFT_\";\n"

// procedures uses the names that commercial generators do, since some readers go by them.
func (s *stilWriter) procedures() {
	s.Print("\nProcedures {\n  \"load_unload\" {\n    ", useTable)
	if len(s.p.Chains) == 0 {
		s.Print("    C {", s.ports(s.p.Shift), " }\n")
	} else {
		// STIL pads a shorter chain's data with the values that this condition gives its ends.
		s.Print("    C {", s.ports(s.idle()), " }\n")
		s.Print("    Shift {\n      V {", s.clk.assignment(s.p.Shift), s.si.parameters(), s.so.parameters(), " }\n    }\n")
	}
	s.Print("  }\n  \"multiclock_capture\" {\n    ", useTable, "    C {", s.ports(s.idle()), " }\n")
	s.Print("    V {", s.pi.parameters(), s.po.parameters(), " }\n  }\n}\n")
}

func (s *stilWriter) idle() string { return strings.ReplaceAll(s.p.Shift, string(Pulse), string(Low)) }

func (s *stilWriter) pattern() {
	s.Print("\nPattern ", stilName(s.p.Design), " {\n  ", useTable, "  \"precondition\": C {", s.ports(s.idle()), " }\n")
	var unload []string
	for i, pattern := range s.p.Patterns {
		s.loadUnload(fmt.Sprintf("pattern %d", i), pattern.Load, unload)
		if pattern.Capture != "" {
			s.Print("  Call \"multiclock_capture\" {", s.ports(pattern.Capture), " }\n")
		}
		unload = pattern.Unload
	}
	if len(s.p.Patterns) > 0 {
		s.loadUnload("last unload", nil, unload)
	}
	s.Print("}\n")
}

func (s *stilWriter) loadUnload(label string, load, unload []string) {
	s.Print("  \"", label, "\": Call \"load_unload\" {\n")
	for i, data := range unload {
		s.Print("   ", assignment(s.names[s.p.Chains[i].Out], []byte(data)), "\n")
	}
	for i, data := range load {
		s.Print("   ", assignment(s.names[s.p.Chains[i].In], []byte(data)), "\n")
	}
	s.Print("  }\n")
}

func (s *stilWriter) ports(cycle string) string {
	return s.pi.assignment(cycle) + s.po.assignment(cycle)
}

// assignment gives the group its share of a cycle's values.
func (g stilGroup) assignment(cycle string) string {
	values := make([]byte, len(g.signals))
	for i, signal := range g.signals {
		values[i] = cycle[signal]
	}
	return assignment(g.name, values)
}

// parameters leaves the group's values to the caller of a procedure.
func (g stilGroup) parameters() string {
	return assignment(g.name, slices.Repeat([]byte{'#'}, len(g.signals)))
}

// assignment does not indent the lines of long data, since some readers would take the spaces for values.
func assignment(target string, values []byte) string {
	if len(values) == 0 {
		return ""
	}
	var lines []string
	for line := range slices.Chunk(values, tokenLimit) {
		lines = append(lines, string(line))
	}
	return " " + target + "=" + strings.Join(lines, "\n") + ";"
}
