package design_test

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/internal/design"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/read"
	"github.com/faultline-eda/faultline/internal/read/flatten"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/netlist"
)

var cutAll = flatten.Options{CutBlackBoxes: true, CutLoops: true}

func load(t *testing.T, name, text, top string, cells []testCell) *design.Chip {
	t.Helper()
	opt := read.Options{Options: cutAll, Keep: true}
	opt.Top = top
	if cells != nil {
		opt.Liberty = []read.Source{{Name: "test.lib", Data: []byte(libertyOf(cells))}}
	}
	chip, err := read.Load(t.Context(), []read.Source{{Name: name, Data: []byte(text)}}, opt)
	if err != nil {
		t.Fatalf("%v in:\n%s", err, text)
	}
	return chip
}

func textOf(t *testing.T, top *design.Module) string {
	t.Helper()
	var text bytes.Buffer
	if err := design.Write(&text, top); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// applied checks that a chip with some edits, written and read back, does what the draft does.
func applied(t *testing.T, chip *design.Chip, d *edit.Draft) (top *design.Module, text string) {
	t.Helper()
	top, err := chip.Apply(d)
	if err != nil {
		t.Fatal(err)
	}
	text, opt := textOf(t, top), cutAll
	opt.CutFirst = chip.CutsAfter(d)
	written, err := read.Reload(t.Context(), chip, read.Source{Name: "chip.v", Data: []byte(text)}, opt)
	if err != nil {
		t.Fatalf("%v in:\n%s", err, text)
	}
	whole, _ := d.Whole()
	added := len(d.AddedCells())
	want, got := behaviour(whole, len(chip.Cells), added), behaviour(written.Netlist, chip.AddedCellsAt(), added)
	for _, line := range slices.Sorted(maps.Keys(want)) {
		if got[line] != want[line] || len(got) != len(want) {
			t.Fatalf("%s differs, among %d lines for %d, in:\n%s", line, len(got), len(want), text)
		}
	}
	return top, text
}

// behaviour returns the values at the ports, and at the pins of cells, under some hundreds of patterns. Each is known
// by its place, but for a cut in a loop, which is known by its name. For the added cells, it returns what they do.
func behaviour(n *netlist.Netlist, firstAdded, added int) map[string][4]uint64 {
	driven, shown := map[string]netlist.Net{}, map[string]netlist.Net{}
	for _, p := range n.Ports() {
		for _, net := range p.Bits {
			name := fmt.Sprint("port bit ", len(driven)+len(shown))
			map[bool]map[string]netlist.Net{false: driven, true: shown}[p.Output][name] = net
		}
	}
	addedCells := n.Cells()[firstAdded:][:added]
	for i, c := range addedCells {
		driven[fmt.Sprint("added ", i)] = c.Outputs[0].Net
	}
	for i, c := range slices.Concat(n.Cells()[:firstAdded], n.Cells()[firstAdded+added:]) {
		name := fmt.Sprint("cell ", i, c.Rules, c.ClockLow, c.Init)
		if c.Type == netlist.LoopType {
			name = "loop " + strings.TrimSuffix(c.Name, "$was")
		}
		for _, pin := range c.Outputs {
			driven[name+" "+pin.Name] = pin.Net
		}
		for _, pin := range c.Inputs {
			shown[name+" "+pin.Name] = pin.Net
		}
		if c.Clock != netlist.None {
			shown[name+" clock"] = c.Clock
		}
	}
	values, rng, sources := map[string][4]uint64{}, rand.New(rand.NewPCG(1, 2)), slices.Sorted(maps.Keys(driven))
	for word := range 4 {
		inputs := make([]uint64, n.NumInputs())
		for _, name := range sources {
			inputs[driven[name]] = rng.Uint64()
		}
		nets := naive.Nets(n, inputs)
		record := func(name string, value uint64) {
			words := values[name]
			words[word] = value
			values[name] = words
		}
		for name, net := range shown {
			record(name, nets[net])
		}
		for i, c := range addedCells {
			for what, value := range response(c, nets) {
				record(fmt.Sprint("added ", i, " of kind ", c.Kind, what), value)
			}
		}
	}
	return values
}

// response returns what a cell does, if all its rules but a last that loads are asynchronous.
func response(c netlist.Cell, nets []uint64) map[string]uint64 {
	active := func(net netlist.Net, low bool) uint64 {
		if low {
			return ^nets[net]
		}
		return nets[net]
	}
	last, forced := len(c.Rules)-1, uint64(0)
	for _, r := range c.Rules[:last] {
		forced |= active(c.Inputs[r.When].Net, r.Low)
	}
	return map[string]uint64{" clock": active(c.Clock, c.ClockLow), " forced": forced, " next": nets[c.Inputs[c.Rules[last].From].Net]}
}

// editor makes random edits. A gate reads only what comes before it, so they close no loop.
type editor struct {
	*rand.Rand
	*edit.Draft
	chip   *design.Chip
	states []edit.ID // The added ones.
}

func (e *editor) name(stem string) string { return fmt.Sprint(stem, len(e.Gates), "_", len(e.Outputs)) }

// below returns a net that does not depend on a gate.
func (e *editor) below(gate edit.ID) edit.ID {
	if e.IntN(4) == 0 {
		return e.control()
	}
	if len(e.states) > 0 && e.IntN(4) == 0 {
		return e.states[e.IntN(len(e.states))]
	}
	for {
		id := edit.ID(e.IntN(int(gate)))
		if e.Gates[id].State != edit.Dropped && !e.isSupply(id) {
			return id
		}
	}
}

func (e *editor) isSupply(id edit.ID) bool {
	_, is := edit.Supplies(e.Source)[id]
	return is
}

func (e *editor) control() edit.ID {
	if len(e.Inputs) == 0 || e.IntN(2) == 0 {
		if e.IntN(4) == 0 {
			return e.AddInputBus(e.name("ins"), 1+e.IntN(3))[0]
		}
		return e.AddInput(e.name("in"))
	}
	return e.Inputs[e.IntN(len(e.Inputs))]
}

func (e *editor) kindAndPins(below edit.ID) (netlist.Kind, []edit.ID) {
	kind, pins := netlist.Const0+netlist.Kind(e.IntN(int(netlist.Sum-netlist.Const0))), []edit.ID{}
	for kind >= netlist.Buf && len(pins) == 0 || kind >= netlist.And && e.IntN(3) > 0 {
		pins = append(pins, e.below(below))
	}
	return kind, pins
}

// signal returns a net, old or new, that does not depend on a gate.
func (e *editor) signal(gate edit.ID) edit.ID {
	beside := []edit.ID{netlist.None, min(gate, edit.ID(e.Source.NumNets()-1)), edit.ID(e.IntN(e.Source.NumNets()))}[e.IntN(3)]
	switch e.IntN(6) {
	case 5:
		cover := []*netlist.Cover{edit.Multiplexer, {Rows: []string{"0-0", "-11"}}, {Rows: []string{"10-", "-11"}, OffSet: true}}[e.IntN(3)]
		return e.AddCover(beside, e.name("mux"), cover, e.below(gate), e.below(gate), e.below(gate))
	case 0, 1:
		return e.below(gate)
	case 2:
		cover := &netlist.Cover{Rows: []string{"10-", "-11", "0-0", "---"}[:e.IntN(5)], OffSet: e.IntN(2) == 0}
		return e.AddCover(beside, e.name("sum"), cover, e.below(gate), e.below(gate), e.below(gate))
	}
	kind, pins := e.kindAndPins(gate)
	return e.Add(beside, e.name("gate"), kind, pins...)
}

func (e *editor) edit() {
	all := edit.ID(e.Source.NumNets())
	gate := all - 1 - edit.ID(e.IntN(e.Source.NumGates()))
	switch choice := e.IntN(9); {
	case choice == 8:
		e.AddOutputBus(e.name("outs"), []edit.ID{e.signal(all), e.signal(all)}[e.IntN(2):])
	case choice == 7:
		e.addState()
	case choice == 6:
		e.moveClock()
	case choice == 0:
		e.AddOutput(e.name("out"), e.signal(all))
	case choice == 1:
		e.MoveOutput(e.IntN(len(e.Outputs)), e.signal(all))
	case e.Gates[gate].State == edit.Dropped || e.chip.Homes[gate].Frame < 0:
	case choice == 2:
		kind, pins := e.kindAndPins(gate)
		e.Replace(gate, kind, pins...)
	case choice == 3:
		net := edit.ID(e.IntN(int(all)))
		if e.Gates[net].State != edit.Dropped && !e.isSupply(net) {
			e.MoveReaders(map[edit.ID]edit.ID{net: e.Add(net, e.name("point"), netlist.Xor, net, e.control())})
		}
	case len(e.Gates[gate].Pins) > 0:
		e.MovePin(gate, e.IntN(len(e.Gates[gate].Pins)), e.signal(gate))
	}
}

func (e *editor) addState() {
	all := edit.ID(e.Source.NumNets())
	kind := netlist.CellKind(e.IntN(2))
	state := e.AddStorage(e.name("state"), kind, e.signal(all), kind == netlist.Latch && e.IntN(2) == 0)
	e.states = append(e.states, state)
	switch e.IntN(3) {
	case 0:
		e.Store(state, e.signal(all))
	case 1:
		e.Store(state, e.AddScanMultiplexer(state, e.name("next"), e.control(), e.signal(all), e.signal(all), e.IntN(4) == 0))
	}
}

func (e *editor) moveClock() {
	cells := e.Source.Cells()
	if k := e.IntN(len(cells) + 1); k < len(cells) && cells[k].Kind != netlist.BlackBox {
		e.MoveClock(k, e.signal(edit.ID(e.Source.NumNets())))
	}
}

// scanSome puts a scan multiplexer before some flip-flops, and returns how many have a scan version.
func (e *editor) scanSome() (swapped int) {
	all := edit.ID(e.Source.NumNets())
	for k, c := range e.Source.Cells() {
		if c.Kind != netlist.FlipFlop || e.IntN(2) == 0 {
			continue
		}
		state := c.Outputs[0].Net
		data := slices.Index(e.Source.OutputNames(), e.Source.NetName(state)+".D")
		ok, inverted := e.chip.ScanVersion(k)
		e.MoveOutput(data, e.AddScanMultiplexer(state, e.name("scan"), e.control(), e.Outputs[data].Net, e.signal(all), inverted != (e.IntN(4) == 0)))
		if ok {
			swapped++
		}
	}
	return swapped
}

// redraw puts new logic in place of all that there was, as a two-level scheme does.
func (e *editor) redraw() {
	e.DropLogic()
	for i := range e.Outputs {
		e.MoveOutput(i, e.signal(edit.ID(e.Source.NumInputs())))
	}
}

func TestRandomEditsReadBackAsTheirDrafts(t *testing.T) {
	swapped := 0
	for seed := range uint64(210) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng, cells := rand.New(rand.NewPCG(seed, 0)), [][]testCell{manyCells, fewCells}[seed%2]
			source := randomDesign(rng, cells, seed%5 == 0)
			if seed%3 == 0 {
				source, cells = modelsOf(cells)+source, nil
			}
			chip := load(t, "random.v", source, "m3", cells)
			before, e := textOf(t, chip.Top), &editor{Rand: rng, Draft: edit.New(chip.Netlist), chip: chip}
			if seed%7 == 0 {
				e.redraw()
			}
			for range 1 + rng.IntN(1+int(seed%40)) {
				e.edit()
			}
			if seed%4 < 2 {
				swapped += e.scanSome()
			}
			top, text := applied(t, chip, e.Draft)
			wantPowered(t, top, text)
			if textOf(t, chip.Top) != before {
				t.Error("the source has changed")
			}
		})
	}
	t.Logf("%d flip-flops became scan cells", swapped)
}

// wantPowered checks that the supply pins of every cell lead to the top's supplies.
func wantPowered(t *testing.T, top *design.Module, text string) {
	t.Helper()
	var walk func(m *design.Module, supplies map[design.Net]string)
	walk = func(m *design.Module, supplies map[design.Net]string) {
		for _, inst := range m.Instances {
			inner := map[design.Net]string{}
			for i, conn := range m.Connections(&inst) {
				port := inst.Of.PortNamed(conn.Pin)
				if conn.Pin == "" {
					port = &inst.Of.Ports[i]
				}
				if conn.Bits.Len() > 0 {
					inner[port.Bits[0]] = supplies[m.Nets(conn.Bits)[0]]
				}
			}
			if inst.Of.Library && (inner[inst.Of.PortNamed("VDD").Bits[0]] != "vdd" || inner[inst.Of.PortNamed("VSS").Bits[0]] != "vss") {
				t.Fatalf("%s has no power in:\n%s", inst.Name, text)
			}
			walk(inst.Of, inner)
		}
	}
	walk(top, map[design.Net]string{top.PortNamed("vdd").Bits[0]: "vdd", top.PortNamed("vss").Bits[0]: "vss"})
}

func TestOutputsThatShareANetMoveApart(t *testing.T) {
	for name, text := range map[string]string{
		"wires.blif": ".model top\n.inputs a b\n.outputs a y\n.names a b y\n11 1\n.end\n",
		"ports.v":    "module top(a, b, .x(n), .y(n)); input a, b; output n; and (n, a, b); endmodule",
	} {
		for output := range 2 {
			chip := load(t, name, text, "top", nil)
			d := edit.New(chip.Netlist)
			d.MoveOutput(output, d.Add(netlist.None, "point", netlist.Xor, d.Outputs[output].Net, d.AddInput("control")))
			applied(t, chip, d)
		}
	}
}

func TestEmptiedModulesGo(t *testing.T) {
	chip := load(t, "nested.v", `module inner(input a, output y); INV i (.A(a), .Y(y)); endmodule
module outer(input a, output y); inner i (a, y); endmodule
module top(input a, output y); outer o (a, y); endmodule`, "top", manyCells)
	d := edit.New(chip.Netlist)
	d.DropLogic()
	d.MoveOutput(0, d.Add(netlist.None, "", netlist.Buf, 0))
	_, text := applied(t, chip, d)
	if strings.Count(text, "endmodule") != 1 {
		t.Errorf("got:\n%s", text)
	}
}

func TestLoopsAreCutOutsideCells(t *testing.T) {
	const ring = "module top(input a, output y); NR2 n (.A(a), .B(y), .Y(y)); endmodule"
	chip := load(t, "ring.v", modelsOf(fewCells[:1])+ring, "top", nil)
	d := edit.New(chip.Netlist)
	if cuts := chip.CutsAfter(d); !slices.Equal(cuts, []string{"y"}) {
		t.Fatalf("the cuts are %v", cuts)
	}
	for output, o := range d.Outputs {
		d.MoveOutput(output, d.Add(o.Net, fmt.Sprint("point", output), netlist.Xor, o.Net, d.AddInput(fmt.Sprint("control", output))))
	}
	applied(t, chip, d)
}

func TestEditsThatNoChipCanHaveAreRefused(t *testing.T) {
	const text = `module top(input a, b, s, output y, z, w);
  bufif1 (y, a, s);
  bufif0 (y, b, s);
  AOI tied (.A(a), .B(1'b1), .C(s), .Y(z));
  MUX pick (.A(a), .B(b), .S(s), .Y(w));
endmodule`
	chip := load(t, "bus.v", text, "top", fewCells[1:])
	n := chip.Netlist
	bus, one := n.Buses()[0], n.Fanins(n.Outputs()[1].Net)[1]
	for want, change := range map[string]func(*edit.Draft){
		"three-state bus":    func(d *edit.Draft) { d.MovePin(bus, 0, 0) },
		"three-state driver": func(d *edit.Draft) { d.Replace(n.Fanins(bus)[0], netlist.Buf, 0) },
		"constant":           func(d *edit.Draft) { d.Replace(one, netlist.Const0) },
		"no inverter":        func(d *edit.Draft) { d.AddOutput("x", d.Add(netlist.None, "", netlist.Not, 0)) },
		"no two-input":       func(d *edit.Draft) { d.AddOutput("x", d.Add(netlist.None, "", netlist.And, 0, 1)) },
	} {
		d := edit.New(n)
		change(d)
		_, err := chip.Apply(d)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestGatesOfOneCellShareAPinOnlyIfTheyAgree(t *testing.T) {
	chip := load(t, "add.v", "module top(input a, b, c, output s, k); ADD add (.A(a), .B(b), .C(c), .S(s), .K(k)); endmodule", "top", manyCells)
	for moved, want := range map[int]int{1: 2, 2: 1} {
		d := edit.New(chip.Netlist)
		other := d.AddInput("other")
		for _, o := range d.Outputs[:moved] {
			d.MovePin(o.Net, 0, other)
		}
		top, text := applied(t, chip, d)
		if len(top.Instances) != want || strings.Count(text, "ADD ") != want || top.Instances[0].Name != "add" {
			t.Errorf("with %d pins moved, want %d adders in:\n%s", moved, want, text)
		}
	}
}

// withTestPoints returns a chain of cells two modules down, with a control and an added output at every other one.
func withTestPoints(t *testing.T, cells int) (*design.Chip, *edit.Draft) {
	t.Helper()
	var text strings.Builder
	fmt.Fprintf(&text, "module chain(input a, output y); wire [%d:0] n; assign n[0] = a, y = n[%[1]d];\n", cells)
	for i := range cells {
		fmt.Fprintf(&text, "ND2 g%d (.A(a), .B(n[%[1]d]), .Y(n[%d]));\n", i, i+1)
	}
	text.WriteString("endmodule\nmodule middle(input a, output y); chain c (a, y); endmodule\n")
	text.WriteString("module top(input a, output y); middle m (.a(a), .y(y)); endmodule\n")
	chip := load(t, "chain.v", text.String(), "top", manyCells)
	d, points := edit.New(chip.Netlist), map[edit.ID]edit.ID{}
	for net := edit.ID(1); int(net) < cells; net += 2 {
		points[net] = d.Add(net, fmt.Sprint("point", net), netlist.Xor, net, d.AddInput(fmt.Sprint("control", net)))
		d.AddOutput(fmt.Sprint("seen", net), d.Add(netlist.None, "", netlist.Xor, net, net+1))
	}
	d.MoveReaders(points)
	return chip, d
}

func TestMemoryGrowsInProportionToTheEdits(t *testing.T) {
	allocated := func(cells int) uint64 {
		chip, d := withTestPoints(t, cells)
		return bytesToApply(t, chip, d)
	}
	small, large := allocated(500), allocated(2000)
	if large > 6*small {
		t.Errorf("four times the edits take %d bytes for %d", large, small)
	}
}

// bytesToApply returns the memory that applying and writing a draft allocates.
func bytesToApply(t *testing.T, chip *design.Chip, d *edit.Draft) uint64 {
	t.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	applied(t, chip, d)
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}
