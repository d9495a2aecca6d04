package design_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/read"
	"github.com/faultline-eda/faultline/netlist"
)

var (
	inverter   = testCell{name: "INV", inputs: "A", outputs: "Y=!A"}
	tie        = testCell{name: "TIE", outputs: "Y=1"}
	plainFlop  = flop("DFF", "CK D", "Q=IQ", "D")
	scanFlop   = flop("SDFF", "CK D I E", "Q=IQ", "D&!E|I&E")
	plainMux   = testCell{name: "MUX", inputs: "A B S", outputs: "Y=A&!S|B&S"}
	andOrNot   = testCell{name: "AOI22", inputs: "A B C D", outputs: "Y=!(A&B|C&D)"}
	resetFlop  = testCell{name: "DFFR", inputs: "CK D R", outputs: "Q=IQ", storage: `next_state : "D"; clear : "!R";`}
	invertFlop = flop("DFFI", "CK D", "QN=IQ", "!D")
)

func flop(name, inputs, outputs, next string) testCell {
	return testCell{name: name, inputs: inputs, outputs: outputs, storage: fmt.Sprintf("next_state : %q;", next)}
}

// addedTypes returns, in sorted order, the cells of the top module after its first.
func addedTypes(top *design.Module) string {
	var types []string
	for _, inst := range top.Instances[1:] {
		types = append(types, inst.Type)
	}
	slices.Sort(types)
	return strings.Join(types, " ")
}

// oneInverter returns a mapped design, whose inputs are the nets 0 to 3.
func oneInverter(t *testing.T, cells ...testCell) (*design.Chip, *edit.Draft) {
	t.Helper()
	chip := load(t, "top.v", "module top(input a, b, c, d, output y); INV i (.A(a), .Y(y)); endmodule", "top", append(cells, inverter))
	return chip, edit.New(chip.Netlist)
}

func TestScanVersionsAreFoundByFunction(t *testing.T) {
	cells := []testCell{
		inverter, flop("DFF_1", "CK D", "Q=IQ", "D"), flop("DFF_4", "CK D", "Q=IQ", "D"), flop("DFF_8", "CK D", "Q=IQ", "D"),
		flop("SDFF_4", "CK D SI SE", "Q=IQ SO=IQ", "D&!SE|SI&SE"), flop("SDFF_1", "CK D SI SE", "Q=IQ", "D&!SE|SI&SE"),
		flop("ANDFF_8", "CK D A B", "Q=IQ", "D&A&B"), flop("OTHERPIN_8", "CK D SI SE", "Z=IQ", "D&!SE|SI&SE"),
		flop("INVERTED_8", "CK D SI SE", "Q=IQN", "D&!SE|SI&SE"),
		{name: "FALLING_8", inputs: "CK D SI SE", outputs: "Q=IQ", storage: `clocked_on : "!CK"; next_state : "D&!SE|SI&SE";`},
		invertFlop, flop("SDFFI", "SI CK D SE", "QN=IQ", "!(D&!SE|SI&SE)"),
		flop("EDFF", "CK D R", "Z=IQ", "D&R|IQ&!R"), flop("SEDFF", "CK D R TN TI", "Z=IQ", "TN&(D&R|IQ&!R)|!TN&TI"),
		resetFlop, flop("SYNCHRONOUS", "CK D R SI SE", "Q=IQ", "R&(D&!SE|SI&SE)"), plainMux,
	}
	for _, c := range []struct {
		cell, pins, want, added string
		inverted                bool
	}{
		{"DFF_1", ".Q(q)", "SDFF_1", "", false},
		{"DFF_4", ".Q(q)", "SDFF_4", "", false},
		{"DFF_8", ".Q(q)", "SDFF_1", "", false},
		{"DFFI", ".QN(q)", "SDFFI", "", true},
		{"EDFF", ".R(r), .Z(q)", "SEDFF", "INV", false},
		{"DFFR", ".R(r), .Q(q)", "DFFR", "MUX", false},
	} {
		chip := load(t, "top.v", fmt.Sprintf("module top(input ck, d, r, output q); %s f (.CK(ck), .D(d), %s); endmodule", c.cell, c.pins), "top", cells)
		ok, inverted := chip.ScanVersion(0)
		d := edit.New(chip.Netlist)
		d.MoveOutput(1, d.AddScanMultiplexer(3, "next", d.AddInput("enable"), d.Outputs[1].Net, d.AddInput("in"), inverted))
		top, text := applied(t, chip, d)
		if ok != (c.want != c.cell) || inverted != c.inverted || !strings.Contains(text, c.want+" f (.CK(ck), .D(") || addedTypes(top) != c.added {
			t.Errorf("%s has a scan version: %v, which inverts: %v, in:\n%s", c.cell, ok, inverted, text)
		}
	}
}

func TestAddedStatesTakeTheLeastArea(t *testing.T) {
	latch := testCell{name: "LAT", inputs: "G D", outputs: "QN=IQN", storage: `enable : "!G"; data_in : "D";`}
	hugeScan := flop("HUGE", "CK D SCANNED_INPUT SCANNING", "Q=IQ", "D&!SCANNING|SCANNED_INPUT&SCANNING")
	for _, c := range []struct {
		kind  netlist.CellKind
		scan  bool
		cells []testCell
		want  string
	}{
		{netlist.FlipFlop, false, []testCell{resetFlop, invertFlop, plainFlop, scanFlop, tie}, "DFF"},
		{netlist.FlipFlop, false, []testCell{resetFlop, tie}, "DFFR TIE"},
		{netlist.FlipFlop, false, []testCell{resetFlop}, "DFFR"},
		{netlist.FlipFlop, false, []testCell{invertFlop}, "DFFI INV"},
		{netlist.FlipFlop, true, []testCell{plainFlop, scanFlop, plainMux}, "SDFF"},
		{netlist.FlipFlop, true, []testCell{plainFlop, hugeScan, plainMux}, "DFF MUX"},
		{netlist.FlipFlop, true, []testCell{invertFlop, andOrNot}, "AOI22 DFFI INV"},
		{netlist.Latch, false, []testCell{latch, plainFlop}, "INV INV LAT"},
	} {
		chip, d := oneInverter(t, c.cells...)
		state, data := d.AddStorage("state", c.kind, 0, false), edit.ID(1)
		if c.scan {
			data = d.AddScanMultiplexer(state, "next", 2, data, 3, false)
		}
		d.Store(state, data)
		top, text := applied(t, chip, d)
		if addedTypes(top) != c.want {
			t.Errorf("want %s in:\n%s", c.want, text)
		}
	}
}

func TestStatesThatTheLibraryLacksAreRefused(t *testing.T) {
	library := strings.Replace(libertyOf([]testCell{inverter, plainFlop}), "cell (DFF) {", "cell (DFF) { dont_use : true;", 1)
	source := read.Source{Name: "top.v", Data: []byte("module top(input a, output y); INV i (.A(a), .Y(y)); endmodule")}
	chip, err := read.Load(t.Context(), []read.Source{source}, read.Options{Keep: true, Liberty: []read.Source{{Name: "test.lib", Data: []byte(library)}}})
	if err != nil {
		t.Fatal(err)
	}
	for kind, want := range map[netlist.CellKind]string{netlist.FlipFlop: "has no flip-flop", netlist.Latch: "has no latch"} {
		d := edit.New(chip.Netlist)
		d.AddStorage("state", kind, 0, false)
		_, err := chip.Apply(d)
		problem, ok := errors.AsType[*netlist.Error](err)
		if !ok || !strings.Contains(problem.Message, want) || problem.File != "top.v" {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAddedInputsMayBecomeGates(t *testing.T) {
	chip, d := oneInverter(t, plainFlop, plainMux)
	controls := d.AddInputBus("control", 2)
	d.AddOutput("seen", d.AddCover(netlist.None, "point", edit.Multiplexer, controls[0], 1, controls[1]))
	state := d.AddStorage("state", netlist.FlipFlop, 0, false)
	d.Store(state, d.TakeOutputs()[0])
	d.Drive(controls[0], netlist.Not, d.Add(netlist.None, "later", netlist.Not, state))
	d.AddOutputBus("out", []edit.ID{state})
	_, text := applied(t, chip, d)
	if !strings.Contains(text, `y, \control[1] , out);`) || !strings.Contains(text, "output [0:0] out;") {
		t.Errorf("got:\n%s", text)
	}
}

func TestMemoryGrowsInProportionToTheStates(t *testing.T) {
	allocated := func(states int) uint64 {
		chip, d := oneInverter(t, resetFlop, tie, andOrNot)
		last := edit.ID(1)
		for i := range states {
			state := d.AddStorage(fmt.Sprint("state", i), netlist.FlipFlop, 0, false)
			d.Store(state, d.AddScanMultiplexer(state, "", 2, 3, last, false))
			last = state
		}
		return bytesToApply(t, chip, d)
	}
	small, large := allocated(500), allocated(2000)
	if large > 6*small {
		t.Errorf("four times the states take %d bytes for %d", large, small)
	}
}
