package vectors

import (
	"errors"
	"regexp"
	"strings"

	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/netlist"
)

var stilStart = regexp.MustCompile(`^(?:\s|//.*|/\*(?s:.*?)\*/)*STIL\s+\d`)

// readSTIL reads flat STIL, whose signals are the columns.
func (t *table) readSTIL() *netlist.Error {
	var text strings.Builder
	for line, ok := t.lines.Next(); ok; line, ok = t.lines.Next() {
		text.WriteString(line)
		text.WriteByte('\n')
	}
	file, err := tester.ReadAnySTIL(t.file, text.String())
	if failure, ok := errors.AsType[*netlist.Error](err); ok {
		return failure
	}
	if !file.Flat {
		return netlist.Errorf(t.at(token{}), "these are serial patterns, and parallel vectors are needed here").
			WithHint(`"faultline faultsim" grades serial patterns, from a file whose name ends in .stil`)
	}
	targets, failure := t.matchSignals(file.Signals)
	if failure != nil {
		return failure
	}
	hasResponse := len(t.outputs.columns.missing(nil)) < len(t.set.Outputs)
	for i, vector := range file.Patterns {
		for column, to := range targets {
			value := "01X01X"[strings.IndexByte("01NLHX", vector.Capture[column])]
			t.put(to.side, to.signal, value, token{line: file.Lines[i]})
		}
		t.endRow(file.Lines[i], hasResponse)
	}
	return nil
}

func (t *table) matchSignals(signals []tester.Signal) ([]target, *netlist.Error) {
	targets := make([]target, len(signals))
	var strangers []token
	for i, signal := range signals {
		s, name := &t.inputs, token{text: signal.Name}
		if signal.Dir == tester.Out {
			s = &t.outputs
		}
		found := s.columns.exact[signal.Name] // The reader has undone the escapes.
		if found == nil {
			found = s.columns.findFolded(signal.Name)
		}
		// STIL has one name for one signal, so an output that is called like another port is written with a number.
		if dollar := strings.LastIndexByte(signal.Name, '$'); found == nil && dollar > 0 && signal.Dir == tester.Out && isNumberLabel(signal.Name[dollar+1:]+":") {
			found = s.columns.exact[signal.Name[:dollar]]
		}
		targets[i] = target{side: s, signal: s.columns.take(found)}
		if found == nil {
			strangers = append(strangers, name)
		} else if targets[i].signal < 0 {
			return nil, t.twice(name)
		}
	}
	return targets, t.checkHeader(token{}, strangers)
}
