package gen

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
)

// Traits is a set of things in a sequential design that a scan test must make safe.
type Traits uint32

// The traits.
const (
	PortReset Traits = 1 << iota
	LogicReset
	SetAndReset // Both asynchronous, on one flip-flop.
	ResetAsData
	AsyncLoad
	SyncReset
	Enable
	TwoClocks
	FallingEdge
	LatchedClockGate
	BareClockGate
	DividedClock
	ClockAsData
	ClockAsOutput
	Latch
	LatchLoop
	BlackBox // An instance of [BlackBoxModel], which the design does not define.
	SafeBus
	FloatingBus
	FightingBus
	BusAtPort // One of the buses is an output. If there is no other, it is a safe one.
	Loop
	Submodule // Used twice.
	UnusedInput
	ConstantOutput
	Feedthrough
	NoFlipFlops

	AllTraits = NoFlipFlops<<1 - 1

	needFlipFlops = Latch - 1 | Submodule
)

// BlackBoxModel defines the black box of [Sequential] for a simulator.
const BlackBoxModel = `module box(input clk, input d, output reg q);
  always @(posedge clk) q <= d;
endmodule
`

// Sequential writes the Verilog of a small seeded design, whose top module is "top". It draws its traits
// from those that are allowed, and returns them. It is read with black boxes and loops cut.
func Sequential(w io.Writer, seed uint64, allowed Traits) (Traits, error) {
	d := &sequential{r: rand.New(rand.NewPCG(seed, 2))}
	d.drawTraits(allowed)
	for i := range 2 + d.r.IntN(4) {
		d.offer(d.input(fmt.Sprintf("x%d", i)))
	}
	d.declareFlipFlops()
	d.gates(5 + d.r.IntN(8))
	d.oddLogic()
	d.gates(3 + d.r.IntN(10))
	d.connectFlipFlops()
	d.outputs()
	text := fmt.Sprintf("module top(%s);\n%s%sendmodule\n", strings.Join(d.ports, ", "), &d.declarations, &d.body)
	if d.has(Submodule) {
		text += stageModule
	}
	_, err := io.WriteString(w, text)
	return d.traits, err
}

const stageModule = `
module stage(input clk, input a, input b, output y);
  reg q;
  wire d;
  nand (d, a, b);
  always @(posedge clk) q <= d;
  xor (y, q, a);
endmodule
`

type sequential struct {
	r                  *rand.Rand
	traits             Traits
	ports              []string
	declarations, body strings.Builder
	nets, unread       []string // What logic may read, and what none has yet.
	wires              int
	flipFlops          []flipFlop
}

type flipFlop struct {
	state, edge, clock string
	async              []branch
	sync               []branch
	enable             string
}

// branch stores a value while a net is active.
type branch struct {
	net   string
	low   bool
	value string
}

func (d *sequential) drawTraits(allowed Traits) {
	odds := 3 + d.r.IntN(10) // Some designs are plain, and some have a lot at once.
	for trait := Traits(1); trait < NoFlipFlops; trait <<= 1 {
		if d.r.IntN(odds) == 0 {
			d.traits |= trait & allowed
		}
	}
	if d.r.IntN(16) == 0 && allowed&NoFlipFlops != 0 {
		d.traits = d.traits&^needFlipFlops | NoFlipFlops
	}
}

func (d *sequential) has(traits Traits) bool { return d.traits&traits != 0 }

func (d *sequential) coin() bool { return d.r.IntN(2) == 0 }

func (d *sequential) say(format string, args ...any) { fmt.Fprintf(&d.body, "  "+format+"\n", args...) }

func (d *sequential) declare(keyword, name string) string {
	fmt.Fprintf(&d.declarations, "  %s %s;\n", keyword, name)
	return name
}

func (d *sequential) port(direction, name string) string {
	if !slices.Contains(d.ports, name) {
		d.ports = append(d.ports, d.declare(direction, name))
	}
	return name
}

func (d *sequential) input(name string) string { return d.port("input", name) }

func (d *sequential) wire() string {
	d.wires++
	return d.declare("wire", fmt.Sprintf("n%d", d.wires))
}

func (d *sequential) offer(net string) { d.nets, d.unread = append(d.nets, net), append(d.unread, net) }

// pick returns a net to read. It prefers those that have no reader, so that little logic is dead.
func (d *sequential) pick() string {
	from := d.nets
	if len(d.unread) > 0 && d.r.IntN(3) > 0 {
		from = d.unread
	}
	net := from[d.r.IntN(len(from))]
	d.unread = slices.DeleteFunc(d.unread, func(other string) bool { return other == net })
	return net
}

func (d *sequential) gate(kind string, pins ...string) string {
	out := d.wire()
	d.say("%s (%s, %s);", kind, out, strings.Join(pins, ", "))
	return out
}

func (d *sequential) gates(count int) {
	kinds := []string{"and", "or", "nand", "nor", "xor", "xnor", "not", "mux"}
	for range count {
		switch kind := kinds[d.r.IntN(len(kinds))]; {
		case kind == "not":
			d.offer(d.gate(kind, d.pick()))
		case kind == "mux":
			out := d.wire()
			d.say("assign %s = %s ? %s : %s;", out, d.pick(), d.pick(), d.pick())
			d.offer(out)
		case d.r.IntN(5) == 0:
			d.offer(d.gate(kind, d.pick(), d.pick(), d.pick()))
		default:
			d.offer(d.gate(kind, d.pick(), d.pick()))
		}
	}
}

// oddLogic adds what is neither a plain gate nor a flip-flop of the top module.
func (d *sequential) oddLogic() {
	if d.has(ClockAsData) {
		d.offer(d.gate("xor", d.input("clk"), d.pick()))
	}
	if d.has(ResetAsData) {
		d.offer(d.gate("xor", d.input("rst_n"), d.pick()))
	}
	if d.has(Latch) {
		enable := d.pick()
		if d.coin() {
			enable = d.input("clk")
		}
		d.offer(d.latch(d.declare("reg", "held"), []string{"", "!"}[d.r.IntN(2)]+enable, d.pick()))
	}
	if d.has(LatchLoop) {
		state := d.declare("reg", "fed_back")
		d.offer(d.latch(state, d.pick(), d.gate("or", d.gate("and", state, d.pick()), d.pick())))
	}
	if d.has(BlackBox) {
		out := d.wire()
		d.say("box memory(.clk(%s), .d(%s), .q(%s));", d.input("clk"), d.pick(), out)
		d.offer(out)
	}
	if d.has(Loop) {
		back := d.wire()
		out := d.gate("nand", d.pick(), back)
		d.say("nand (%s, %s, %s);", back, d.pick(), out)
		d.offer(out)
	}
	if d.has(Submodule) {
		for _, instance := range []string{"first", "second"} {
			out := d.wire()
			d.say("stage %s(.clk(%s), .a(%s), .b(%s), .y(%s));", instance, d.input("clk"), d.pick(), d.pick(), out)
			d.offer(out)
		}
	}
	d.buses()
}

func (d *sequential) latch(state, enable, data string) string {
	d.say("always @* if (%s) %s <= %s;", enable, state, data)
	return state
}

func (d *sequential) buses() {
	kinds := slices.DeleteFunc([]Traits{SafeBus, FloatingBus, FightingBus}, func(kind Traits) bool { return !d.has(kind) })
	if len(kinds) == 0 && d.has(BusAtPort) {
		kinds = append(kinds, SafeBus)
	}
	d.r.Shuffle(len(kinds), func(i, j int) { kinds[i], kinds[j] = kinds[j], kinds[i] })
	for i, kind := range kinds {
		first := d.pick()
		second := d.gate("not", first)
		switch kind {
		case FloatingBus:
			second = d.gate("and", second, d.pick())
		case FightingBus:
			second = d.gate("or", second, d.pick())
		}
		atPort, bus := i == 0 && d.has(BusAtPort), "pad"
		if atPort {
			d.port("output", bus)
		} else {
			bus = d.wire()
		}
		d.say("bufif1 (%s, %s, %s);", bus, d.pick(), first)
		d.say("bufif1 (%s, %s, %s);", bus, d.pick(), second)
		if !atPort || d.coin() {
			d.offer(bus)
		}
	}
}

func (d *sequential) declareFlipFlops() {
	if d.has(NoFlipFlops) {
		return
	}
	for i := range 3 + d.r.IntN(5) {
		f := flipFlop{state: d.declare("reg", fmt.Sprintf("q%d", i)), edge: "posedge", clock: d.input("clk")}
		d.flipFlops = append(d.flipFlops, f)
		d.offer(f.state)
	}
}

// give applies a change to some of the flip-flops if the design has a trait. Traits may meet in one.
func (d *sequential) give(trait Traits, change func(*flipFlop)) {
	if d.has(trait) {
		for _, i := range d.r.Perm(len(d.flipFlops))[:1+d.r.IntN(2)] {
			change(&d.flipFlops[i])
		}
	}
}

func (d *sequential) connectFlipFlops() {
	d.giveClocks()
	level := func() string { return fmt.Sprintf("1'b%d", d.r.IntN(2)) }
	logic := func() string { return d.gate("and", d.pick(), d.pick()) }
	d.give(AsyncLoad, func(f *flipFlop) { f.async = []branch{{d.input("load"), false, d.pick()}} })
	d.give(SetAndReset, func(f *flipFlop) {
		f.async = slices.Insert(f.async, 0, branch{d.input("clear"), false, "1'b0"}, branch{d.input("set_n"), true, "1'b1"})
	})
	d.give(LogicReset, func(f *flipFlop) { f.async = slices.Insert(f.async, 0, branch{logic(), false, level()}) })
	d.give(PortReset|ResetAsData, func(f *flipFlop) { f.async = slices.Insert(f.async, 0, branch{d.input("rst_n"), true, level()}) })
	d.give(SyncReset, func(f *flipFlop) { f.sync = []branch{{d.pick(), d.coin(), level()}} })
	d.give(Enable, func(f *flipFlop) { f.enable = "if (" + d.pick() + ") " })
	for _, f := range d.flipFlops {
		events, branches := f.edge+" "+f.clock, ""
		for _, b := range f.async {
			events += map[bool]string{false: " or posedge ", true: " or negedge "}[b.low] + b.net
		}
		for _, b := range slices.Concat(f.async, f.sync) {
			branches += fmt.Sprintf("if (%s%s) %s <= %s; else ", map[bool]string{true: "!"}[b.low], b.net, f.state, b.value)
		}
		d.say("always @(%s) %s%s%s <= %s;", events, branches, f.enable, f.state, d.pick())
	}
}

func (d *sequential) giveClocks() {
	d.give(TwoClocks, func(f *flipFlop) { f.clock = d.input("clk2") })
	d.give(FallingEdge, func(f *flipFlop) { f.edge = "negedge" })
	if d.has(DividedClock) {
		f := &d.flipFlops[d.r.IntN(len(d.flipFlops))]
		half := d.declare("reg", "half")
		d.say("always @(posedge %s) half <= %s;", f.clock, d.gate("not", half))
		f.clock = half
	}
	d.give(LatchedClockGate, func(f *flipFlop) {
		f.clock = d.gate("and", f.clock, d.latch(d.declare("reg", f.state+"_runs"), "!"+f.clock, d.pick()))
	})
	d.give(BareClockGate, func(f *flipFlop) { f.clock = d.gate("and", f.clock, d.pick()) })
}

func (d *sequential) outputs() {
	d.unread = append(d.unread, d.nets[len(d.nets)-1-d.r.IntN(3)])
	count := 0
	for group := range slices.Chunk(slices.Compact(slices.Sorted(slices.Values(d.unread))), 3) {
		kind := "xor"
		if len(group) == 1 {
			kind = "not"
		}
		d.say("%s (%s, %s);", kind, d.port("output", fmt.Sprintf("y%d", count)), strings.Join(group, ", "))
		count++
	}
	if d.has(ClockAsOutput) {
		d.say("assign %s = %s;", d.port("output", "clk_out"), d.flipFlops[0].clock)
	}
	if d.has(ConstantOutput) {
		d.say("assign %s = 1'b%d;", d.port("output", "tied"), d.r.IntN(2))
	}
	if d.has(Feedthrough) {
		d.say("assign %s = x0;", d.port("output", "through"))
	}
	if d.has(UnusedInput) {
		d.input("unused")
	}
}
