// Package parser reads BLIF, structural Verilog, ISCAS .bench and Espresso PLA files, with Liberty cell
// libraries, into one flat [netlist.Netlist]. Nothing is optimised on the way in.
package parser

import (
	"context"
	"io"

	"github.com/faultline-eda/faultline/internal/read"
	"github.com/faultline-eda/faultline/internal/read/flatten"
	"github.com/faultline-eda/faultline/netlist"
)

// Source is one file. Its content is Data if that is not nil, else what Reader gives if that is not
// nil, else the file called Name. Content that is compressed with gzip is unpacked.
type Source struct {
	Name   string
	Data   []byte
	Reader io.Reader
}

// Options tunes [Load]. The zero value is ready to use.
type Options struct {
	Format        string   // "blif", "verilog", "bench" or "pla". If empty, each file's extension or else its content decides.
	Top           string   // The module to flatten. If empty, the one that no other uses.
	Liberty       []Source // Cell libraries.
	CutBlackBoxes bool     // Whether to cut cells of unknown function as flip-flops are cut, and not to fail.
	CutLoops      bool     // Whether to cut combinational loops likewise, at as few nets as can be found.
	Memory        int64    // If positive, a hierarchy that would expand past so many bytes is refused.
}

// LoadFile reads the design in one file, with the default options.
func LoadFile(path string) (*netlist.Netlist, error) {
	return Load(context.Background(), []Source{{Name: path}}, Options{})
}

// Load reads one design from its files, which may be in different formats. If ctx ends it returns
// ctx.Err(). Every other error is a [*netlist.Error]. Time and memory are O(text + flattened design).
func Load(ctx context.Context, sources []Source, opt Options) (*netlist.Netlist, error) {
	return load(ctx, sources, opt, 0)
}

func load(ctx context.Context, sources []Source, opt Options, maxSize int64) (*netlist.Netlist, error) {
	chip, err := read.Load(ctx, internal(sources), read.Options{
		Options: flatten.Options{Top: opt.Top, CutBlackBoxes: opt.CutBlackBoxes, CutLoops: opt.CutLoops},
		Format:  opt.Format, Liberty: internal(opt.Liberty), Memory: opt.Memory, MaxSize: maxSize,
	})
	if err != nil {
		return nil, err
	}
	return chip.Netlist, nil
}

func internal(sources []Source) []read.Source {
	list := make([]read.Source, len(sources))
	for i, s := range sources {
		list[i] = read.Source(s)
	}
	return list
}
