package yosysedit

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/faultline-eda/faultline/internal/read"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/parser"
)

// WriteCells lists the cells of some Liberty files.
func (f Folder) WriteCells(ctx context.Context, libraries []string) error {
	opt := read.Options{Keep: true}
	for _, path := range libraries {
		opt.Liberty = append(opt.Liberty, read.Source{Name: path})
	}
	chip, err := read.Load(ctx, []read.Source{{Name: "wire.v", Data: []byte("module \\$wire (input a, output y); assign y = a; endmodule")}}, opt)
	if err != nil {
		return err
	}
	var text bytes.Buffer
	for _, cell := range chip.Design.Cells {
		fmt.Fprintln(&text, cell.Name)
	}
	return f.write("cells", text.Bytes())
}

// WriteChip hands over the chip that a job wrote beside its network.
func (f Folder) WriteChip(ctx context.Context, n Network) error {
	chip, err := os.ReadFile(chipIn(filepath.Dir(n.File)))
	if err != nil {
		return netlist.Errorf(netlist.Position{}, "the result cannot be made of the design's own cells").WithHint("the warning about chip/chip.v says why")
	}
	gates, err := parser.Load(ctx, []parser.Source{{Name: n.File}}, parser.Options{Top: n.Module})
	if err != nil {
		return err
	}
	var notes bytes.Buffer
	for _, name := range n.AddedInputs {
		input, inverts := n.Complements[name]
		if inverts {
			fmt.Fprintln(&notes, "invert", name, input)
		} else {
			fmt.Fprintln(&notes, "tie", name, n.TieOffs[name])
		}
	}
	for _, name := range gates.InputNames() {
		// A wire is known in its own module, so the path before it goes.
		_, rest, madeUp := strings.Cut("."+name, ".$")
		if madeUp {
			fmt.Fprintln(&notes, "show", "$"+rest, "-")
		}
	}
	return cmp.Or(f.write("chip.v", chip), f.write("notes", notes.Bytes()))
}

// TestChip describes the result of a scan or selftest job on the design.
type TestChip struct {
	Folder  string // The job's.
	TieOffs map[string]int
}

// WriteTestChip hands over such a chip. Its test touches only ports, so no made-up name has to stay.
func (f Folder) WriteTestChip(c TestChip) error {
	chip, err := os.ReadFile(chipIn(c.Folder))
	if err != nil {
		return netlist.Errorf(netlist.Position{}, "cannot read the chip back: %v", err)
	}
	var notes bytes.Buffer
	for name, level := range c.TieOffs {
		fmt.Fprintln(&notes, "tie", name, level)
	}
	return cmp.Or(f.write("chip.v", chip), f.write("notes", notes.Bytes()))
}

func chipIn(folder string) string { return filepath.Join(folder, "chip", "chip.v") }
