// Package parser reads BLIF, structural Verilog, ISCAS .bench and Espresso PLA files, with Liberty cell
// libraries, into one flat [netlist.Netlist]. Nothing is optimised on the way in.
package parser

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser/internal/bench"
	"github.com/faultline-eda/faultline/parser/internal/blif"
	"github.com/faultline-eda/faultline/parser/internal/design"
	"github.com/faultline-eda/faultline/parser/internal/flatten"
	"github.com/faultline-eda/faultline/parser/internal/liberty"
	"github.com/faultline-eda/faultline/parser/internal/pla"
	"github.com/faultline-eda/faultline/parser/internal/verilog"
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
	Memory        int64    // If positive, a hierarchy that would expand past so many bytes is refused.
}

// LoadFile reads the design in one file, with the default options.
func LoadFile(path string) (*netlist.Netlist, error) {
	return Load(context.Background(), []Source{{Name: path}}, Options{})
}

// Load reads one design from its files, which may be in different formats. If ctx ends it returns
// ctx.Err(). Every other error is a [*netlist.Error]. Time and memory are O(text + flattened design).
func Load(ctx context.Context, sources []Source, opt Options) (*netlist.Netlist, error) {
	return loadInto(ctx, design.New(ctx), sources, opt)
}

func loadInto(ctx context.Context, d *design.Design, sources []Source, opt Options) (*netlist.Netlist, error) {
	d.Memory = opt.Memory
	l := &loader{d: d, texts: texts{}, onDisk: map[string]bool{}}
	n, err := l.load(sources, opt)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if located, ok := errors.AsType[*netlist.Error](err); ok {
		l.texts.quote(located)
	}
	if err != nil {
		return nil, err
	}
	l.texts.quote(n.Warnings()...)
	return n, nil
}

type loader struct {
	d       *design.Design
	texts   texts
	onDisk  map[string]bool
	verilog *verilog.Reader // Nil until needed.
}

func (l *loader) load(sources []Source, opt Options) (*netlist.Netlist, error) {
	if len(sources) == 0 {
		return nil, netlist.Errorf(netlist.Position{}, "there is no file to read").WithHint("name a netlist")
	}
	for _, source := range opt.Liberty {
		text, err := l.texts.read(source)
		if err == nil {
			err = liberty.Read(l.d, source.Name, text)
		}
		if err != nil {
			return nil, err
		}
	}
	for _, source := range sources {
		if err := l.read(source, opt.Format); err != nil {
			return nil, err
		}
	}
	if len(l.d.Modules) == 0 {
		return nil, netlist.Errorf(netlist.Position{File: sources[0].Name}, "the file holds no design").
			WithHint("check that the tool that wrote it finished")
	}
	return flatten.Flatten(l.d, opt.Top, opt.CutBlackBoxes)
}

func (l *loader) read(source Source, format string) *netlist.Error {
	text, err := l.texts.read(source)
	if err != nil {
		return err
	}
	if format, err = formatOf(source.Name, text, format); err != nil {
		return err
	}
	switch format {
	case "blif":
		return blif.Read(l.d, source.Name, text, stem(source.Name))
	case "bench":
		return bench.Read(l.d, source.Name, text, stem(source.Name))
	case "pla":
		return pla.Read(l.d, source.Name, text, stem(source.Name))
	}
	if l.verilog == nil {
		l.verilog = verilog.NewReader(l.d, l.include)
	}
	l.onDisk[source.Name] = source.Data == nil && source.Reader == nil
	return l.verilog.Read(source.Name, text)
}

// include reads a file that Verilog includes, from beside the file that does or else from the working
// folder. Text that was handed over in memory cannot reach the disk.
func (l *loader) include(from, path string) (name, text string, err *netlist.Error) {
	if !l.onDisk[from] {
		return "", "", netlist.Errorf(netlist.Position{}, "the netlist was not read from a file").
			WithHint("name it as a file, or paste in the text that it includes")
	}
	for _, name := range []string{filepath.Join(filepath.Dir(from), path), path} {
		if info, err := os.Stat(name); err == nil && info.Mode().IsRegular() {
			l.onDisk[name] = true
			text, err := l.texts.read(Source{Name: name})
			return name, text, err
		}
	}
	return "", "", netlist.Errorf(netlist.Position{}, "there is no such file").WithHint("it is looked for beside %s, and in the working folder", from)
}
