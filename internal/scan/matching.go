package scan

import (
	"cmp"
	"math/bits"

	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/scan/tester"
	"github.com/faultline-eda/faultline/internal/scan/trace"
	"github.com/faultline-eda/faultline/netlist"
)

// explained is what a failure of the log adds to a fault's sum. One that is not in the log adds 1.
const explained = 1 << 32

// matching is the score of a diagnosis.
type matching struct {
	model   *trace.Model
	program *tester.Program // Only the patterns that the log is of.
	pins    pins
	failed  map[tester.Failure]bool

	vectors           *sim.Vectors
	numbers           []int                  // Of each vector's pattern.
	good              *sim.Vectors           // The responses to those.
	compared, failing [][]uint64             // By output of the model, and word.
	stuckChains       map[trace.Break]uint64 // The sums in the tests of the chains, as they are found.
}

func newMatching(model *trace.Model, p *tester.Program, pins pins, log *tester.Log) (*matching, error) {
	applied := *p
	applied.Patterns = p.Patterns[:log.Patterns]
	m := &matching{
		model: model, program: &applied, pins: pins, failed: map[tester.Failure]bool{},
		stuckChains: map[trace.Break]uint64{},
	}
	for _, f := range log.Failures {
		if f.Pattern < log.Patterns {
			m.failed[f] = true
		}
	}
	var err error
	m.vectors, m.numbers, err = capturesOf(model, &applied, pins)
	if err != nil {
		return nil, err
	}
	return m, m.markResponses()
}

// capturesOf returns a vector of the model for each pattern that has a capture cycle, and that pattern's number.
func capturesOf(model *trace.Model, p *tester.Program, pins pins) (vs *sim.Vectors, numbers []int, err error) {
	for i, chain := range model.Chains {
		if own := p.Chains[i]; len(own.Cells) != len(chain.Cells) || pins.inputs[own.In] != chain.In {
			return nil, nil, notFor(model.Netlist, "its chain to "+p.Signals[own.Out].Name+" is another")
		}
	}
	vs = sim.NewVectors(model.Logic.NumInputs())
	for number, pattern := range p.Patterns {
		if pattern.Capture != "" {
			numbers = append(numbers, number)
			vs.Append(vectorOf(model, pins, pattern))
		}
	}
	return vs, numbers, nil
}

func notFor(chip *netlist.Netlist, why string) error {
	return netlist.Errorf(netlist.Position{}, "the patterns are not for this version of %s: %s", chip.Name(), why).
		WithHint("name the chip/chip.v that was written with them, as it was written")
}

func vectorOf(model *trace.Model, pins pins, pattern tester.Pattern) []bool {
	row := make([]bool, model.Logic.NumInputs())
	for i, port := range model.Ports {
		row[i] = pattern.Capture[pins.ofInput[port]] == tester.High
	}
	for i, clock := range model.Clocks {
		row[model.PulseInput(i)] = pattern.Capture[pins.ofInput[clock]] == tester.Pulse
	}
	for i, chain := range model.Chains {
		for at, cell := range chain.Cells {
			row[model.CellInput(i, at)] = pattern.Load[i][len(chain.Cells)-1-at] == tester.High != cell.Inverted
		}
	}
	return row
}

// markResponses finds which responses of the model are compared, and which failed.
func (m *matching) markResponses() error {
	good, err := sim.Simulate(m.model.Logic, m.vectors)
	if err != nil {
		return err
	}
	m.good = good
	unknown, err := faultset.Unknown(m.model.Logic, m.vectors)
	for range good.Width() {
		m.compared, m.failing = append(m.compared, make([]uint64, (len(m.numbers)+63)/64)), append(m.failing, make([]uint64, (len(m.numbers)+63)/64))
	}
	for vector, number := range m.numbers {
		mark := func(output int, at tester.Failure, expected byte, inverted bool) {
			if expected == tester.NoExpect || unknown != nil && unknown.At(vector, output) {
				return
			}
			if expected != expect(good.At(vector, output) != inverted) {
				err = cmp.Or(err, notFor(m.model.Netlist, "a good one would fail at "+m.program.Signals[at.Signal].Name))
			}
			m.compared[output][vector/64] |= 1 << (vector % 64)
			if m.failed[at] {
				m.failing[output][vector/64] |= 1 << (vector % 64)
			}
		}
		pattern := m.program.Patterns[number]
		for i, output := range m.model.Shown {
			signal := m.pins.ofOutput[output]
			mark(i, tester.Failure{Pattern: number, Signal: signal, Shift: tester.InCapture}, pattern.Capture[signal], false)
		}
		for i, chain := range m.model.Chains {
			for at, cell := range chain.Cells {
				shift := len(chain.Cells) - 1 - at
				failure := tester.Failure{Pattern: number, Signal: m.program.Chains[i].Out, Shift: shift}
				mark(m.model.CellOutput(i, at), failure, pattern.Unload[i][shift], cell.Inverted != chain.Inverted)
			}
		}
	}
	return err
}

func (m *matching) add(sums *[64]uint64, output, word int, vectors uint64) {
	for vectors &= m.compared[output][word]; vectors != 0; vectors &= vectors - 1 {
		lane := bits.TrailingZeros64(vectors)
		sums[lane] += weigh(m.failing[output][word]>>lane&1 != 0)
	}
}

func weigh(hasFailed bool) uint64 {
	if hasFailed {
		return explained
	}
	return 1
}

func (*matching) join(a, b uint64) uint64 { return a + b }

// bounded is the score for the outputs of [view.Bounds], under which an unknown response fits whatever was seen.
// A 0 that was seen is held to the lower bound, and a 1 to the upper.
type bounded struct{ *matching }

func (b bounded) add(sums *[64]uint64, bound, word int, vectors uint64) {
	output := bound % len(b.compared)
	seenHigh := b.good.Column(output)[word] ^ b.failing[output][word]
	if bound == output {
		b.matching.add(sums, output, word, vectors&^seenHigh)
	} else {
		b.matching.add(sums, output, word, vectors&seenHigh)
	}
}

// inChainTests returns the sum of a fault in the patterns that have no capture.
func (m *matching) inChainTests(effect trace.Effect) (sum uint64) {
	for _, b := range lastBreaks(effect) {
		b.Position = 0
		if _, known := m.stuckChains[b]; !known {
			m.stuckChains[b] = m.ofStuckChain(b)
		}
		sum += m.stuckChains[b]
	}
	return sum
}

func (m *matching) ofStuckChain(b trace.Break) (sum uint64) {
	for number, pattern := range m.program.Patterns {
		for shift := 0; pattern.Capture == "" && shift < len(pattern.Unload[b.Chain]); shift++ {
			if pattern.Unload[b.Chain][shift] == expect(b.One == m.model.Chains[b.Chain].Inverted) {
				sum += weigh(m.failed[tester.Failure{Pattern: number, Signal: m.program.Chains[b.Chain].Out, Shift: shift}])
			}
		}
	}
	return sum
}
