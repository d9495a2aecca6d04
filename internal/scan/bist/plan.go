// Package bist is the hardware that runs a scan test with no tester, and the arithmetic that predicts it.
//
//	LFSR ─▶ XOR phase shifter ─▶ chains ─▶ signature register ─▶ compare with a constant
//
// Cycles count from the first in which the controller runs. Each pattern takes Shifts of them to load, and one to capture.
package bist

import (
	"math/bits"
	"math/rand/v2"
	"slices"
)

// Register is a Galois LFSR: it multiplies by x, modulo x^Width + Taps.
type Register struct {
	Width int
	Taps  uint32
}

// The polynomials are primitive. A generator and a signature register never share one.
var (
	smallGenerator, largeGenerator = Register{24, 0xc20001}, Register{32, 0x00400007}
	smallSignature, largeSignature = Register{24, 0x1b}, Register{32, 0xc5}
)

// Step returns the next state.
func (r Register) Step(state uint32) uint32 {
	return (state<<1 ^ -(state>>(r.Width-1))&r.Taps) & (1<<r.Width - 1)
}

const (
	seedBits = 0x9e3779b9
	// A chain costs four XOR gates, so they are short: shortChain cells if manyChains will do, and never over longChain.
	shortChain, manyChains, longChain = 16, 32, 128
	smallChip                         = 512 // Cells.
)

// Chains returns how many chains so many cells are put in.
func Chains(cells int) int {
	return max(min((cells+shortChain-1)/shortChain, manyChains), (cells+longChain-1)/longChain)
}

// Plan is one self-test.
type Plan struct {
	Patterns, Shifts     int
	Generator, Signature Register

	mixes  []uint32 // By chain: the stages of the generator whose XOR it takes.
	feeds  [][]int  // By chain: the stages of the signature register that its output goes into.
	states []uint32 // By cycle: those of the generator.
	powers []uint32 // Of x, in the signature register.
}

// Bytes returns the memory that a plan takes.
func Bytes(shifts, patterns int) int64 { return 8 * int64(shifts+1) * int64(patterns+1) }

// NewPlan plans so many patterns. A signature register that has no Width is chosen to suit.
func NewPlan(chains, shifts, patterns int, signature Register) *Plan {
	p := &Plan{Patterns: patterns, Shifts: shifts, Generator: largeGenerator, Signature: largeSignature}
	if chains*shifts <= smallChip && chains*p.End() < 1<<(smallGenerator.Width-2) {
		p.Generator, p.Signature = smallGenerator, smallSignature
	}
	if signature.Width > 0 {
		p.Signature = signature
	}
	p.states = run(p.Generator, seedBits&(1<<p.Generator.Width-1), p.End()+1)
	p.powers = run(p.Signature, 1, p.End()+p.Signature.Width)
	p.mix(chains)
	p.feed(chains)
	return p
}

func run(r Register, state uint32, steps int) []uint32 {
	states := make([]uint32, steps)
	for i := range states {
		states[i], state = state, r.Step(state)
	}
	return states
}

// mix chooses three stages for each chain. Every such sum is the same sequence, only later, so
// it takes none that is within two loads of another: the same bits would be in both chains at once.
func (p *Plan) mix(chains int) {
	const window = 64
	random, taken := rand.New(rand.NewPCG(1, 1)), map[uint64]bool{}
	states := run(p.Generator, p.states[0], 2*(p.Shifts+1)+window)
	for tries := 0; len(p.mixes) < chains; tries++ {
		var mix uint32
		for _, stage := range random.Perm(p.Generator.Width)[:3+tries/(1<<12)%8] {
			mix |= 1 << stage
		}
		var recent uint64
		var windows []uint64
		for i, state := range states {
			recent = recent<<1 | uint64(parity(state&mix))
			if i >= window-1 {
				windows = append(windows, recent)
			}
		}
		if slices.ContainsFunc(windows, func(w uint64) bool { return taken[w] }) {
			continue
		}
		for _, w := range windows {
			taken[w] = true
		}
		p.mixes = append(p.mixes, mix)
	}
}

// feed gives the chains stages at different distances from each other. With one stage each, an error
// would cancel another that comes a cycle later and a stage further on, as both errors of some faults always do.
func (p *Plan) feed(chains int) {
	width := p.Signature.Width
	shapes := [][]int{{0}}
	for span := 1; span < width; span++ {
		shapes = append(shapes, []int{0, span})
	}
	for span := 2; span < width; span++ {
		for middle := 1; middle < span; middle++ {
			shapes = append(shapes, []int{0, middle, span})
		}
	}
	taken := map[uint32]bool{}
	for next := 0; len(p.feeds) < chains; next++ {
		stages := slices.Clone(shapes[next%len(shapes)])
		first := 7 * len(p.feeds) % (width - stages[len(stages)-1]) // Spreads the XOR gates out.
		for i := range stages {
			stages[i] += first
		}
		weights := make([]uint32, p.Shifts+1)
		for delay := range weights {
			weights[delay] = p.weight(stages, delay)
		}
		// The polynomial itself can turn one shape into another. Past the last shape, that has to be borne.
		if next < len(shapes) && slices.ContainsFunc(weights, func(w uint32) bool { return taken[w] }) {
			continue
		}
		for _, w := range weights {
			taken[w] = true
		}
		p.feeds = append(p.feeds, stages)
	}
}

// weight returns what a 1 at some stages of the signature register has become after so many cycles.
func (p *Plan) weight(stages []int, cycles int) (weight uint32) {
	for _, stage := range stages {
		weight ^= p.powers[cycles+stage]
	}
	return weight
}

// Capture returns the cycle in which a pattern is captured.
func (p *Plan) Capture(pattern int) int { return pattern*(p.Shifts+1) + p.Shifts }

// End returns the cycle in which the signature is whole, and is compared.
func (p *Plan) End() int { return p.Capture(p.Patterns) }

// Clocks returns how many rising edges there are from the start signal until done.
func (p *Plan) Clocks() int { return Clocks(p.End()) }

// In returns what the input of a chain has in a cycle.
func (p *Plan) In(chain, cycle int) bool { return parity(p.states[cycle]&p.mixes[chain]) != 0 }

// pulseStages and pulseStates choose, from the generator's state in the last shift, the one pattern in sixteen in
// which each pulse is asserted.
const pulseStages = 1<<2 | 1<<7 | 1<<12 | 1<<19

var pulseStates = [...]uint32{pulseStages, pulseStages &^ (1 << 2)}

// Pulses reports whether a pulse asserts its sets and resets while a pattern is captured.
func (p *Plan) Pulses(pulse, pattern int) bool {
	return p.states[p.Capture(pattern)-1]&pulseStages == pulseStates[pulse]
}

// Weight returns what a 1 at the output of a chain, in a cycle, adds to the signature.
// The register is held at 0 until the first load is over, since what that pushes out is unknown.
func (p *Plan) Weight(chain, cycle int) uint32 {
	if cycle <= p.Shifts {
		return 0
	}
	return p.weight(p.feeds[chain], p.End()-1-cycle)
}

func parity(stages uint32) int { return bits.OnesCount32(stages) & 1 }
