package job

import (
	"compress/gzip"
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/netlist/write"
	"github.com/faultline-eda/faultline/plugin/api"
)

type netlistFormat struct {
	name       string
	extensions []string
	write      func(io.Writer, *netlist.Netlist) error
}

var netlistFormats = []netlistFormat{
	{"blif", []string{".blif"}, write.BLIF},
	{"verilog", []string{".v", ".sv"}, func(w io.Writer, n *netlist.Netlist) error {
		return write.Verilog(w, n, write.VerilogOptions{})
	}},
	{"bench", []string{".bench"}, write.Bench},
	{"pla", []string{".pla"}, write.PLA},
	{"dot", []string{".dot", ".gv"}, write.Dot},
}

// Convert writes a design in another format.
func Convert(ctx context.Context, req *api.ConvertRequest, progress Progress) (*api.ConvertResult, error) {
	plain, packed := strings.CutSuffix(strings.ToLower(req.Out), ".gz")
	format, err := chooseFormat(req.To, plain)
	if err != nil {
		return nil, err
	}
	switch {
	case req.KeepCells && format.name != "verilog" && (req.To != "" || req.Out != ""):
		return nil, usagef("--keep-cells writes only Verilog").WithHint("end -o in .v, or leave out --keep-cells")
	case req.KeepCells && (req.Cut || len(req.Only)+len(req.Hold) > 0):
		return nil, usagef("--keep-cells writes the whole design, so it does not go with --cut, --only or --hold")
	}
	r, err := startKeeping(ctx, "convert", req.Design, req.Limits, progress, req.KeepCells)
	if err != nil {
		return nil, err
	}
	defer r.close()
	if err := r.files.Check(req.Out); err != nil {
		return nil, err
	}
	if req.Cut {
		r.n = r.n.Cut()
	}
	if format.name == "pla" {
		format.write = func(w io.Writer, n *netlist.Netlist) error { return write.PLAContext(r.ctx, w, n) }
	}
	if req.KeepCells {
		format = netlistFormat{name: "verilog", write: func(w io.Writer, _ *netlist.Netlist) error { return design.Write(w, r.chip.Top) }}
	} else {
		r.warnOfLosses(format.name)
	}
	result := &api.ConvertResult{Header: r.header, Format: format.name, Files: written(req.Out)}
	r.enter("converting to " + format.name)
	result.Text, err = await(r.ctx, func() (string, error) {
		if req.Out != "" {
			return "", r.files.Add(req.Out, format.writer(r.n, packed))
		}
		var text strings.Builder
		err := format.write(&text, r.n)
		return text.String(), err
	})
	if err != nil {
		return nil, r.cutShort(err, "a whole netlist", "raise --timeout")
	}
	return result, r.finish()
}

func (f netlistFormat) writer(n *netlist.Netlist, packed bool) func(io.Writer) error {
	return func(w io.Writer) error {
		if !packed {
			return f.write(w, n)
		}
		packer := gzip.NewWriter(w)
		if err := f.write(packer, n); err != nil {
			return err
		}
		return packer.Close()
	}
}

func chooseFormat(name, path string) (netlistFormat, error) {
	if name == "" && path == "" {
		name = "blif"
	}
	for _, f := range netlistFormats {
		if f.name == name || name == "" && slices.Contains(f.extensions, filepath.Ext(path)) {
			return f, nil
		}
	}
	if name != "" {
		return netlistFormat{}, usagef("--to: there is no format %q", name).WithHint("choose blif, verilog, bench, pla or dot")
	}
	return netlistFormat{}, usagef("the extension %q names no format", filepath.Ext(path)).
		WithHint("end -o in .blif, .v, .bench, .pla or .dot, or give --to")
}

// warnOfLosses says what the design has that a format cannot hold.
func (r *run) warnOfLosses(format string) {
	has := func(property func(netlist.Cell) bool) bool { return slices.ContainsFunc(r.n.Cells(), property) }
	warn := func(lost bool, what string) {
		if lost {
			r.header.Warnings = append(r.header.Warnings, usagef("written as %s, %s", format, what))
		}
	}
	plain := format == "blif" || format == "bench"
	warn(plain && has(func(c netlist.Cell) bool { return c.Kind == netlist.BlackBox && c.Type != netlist.LoopType }), "the pins of black boxes become ports")
	warn(plain && has(func(c netlist.Cell) bool { return len(c.Rules) > 0 && c.Rules[0].Async }),
		"asynchronous sets and resets become gates, and must then last over a clock edge")
	warn(format == "bench" && has(func(c netlist.Cell) bool { return c.Kind == netlist.Latch }), "latches become flip-flops")
	warn(format == "pla" && len(r.n.Cells()) > 0, "the pins of flip-flops and black boxes become ports")
	warn(len(r.n.Buses()) > 0 && format != "dot", "three-state buses become AND and OR gates")
	warn(plain && len(r.header.LoopCuts) > 0, "each cut in a loop becomes an output and an input")
	warn(format != "pla" && format != "dot" && r.n.DontCare() != nil, "don't-cares count as 0")
}
