// Package design holds the user's design as it was read: its modules, its instances and its cell library.
// It can be edited, and written again in the same cells.
package design

import (
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/faultline-eda/faultline/netlist"
)

// Limits on what is read.
const (
	MaxNesting = 100_000 // Of brackets, statements, macros, groups and modules.
	MaxWidth   = 1 << 24 // Of a bus, a constant or a replication.
	MaxTable   = 16      // Inputs of a lookup table or a library function.
)

// Design is all that has been read.
type Design struct {
	Modules  []*Module
	Cells    []*Module // From Liberty libraries.
	Warnings []*netlist.Error
	MaxSize  int64 // Of the flattened design, in gates or in nets.
	Memory   int64 // If positive, the bytes that instances may expand to.
	Keep     bool  // Whether to record all that writing the design again needs.
	// Progress is told now and then how far reading has come. It may be nil.
	Progress func(stage string, done, total int)

	ctx       context.Context
	ticks     int
	files     []string
	fileIndex map[string]int32
	lastFile  int32
	lastLine  int
	stage     func() // Reports the progress of the present stage; may be nil.
}

// New starts a design whose reading stops when ctx ends.
func New(ctx context.Context) *Design {
	return &Design{MaxSize: 1 << 26, ctx: ctx, files: []string{""}, fileIndex: map[string]int32{"": 0}}
}

// Stopped is called once for each small step of work, and now and then reports that the context has ended.
func (d *Design) Stopped() *netlist.Error {
	d.ticks++
	if d.ticks%1024 != 1 {
		return nil
	}
	if d.stage != nil {
		d.stage()
	}
	if d.ctx.Err() == nil {
		return nil
	}
	return netlist.Limitf(netlist.Position{}, "reading was stopped")
}

// Begin starts a stage, whose progress [Design.Stopped] then reports. If done is nil, that is the line of the last [Design.Place].
func (d *Design) Begin(stage string, total int, done func() int) {
	if d.Progress == nil {
		return
	}
	if done == nil {
		d.lastLine, done = 0, func() int { return d.lastLine }
	}
	d.stage = func() { d.Progress(stage, min(done(), total), total) }
	d.stage()
}

// Warn records a warning, unless there are already too many to read.
func (d *Design) Warn(w *netlist.Error) {
	const most = 100
	switch {
	case len(d.Warnings) < most:
		d.Warnings = append(d.Warnings, w)
	case len(d.Warnings) == most:
		d.Warnings = append(d.Warnings, netlist.Errorf(w.Position, "further warnings are left out"))
	}
}

// Place is a position in 12 bytes. The zero value is nowhere.
type Place struct{ file, line, column int32 }

// Known reports whether the place is somewhere.
func (p Place) Known() bool { return p.line > 0 }

// Place packs a position.
func (d *Design) Place(pos lexer.Position) Place {
	if pos.Filename != d.files[d.lastFile] {
		index, ok := d.fileIndex[pos.Filename]
		if !ok {
			index = int32(len(d.files))
			d.files, d.fileIndex[pos.Filename] = append(d.files, pos.Filename), index
		}
		d.lastFile = index
	}
	d.lastLine = pos.Line
	return Place{d.lastFile, int32(pos.Line), int32(pos.Column)}
}

// Position unpacks a place.
func (d *Design) Position(p Place) netlist.Position {
	return netlist.Position{File: d.files[p.file], Line: int(p.line), Column: int(p.column)}
}

// Errorf returns an error at a place.
func (d *Design) Errorf(at Place, format string, args ...any) *netlist.Error {
	return netlist.Errorf(d.Position(at), format, args...)
}

// Origin reads a src attribute of Yosys, such as "alu.v:7.3-7.20|top.v:2.1-2.9". It returns the
// first place that is in the user's code and not in Yosys's own mapping rules.
func (d *Design) Origin(src string) Place {
	for part := range strings.SplitSeq(strings.Trim(src, `"`), "|") {
		colon := strings.LastIndexByte(part, ':')
		if colon <= 0 || strings.Contains(part, "share/yosys/") {
			continue
		}
		start, _, _ := strings.Cut(part[colon+1:], "-")
		lineText, columnText, _ := strings.Cut(start, ".")
		line, err := strconv.ParseUint(lineText, 10, 31)
		column, _ := strconv.ParseUint(columnText, 10, 31) // Old versions give no column.
		if err == nil && line > 0 {
			file := strings.ReplaceAll(part[:colon], `\\`, `\`)
			return d.Place(lexer.Position{Filename: file, Line: int(line), Column: int(column)})
		}
	}
	return Place{}
}

// TooLarge reports a design that is past MaxSize.
func (d *Design) TooLarge(at netlist.Position, what string) *netlist.Error {
	return netlist.Limitf(at, "%s would expand to more than the limit of %d gates or nets", what, d.MaxSize).
		WithHint("read one block of the design at a time, with --top")
}

// Affords fails if instances that expand to so many gates or nets are past Memory. The first million are
// free, since a small budget is meant for the proofs.
func (d *Design) Affords(at netlist.Position, what string, size int64) *netlist.Error {
	const free, bytesEach = 1 << 20, 250
	if d.Memory <= 0 || size <= free || size*bytesEach <= d.Memory {
		return nil
	}
	return netlist.Limitf(at, "%s would expand to %d gates or nets, which take about %d MiB, and the memory budget is %d MiB",
		what, size, size*bytesEach>>20, d.Memory>>20).WithHint("raise --memory, or read one block of the design at a time, with --top")
}

// TooDeep reports nesting that is past [MaxNesting].
func TooDeep(at netlist.Position, what string) *netlist.Error {
	return netlist.Limitf(at, "%s are nested more than the limit of %d deep", what, MaxNesting).
		WithHint("write the inner part on its own, and refer to it by name")
}

// Without returns a design that has the library and the cell models of d, but none of the modules that [Write] writes for top.
func (d *Design) Without(top *Module) *Design {
	written := map[string]bool{}
	for _, m := range Below(top) {
		written[m.Name] = written[m.Name] || !m.Leaf
	}
	rest := *d
	rest.Modules = slices.DeleteFunc(slices.Clone(d.Modules), func(m *Module) bool { return written[m.Name] })
	rest.Warnings, rest.Keep, rest.files, rest.fileIndex = nil, false, slices.Clip(d.files), maps.Clone(d.fileIndex)
	return &rest
}
