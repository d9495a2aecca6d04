package dft

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/dft/internal/scheme"
	"github.com/faultline-eda/faultline/internal/engine/logic"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
	"github.com/faultline-eda/faultline/netlist"
)

var pointsLengths = []int{1, 3, 16, 64, 100, 300}

// lengthsFor gives the shortest lengths to few seeds: they put a point on most nets, which is slow.
func lengthsFor(seed uint64) []int {
	switch {
	case slices.Contains([]uint64{0, 3, 4}, seed):
		return pointsLengths
	case seed%2 == 0:
		return []int{16, 100}
	}
	return []int{64, 300}
}

// sketch draws seeded logic that random vectors test badly.
type sketch struct {
	*netlist.Builder
	random *rand.Rand
	nets   []netlist.Net // What the next block may read.
	names  int
}

func (s *sketch) fresh() netlist.Net {
	s.names++
	return s.Net(fmt.Sprint("n", s.names))
}

func (s *sketch) gate(kind netlist.Kind, pins ...netlist.Net) netlist.Net {
	out := s.fresh()
	s.Gate(nowhere, out, kind, pins...)
	return out
}

// some returns at least half of so many different nets, or all that there are.
func (s *sketch) some(most int) (nets []netlist.Net) {
	for _, i := range s.random.Perm(len(s.nets))[:min(most-s.random.IntN(most/2+1), len(s.nets))] {
		nets = append(nets, s.nets[i])
	}
	return nets
}

func (s *sketch) one() netlist.Net { return s.some(1)[0] }

func (s *sketch) andOr() netlist.Kind {
	return []netlist.Kind{netlist.And, netlist.Nand, netlist.Or, netlist.Nor}[s.random.IntN(4)]
}

func (s *sketch) wideGate() []netlist.Net { return []netlist.Net{s.gate(s.andOr(), s.some(16)...)} }

func (s *sketch) comparator() []netlist.Net {
	nets := s.some(20)
	equal := nets[0]
	for i := 1; i+1 < len(nets); i += 2 {
		equal = s.gate(netlist.And, equal, s.gate(netlist.Xnor, nets[i], nets[i+1]))
	}
	return []netlist.Net{equal}
}

// decoder has an enable that is seldom on, and so hides what it selects.
func (s *sketch) decoder() (lines []netlist.Net) {
	address, enable := s.some(3), s.gate(netlist.And, s.some(8)...)
	for value := range 1 << len(address) {
		pins := []netlist.Net{enable}
		for i, bit := range address {
			if value>>i&1 == 0 {
				bit = s.gate(netlist.Not, bit)
			}
			pins = append(pins, bit)
		}
		lines = append(lines, s.gate(netlist.And, pins...))
	}
	return lines
}

func (s *sketch) wideCover() []netlist.Net {
	pins, out := s.some(14), s.fresh()
	cover := &netlist.Cover{OffSet: s.random.IntN(2) == 0}
	for range 1 + s.random.IntN(4) {
		row := make([]byte, len(pins))
		for i := range row {
			row[i] = "0011-"[s.random.IntN(5)]
		}
		cover.Rows = append(cover.Rows, string(row))
	}
	s.Cover(nowhere, out, cover, pins...)
	return []netlist.Net{out}
}

// redundant is a multiplexer with its consensus term, and a net that cancels itself. A point can make either testable.
func (s *sketch) redundant() []netlist.Net {
	a, b, choice := s.one(), s.one(), s.gate(s.andOr(), s.some(8)...)
	mux := s.gate(netlist.Or, s.gate(netlist.And, choice, a), s.gate(netlist.And, s.gate(netlist.Not, choice), b), s.gate(netlist.And, a, b))
	return []netlist.Net{s.gate(netlist.Xor, s.gate(netlist.Xor, mux, choice), choice)}
}

// funnel lets many cones through one narrow gate each, which is where observing beats controlling.
func (s *sketch) funnel() []netlist.Net {
	chain := s.one()
	for range 12 {
		chain = s.gate(s.andOr(), chain, s.gate(netlist.Xor, s.some(3)...))
	}
	return []netlist.Net{chain}
}

func resistant(t *testing.T, seed uint64) *netlist.Netlist {
	t.Helper()
	s := &sketch{Builder: netlist.NewBuilder("resistant"), random: rand.New(rand.NewPCG(seed, 0))}
	for i := range []int{6, 8, 14, 24, 40}[seed%5] {
		s.nets = append(s.nets, s.Input(nowhere, fmt.Sprint("x", i)))
	}
	blocks := []func() []netlist.Net{s.wideGate, s.comparator, s.decoder, s.wideCover, s.redundant, s.funnel}
	count := 2 + s.random.IntN(6)
	for i := range count {
		made := blocks[s.random.IntN(len(blocks))]()
		s.nets = append(s.nets, made...)
		for _, net := range made {
			if i < count-1 && s.random.IntN(2) == 0 {
				net = s.gate(s.andOr(), net, s.one())
			}
			s.names++
			s.Output(nowhere, fmt.Sprint("y", s.names), net)
		}
	}
	n, err := s.Build()
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// blocksOf packs vectors 64 to a word. The last word is filled with repeats.
func blocksOf(vs *sim.Vectors) (blocks [][]uint64) {
	for first := 0; first < vs.Len(); first += 64 {
		words := make([]uint64, vs.Width())
		for bit := range 64 {
			for i, value := range vs.Row((first + bit) % vs.Len()) {
				if value {
					words[i] |= 1 << bit
				}
			}
		}
		blocks = append(blocks, words)
	}
	return blocks
}

const mostExhaustiveInputs = 16

// probes returns every pattern of so many inputs or, if they are too many, a sample with dense and sparse patterns in it.
func probes(inputs int) (blocks [][]uint64) {
	random, count := rand.New(rand.NewPCG(1, 1)), 12
	if inputs <= mostExhaustiveInputs {
		count = 1 << max(inputs-6, 0)
	}
	for block := range count {
		words := make([]uint64, inputs)
		for i := range words {
			if inputs <= mostExhaustiveInputs {
				words[i] = logic.CountingWord(i, block)
				continue
			}
			a, b, c := random.Uint64(), random.Uint64(), random.Uint64()
			words[i] = [...]uint64{a, a & b & c, a | b | c}[block%3]
		}
		blocks = append(blocks, words)
	}
	return blocks
}

// detector returns a function that says whether any of the patterns shows a fault at an output.
func detector(n *netlist.Netlist, blocks [][]uint64) func(fault.Fault) bool {
	good := make([][]uint64, len(blocks))
	return func(f fault.Fault) bool {
		for i, words := range blocks {
			if good[i] == nil {
				good[i] = naive.Simulate(n, words)
			}
			if !slices.Equal(good[i], naive.Simulate(n, words, f)) {
				return true
			}
		}
		return false
	}
}

// fitPoints builds a design, and checks all that the scheme promises of it with the naive simulator.
func fitPoints(t *testing.T, source *netlist.Netlist, opt Options) *Design {
	t.Helper()
	opt.Scheme = Points
	d, err := Build(t.Context(), source, opt)
	if err != nil {
		t.Fatal(err)
	}
	if !d.Equivalent || !d.Complete || d.Vectors.Len() != opt.Length {
		t.Fatalf("equivalent %v, complete %v, %d vectors: %q", d.Equivalent, d.Complete, d.Vectors.Len(), d.Problems)
	}
	checkPointPorts(t, source, d)
	checkTiedOff(t, source, d)
	checkEveryFault(t, source, d)
	return d
}

func checkPointPorts(t *testing.T, source *netlist.Netlist, d *Design) {
	t.Helper()
	inputs := slices.Clone(source.InputNames())
	for _, c := range d.AddedInputs {
		inputs = append(inputs, c.Name)
	}
	if !slices.Equal(d.Network.InputNames(), inputs) || !slices.Equal(d.Network.OutputNames(), slices.Concat(source.OutputNames(), d.AddedOutputs)) {
		t.Fatalf("the ports are %v and %v", d.Network.InputNames(), d.Network.OutputNames())
	}
	if controls := len(d.AddedInputs); controls > min(8, d.Points.Control) || controls == 0 && d.Points.Control > 0 {
		t.Errorf("%d controls serve %d points", controls, d.Points.Control)
	}
	if outputs := len(d.AddedOutputs); outputs > min(8, d.Points.Observation) || outputs == 0 && d.Points.Observation > 0 {
		t.Errorf("%d added outputs serve %d points", outputs, d.Points.Observation)
	}
}

func checkTiedOff(t *testing.T, source *netlist.Netlist, d *Design) {
	t.Helper()
	ties := make([]uint64, len(d.AddedInputs))
	for i, c := range d.AddedInputs {
		if c.Tie {
			ties[i] = ^uint64(0)
		}
	}
	for _, words := range probes(source.NumInputs()) {
		if !slices.Equal(naive.Simulate(d.Network, slices.Concat(words, ties))[:len(source.Outputs())], naive.Simulate(source, words)) {
			t.Fatal("the tied-off network differs from the source")
		}
	}
}

func checkEveryFault(t *testing.T, source *netlist.Netlist, d *Design) {
	t.Helper()
	n, c, idle := d.Network, d.Coverage[0], scheme.IdleInputs(source)
	isFound, isTestable := detector(n, blocksOf(d.Vectors)), detector(n, probes(n.NumInputs()))
	var detected, redundant, missed int
	var wrong []string
	for _, f := range fault.StuckAt(n) {
		switch name := f.Name(n); {
		case int(f.Net) < len(idle) && idle[f.Net]:
		case isFound(f):
			detected++
		case slices.Contains(c.Redundant, name):
			redundant++
			if isTestable(f) {
				t.Errorf("%s is not redundant", name)
			}
		default:
			missed++
			switch reason := d.Points.Reasons[name]; {
			case !slices.Contains(c.Escaped, name):
				wrong = append(wrong, name+" (not listed as escaped)")
			case reason == "":
				wrong = append(wrong, name+" (no reason)")
			case d.Vectors.Len() >= 64:
				wrong = append(wrong, name+" ("+reason+")")
			}
		}
	}
	if len(wrong) > 0 {
		t.Fatalf("%d faults must not be missed so, such as %q", len(wrong), wrong[:min(len(wrong), 5)])
	}
	if c.Detected != detected || len(c.Redundant) != redundant || len(c.Escaped) != missed || len(d.Points.Reasons) != missed ||
		c.Faults != detected+redundant+missed {
		t.Errorf("%d faults are detected, %d redundant and %d missed, but the report is %+v", detected, redundant, missed, c)
	}
	if (len(d.Problems) > 0) != (missed > 0) {
		t.Errorf("%d faults are missed, and the problems are %q", missed, d.Problems)
	}
}

// sharedColumns holds the longest column seen so far for each input's position and each control's name.
type sharedColumns map[string][]bool

func (seen sharedColumns) check(t *testing.T, source *netlist.Netlist, d *Design) {
	t.Helper()
	for i := range d.Vectors.Width() {
		key := fmt.Sprint("input ", i)
		if i >= source.NumInputs() {
			key = "control " + d.AddedInputs[i-source.NumInputs()].Name
		}
		column := make([]bool, d.Vectors.Len())
		for v := range column {
			column[v] = d.Vectors.At(v, i)
		}
		if both := min(len(column), len(seen[key])); !slices.Equal(column[:both], seen[key][:both]) {
			t.Errorf("%s had another column in an earlier design", key)
		}
		if len(column) > len(seen[key]) {
			seen[key] = column
		}
	}
}

func TestPointsOnRandomNetlists(t *testing.T) {
	seen := sharedColumns{}
	for seed := range uint64(16) {
		source := gen.Random(seed, 1+int(seed%8), 10+2*int(seed), 1+int(seed%5))
		for _, length := range lengthsFor(seed) {
			t.Run(fmt.Sprintf("seed=%d/length=%d", seed, length), func(t *testing.T) {
				seen.check(t, source, fitPoints(t, source, Options{Length: length, Effort: 1}))
			})
		}
	}
}

func TestPointsOnResistantNetlists(t *testing.T) {
	seen, with, cases, ran := sharedColumns{}, map[string]int{}, 0, 0
	for seed := range uint64(20) {
		source := resistant(t, seed)
		for _, length := range lengthsFor(seed) {
			cases++
			t.Run(fmt.Sprintf("seed=%d/length=%d", seed, length), func(t *testing.T) {
				ran++
				d := fitPoints(t, source, Options{Length: length, Effort: 1})
				seen.check(t, source, d)
				for what, has := range map[string]bool{
					"control points": d.Points.Control > 0, "observation points": d.Points.Observation > 0,
					"more observed nets than outputs": d.Points.Observation > 8, "split gates": d.Points.SplitGates > 0,
					"redundant faults": len(d.Coverage[0].Redundant) > 0,
				} {
					if has {
						with[what]++
					}
				}
			})
		}
	}
	t.Log(with)
	if ran < cases {
		return // The counts mean nothing if -run picked some of the cases.
	}
	for _, what := range []string{"control points", "observation points", "more observed nets than outputs", "split gates", "redundant faults"} {
		if with[what] < 5 {
			t.Errorf("only %d designs have %s", with[what], what)
		}
	}
}

func TestPointsOnDegenerateNetlists(t *testing.T) {
	const ten = "a b c d e f g h i j"
	seen := sharedColumns{}
	for _, c := range []struct{ name, blif string }{
		{"no gates", ".inputs a b\n.outputs a b"},
		{"no inputs", ".outputs one zero y\n.names one\n1\n.names zero\n.names one zero y\n10 1"},
		{"only a constant", ".inputs a\n.outputs y\n.names y\n1"},
		{"one inverter", ".inputs a\n.outputs y\n.names a y\n0 1"},
		{"constant pins", ".inputs a b\n.outputs y z\n.names one\n1\n.names zero\n.names a b one y\n111 1\n.names a b zero z\n111 1"},
		{"constant by logic", ".inputs a b\n.outputs y\n.names a n\n0 1\n.names a n z\n11 1\n.names z b y\n00 0"},
		{"inputs as outputs", ".inputs " + ten + "\n.outputs a y j\n.names " + ten + " y\n1111111111 1"},
		{"shared output net", ".inputs " + ten + "\n.outputs y z w\n.names " + ten + " y\n0000000000 0\n.conn y z\n.conn y w"},
		{"dead logic", ".inputs " + ten + "\n.outputs y\n.names a b y\n11 1\n.names " + ten + " u\n1111111111 1\n.names u y v\n11 0"},
		{"one net on two pins", ".inputs a b\n.outputs x y z\n.names a a x\n01 1\n10 1\n.names a a b y\n111 1\n.names b b a z\n10- 1\n--1 1"},
		{"one net on many pins", ".inputs a\n.outputs y\n.names" + strings.Repeat(" a", 12) + " y\n111111111111 1"},
		{"awkward ports", strings.TrimPrefix(awkward, ".model awkward\n")},
	} {
		for _, length := range pointsLengths {
			t.Run(fmt.Sprintf("%s/length=%d", c.name, length), func(t *testing.T) {
				source := load(t, "degenerate.blif", ".model degenerate\n"+c.blif+"\n")
				seen.check(t, source, fitPoints(t, source, Options{Length: length}))
			})
		}
	}
}

func TestPointsDoNotDependOnThreads(t *testing.T) {
	for seed := range uint64(6) {
		source, length := resistant(t, 100+seed), []int{16, 64, 300}[seed%3]
		var first []any
		for _, jobs := range []int{1, 2, 5} {
			d, err := Build(t.Context(), source, Options{Scheme: Points, Length: length, Jobs: jobs})
			if err != nil {
				t.Fatal(err)
			}
			var verilog strings.Builder
			err = d.WriteVerilog(&verilog)
			if err != nil {
				t.Fatal(err)
			}
			got := []any{verilog.String(), d.Vectors, d.Points, d.Coverage}
			if first == nil {
				first = got
			} else if !reflect.DeepEqual(got, first) {
				t.Errorf("seed %d, length %d: %d threads give another design than one", 100+seed, length, jobs)
			}
		}
	}
}

func TestPointsAtEachEffort(t *testing.T) {
	for _, seed := range []uint64{203, 204} {
		for _, effort := range []int{0, 2, 12} {
			t.Run(fmt.Sprintf("seed=%d/effort=%d", seed, effort), func(t *testing.T) {
				fitPoints(t, resistant(t, seed), Options{Length: 64, Effort: effort})
			})
		}
	}
}
