package wave_test

import (
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/wave"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/internal/testkit/naive"
)

func randomWords(r *rand.Rand, count int) []uint64 {
	words := make([]uint64, count)
	for i := range words {
		words[i] = r.Uint64()
	}
	return words
}

func TestScreenAndSweepAgreeWithNaive(t *testing.T) {
	missed, ruledOut := 0, 0
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 0))
		n := gen.Random(seed, 1+r.IntN(20), 1+r.IntN(100), 1+r.IntN(8))
		if seed%50 == 0 {
			n = gen.Multiplier(10) // More stems than lanes.
		}
		inputs, ignored := randomWords(r, n.NumInputs()), randomWords(r, len(n.Outputs()))
		faults, c := fault.StuckAt(n), circuit.OfWords(n)
		all := make([]int32, len(faults))
		for i := range all {
			all[i] = int32(i)
		}
		const word = 2
		screen, s := wave.NewScreen(n, word+1), wave.New(c)
		screen.Load(func(i int) []uint64 { return append(randomWords(r, word), inputs[i]) })
		suspects := screen.Sift(faults, all, func(o int) []uint64 { return append(randomWords(r, word), ignored[o]) })
		s.Ignore(func(o int) uint64 { return ignored[o] })
		screened, suspected := make([]uint64, len(faults)), map[int32]bool{}
		for _, suspect := range suspects {
			if suspect.Words>>word&1 != 0 {
				s.LoadScreened(screen, word)
				s.DetectsEach(screened[suspect.Fault:], faults, []int32{suspect.Fault}, wave.All)
				suspected[suspect.Fault] = true
			}
		}
		s.Load(func(i int) uint64 { return inputs[i] })
		swept := make([]uint64, len(faults))
		s.Sweep(t.Context(), wave.Compile(c), swept, faults, all, wave.All)
		good := naive.Simulate(n, inputs)
		for i, f := range faults {
			var want uint64
			for o, bad := range naive.Simulate(n, inputs, f) {
				want |= (bad ^ good[o]) &^ ignored[o]
			}
			if screened[i] != want || swept[i]&^want != 0 || bits.TrailingZeros64(swept[i]) != bits.TrailingZeros64(want) {
				t.Fatalf("seed %d: %s shows under %x, not %x as screened and %x as swept", seed, f.Name(n), want, screened[i], swept[i])
			}
			if want == 0 {
				missed++
			}
		}
		ruledOut += len(faults) - len(suspected)
	}
	if ruledOut < missed/2 {
		t.Errorf("the screen ruled out only %d of %d faults that do not show", ruledOut, missed)
	}
}
