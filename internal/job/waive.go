package job

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// maxListBytes is far above any list of faults, and stops a device that never ends.
const maxListBytes = 1 << 28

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
				problem.Source, problem.Caret = line[:min(len(line), 160)], at.Column-1
				return nil, problem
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

// readText returns a small text file, with any byte order mark obeyed and lines that end in "\n".
func readText(file api.File) (string, error) {
	at, data := netlist.Position{File: file.Name}, file.Data
	if data == nil {
		var err error
		if data, err = readAtMost(file.Name, maxListBytes+1); err != nil {
			if onPath := (*fs.PathError)(nil); errors.As(err, &onPath) {
				err = onPath.Err
			}
			return "", netlist.Errorf(at, "cannot read: %v", err)
		}
	}
	if len(data) > maxListBytes {
		return "", netlist.Limitf(at, "the file is larger than %d MiB", maxListBytes>>20)
	}
	data, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil {
		return "", netlist.Errorf(at, "cannot decode: %v", err)
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data)), nil
}

func readAtMost(path string, limit int64) ([]byte, error) {
	if path == "-" {
		return io.ReadAll(io.LimitReader(os.Stdin, limit))
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return io.ReadAll(io.LimitReader(file, limit))
}
