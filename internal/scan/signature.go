package scan

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/internal/edit"
	"github.com/faultline-eda/faultline/internal/faultset"
	"github.com/faultline-eda/faultline/internal/model/view"
	"github.com/faultline-eda/faultline/internal/scan/bist"
	"github.com/faultline-eda/faultline/internal/scan/stitch"
	"github.com/faultline-eda/faultline/internal/scan/trace"
	"github.com/faultline-eda/faultline/netlist"
)

// reached is set in the sum of a fault that has any wrong response. Below it is what those do to the signature:
// the register is linear, so that is the XOR of their weights.
const reached = 1 << 32

// signing is the score of a self-test.
type signing struct {
	plan  *bist.Plan
	slots []slot // By output of the model.
}

// slot is when a response leaves a chain, in cycles after its capture.
type slot struct {
	chain, delay int
	inverted     bool
}

func newSigning(m *trace.Model, plan *bist.Plan) signing {
	s := signing{plan: plan}
	for i := range m.Chains { // The register also takes in the chains' outputs in the capture cycle.
		s.slots = append(s.slots, slot{chain: i})
	}
	for i, chain := range m.Chains {
		for at, cell := range chain.Cells {
			s.slots = append(s.slots, slot{i, len(chain.Cells) - at, cell.Inverted != chain.Inverted})
		}
	}
	return s
}

func (s signing) add(sums *[64]uint64, output, word int, vectors uint64) {
	at := s.slots[output]
	for ; vectors != 0; vectors &= vectors - 1 {
		lane := bits.TrailingZeros64(vectors)
		if weight := s.plan.Weight(at.chain, s.plan.Capture(64*word+lane)+at.delay); weight != 0 {
			sums[lane] = sums[lane] ^ uint64(weight) | reached
		}
	}
}

func (signing) join(a, b uint64) uint64 { return a ^ b | a&reached }

// passedThrough returns what a chain that is shorter than a load adds to the signature after its last cell:
// the first bits of the next load or, if stuck is not nil, that.
func (s signing) passedThrough(i int, chain trace.Chain, stuck *bool) (sum uint32) {
	for pattern := range s.plan.Patterns {
		for delay := len(chain.Cells) + 1; delay <= s.plan.Shifts; delay++ {
			cycle := s.plan.Capture(pattern) + delay
			one := s.plan.In(i, cycle-len(chain.Cells))
			if stuck != nil {
				one = *stuck
			}
			if one != chain.Inverted {
				sum ^= s.plan.Weight(i, cycle)
			}
		}
	}
	return sum
}

// ofGoodChip returns the signature of some responses.
func (s signing) ofGoodChip(m *trace.Model, responses *sim.Vectors) (signature uint32) {
	var sums [64]uint64
	for output, at := range s.slots {
		for word, ones := range responses.Column(output) {
			if at.inverted {
				ones ^= ^uint64(0) >> max(64*(word+1)-responses.Len(), 0)
			}
			s.add(&sums, output, word, ones)
		}
	}
	for _, sum := range sums {
		signature ^= uint32(sum)
	}
	for i, chain := range m.Chains {
		signature ^= s.passedThrough(i, chain, nil)
	}
	return signature
}

// anyResponse is the score that only says whether there is a wrong response.
type anyResponse struct{}

func (anyResponse) add(sums *[64]uint64, _, _ int, vectors uint64) {
	for ; vectors != 0; vectors &= vectors - 1 {
		sums[bits.TrailingZeros64(vectors)] = reached
	}
}

func (anyResponse) join(a, b uint64) uint64 { return a | b }

// grade finds the good signature, and that of each fault.
func (t *SelfTested) grade(ctx context.Context, s *stitch.Scanned, limits Limits) error {
	m, vs := t.Model, modelVectors(s, t.Design, t.Plan)
	err := t.checkKnown(vs)
	if err != nil {
		return err
	}
	responses, err := sim.Simulate(m.Logic, vs)
	if err != nil {
		return err
	}
	err = t.checkInputsIgnored(s, vs, responses)
	if err != nil {
		return err
	}
	signer := newSigning(m, t.Plan)
	t.Signature = signer.ofGoodChip(m, responses)
	effects, err := m.Effects(ctx, t.placed)
	if err != nil {
		return err
	}
	f := following{model: m, logic: m.Logic, faults: inLogic(m, t.placed), effects: effects, vectors: vs, score: signer, copies: 1}
	sums, err := f.run(ctx, limits.Jobs, limits.stage("words of signatures"))
	if err != nil {
		return err
	}
	unknown, err := f.unknowns(ctx, limits.Jobs)
	if err != nil {
		return err
	}
	tails := map[trace.Break]uint32{}
	for i, sum := range sums {
		for _, b := range lastBreaks(effects[i]) {
			b.Position = 0
			if _, ok := tails[b]; !ok {
				tails[b] = signer.passedThrough(b.Chain, m.Chains[b.Chain], nil) ^ signer.passedThrough(b.Chain, m.Chains[b.Chain], &b.One)
			}
			sum ^= uint64(tails[b])
		}
		switch {
		case t.placed[i].Net == m.Clocks[0]: // The controller stops too, so done cannot both fall and rise.
			t.Status[i] = faultset.Detected
			delete(effects, i)
		case effects[i].Irregular:
		case unknown != nil && unknown[i] != 0:
			t.mayBeDetected(i, string(trace.Bus))
		default:
			t.judge(i, uint32(sum), sum != 0)
		}
	}
	t.gradeIrregular(ctx, s, effects, limits.Jobs)
	return t.account(ctx, limits)
}

func (t *SelfTested) judge(i int, difference uint32, isReached bool) {
	switch {
	case difference != 0:
		t.Status[i] = faultset.Detected
	case isReached:
		t.Reasons[i] = byAliasing
	default:
		t.Reasons[i] = byPatterns
	}
}

// checkKnown makes sure that nothing unknown reaches the signature of a good chip.
func (t *SelfTested) checkKnown(vs *sim.Vectors) error {
	masks, err := faultset.Unknown(t.Model.Logic, vs)
	for i, chain := range t.Model.Chains {
		for at := 0; masks != nil && at < len(chain.Cells); at++ {
			if slices.ContainsFunc(masks.Column(t.Model.CellOutput(i, at)), func(word uint64) bool { return word != 0 }) {
				v := trace.AtCell(t.Model.Netlist, chain.Cells[at].Index, trace.NotScanned, "")
				return netlist.Errorf(v.At, "%q would capture an unknown value, and spoil the signature", v.Instance).
					WithHint("make the module that the value comes from a black box, or use \"faultline scan\", which masks it")
			}
		}
	}
	return err
}

// checkInputsIgnored makes sure that noise on the source's ports, which the vectors leave at 0, changes no response.
func (t *SelfTested) checkInputsIgnored(s *stitch.Scanned, vs, responses *sim.Vectors) error {
	m, random := t.Model, rand.New(rand.NewPCG(0, 0))
	var ignored []int
	for column, port := range m.Ports {
		isDriven := func(id edit.ID) bool { return t.nets[id] == port }
		if !slices.ContainsFunc(s.Ins, isDriven) && !slices.ContainsFunc(s.Pulses, isDriven) {
			ignored = append(ignored, column)
		}
	}
	noisy, err := sim.Simulate(m.Logic, faultset.Remake(vs, func(_ int, row []bool) {
		for _, column := range ignored {
			row[column] = random.Uint64()&1 != 0
		}
	}))
	for output := 0; err == nil && output < responses.Width(); output++ {
		if !slices.Equal(noisy.Column(output), responses.Column(output)) {
			return netlist.Errorf(netlist.Position{}, "the signature would depend on an input that the self-test must ignore").
				WithHint("this is a bug in faultline; \"faultline scan\" may still work")
		}
	}
	return err
}

// unknowns returns a sum that is not 0 for each fault that leaves a response unknown, or nil if there is no bus.
func (f following) unknowns(ctx context.Context, jobs int) ([]uint64, error) {
	if len(f.logic.Buses()) == 0 {
		return nil, nil
	}
	v := view.New(f.logic, view.Unknown, false)
	f.logic, f.score, f.copies, f.faults = v.Netlist, anyResponse{}, 0, v.Faults(f.faults)
	return f.run(ctx, jobs, nil)
}

// gradeIrregular runs the whole test, cycle by cycle, for the faults that need it.
func (t *SelfTested) gradeIrregular(ctx context.Context, s *stitch.Scanned, effects map[int]trace.Effect, jobs int) {
	m := t.Model
	inBatches(ctx, m.Netlist, t.placed, irregular(effects, func(trace.Effect) bool { return true }), jobs, func(b batch) {
		for net, level := range m.Capture {
			b.Set(net, level)
		}
		b.Set(m.Clocks[0], false)
		var signatures [64]uint32
		known, cycle := b.lanes, 0
		for ; cycle < t.Plan.End() && known != 0 && b.mayGoOn(); cycle++ {
			pattern := cycle / (t.Plan.Shifts + 1)
			isCapture := cycle == t.Plan.Capture(pattern)
			b.Set(t.nets[s.Enable], !isCapture)
			for i, pulse := range s.Pulses {
				b.Set(t.nets[pulse], isCapture && t.Plan.Pulses(i, pattern))
			}
			for i, chain := range m.Chains {
				b.Set(chain.In, t.Plan.In(i, cycle))
			}
			b.Settle()
			for i := 0; cycle > t.Plan.Shifts && i < len(m.Chains); i++ {
				ones, unknown := b.Output(m.Chains[i].Out).Against(false)
				for known &^= unknown; ones != 0; ones &= ones - 1 {
					signatures[bits.TrailingZeros64(ones)] ^= t.Plan.Weight(i, cycle)
				}
			}
			b.Pulse(m.Clocks)
		}
		for lane, i := range b.numbers {
			if cycle < t.Plan.End() || known>>lane&1 == 0 || effects[i].Races {
				t.mayBeDetected(i, byShifting)
			} else {
				t.judge(i, signatures[lane]^t.Signature, false)
			}
		}
	})
}
