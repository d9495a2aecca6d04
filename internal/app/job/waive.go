package job

import (
	"strings"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/text/textfile"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// waived reads lists of faults, one a line, with # comments. A name that the design lacks is only a
// warning, since a waiver outlives edits and --only, and ignoring one can never make a check pass.
func (r *run) waived(files []api.File) (map[fault.Fault]bool, error) {
	if len(files) == 0 {
		return nil, nil
	}
	names, waived := fault.NewParser(r.n), map[fault.Fault]bool{}
	for _, file := range files {
		text, err := readText(file)
		if err != nil {
			return nil, err
		}
		for i, line := range strings.Split(text, "\n") {
			name := withoutComment(line)
			if name == "" {
				continue
			}
			f, err := names.Parse(name)
			if err == nil {
				waived[f] = true
				continue
			}
			at := netlist.Position{File: file.Name, Line: i + 1, Column: 1 + strings.Index(line, name)}
			problem := netlist.Errorf(at, "this waiver has no effect: %v", err)
			if !strings.HasSuffix(name, "/0") && !strings.HasSuffix(name, "/1") && !strings.HasSuffix(name, ")") {
				problem = netlist.Errorf(at, "this is not the name of a fault").WithHint("write one a line, such as net/0 or net.2/1")
				return nil, textfile.Quote(problem, text)
			}
			r.header.Warnings = append(r.header.Warnings, problem)
		}
	}
	return waived, nil
}

// withoutComment cuts at a # that starts a word, since a net's name may hold one.
func withoutComment(line string) string {
	for i := range len(line) {
		if line[i] == '#' && (i == 0 || line[i-1] == ' ' || line[i-1] == '\t') {
			line = line[:i]
			break
		}
	}
	return strings.TrimSpace(line)
}
