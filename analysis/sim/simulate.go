package sim

import (
	"cmp"
	"context"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/wave"
	"github.com/faultline-eda/faultline/netlist"
)

// Simulate returns the response of n's outputs to each of vs, with any given faults all present at once.
// It fails only if the vectors or the faults do not fit n. Time is O(pins × vectors/64).
func Simulate(n *netlist.Netlist, vs *Vectors, faults ...fault.Fault) (*Vectors, error) {
	if len(faults) == 0 {
		return Responses(context.Background(), n, vs, Options{Jobs: 1})
	}
	if err := cmp.Or(checkVectors(n, vs, nil), fault.Check(n, faults...)); err != nil {
		return nil, err
	}
	responses := zeros(len(n.Outputs()), vs.Len())
	s, flipped := wave.New(circuit.OfWords(n)), map[netlist.Net]uint64{}
	for word := range vs.words() {
		s.Load(vs.word(word))
		clear(flipped)
		for _, flip := range s.Inject(wave.All, faults...) {
			flipped[flip.Net] = flip.Patterns
		}
		for i, o := range n.Outputs() {
			responses.columns[i][word] = (s.Good(o.Net) ^ flipped[o.Net]) & vs.used(word)
		}
	}
	return responses, nil
}

// Responses is [Simulate] for the good circuit and long work: it takes threads, reports progress, and fails if ctx ends.
func Responses(ctx context.Context, n *netlist.Netlist, vs *Vectors, opt Options) (*Vectors, error) {
	if err := checkVectors(n, vs, nil); err != nil {
		return nil, err
	}
	responses, words := zeros(len(n.Outputs()), vs.Len()), max(wave.Words(n, vs.words()), 1)
	sims := make([]*wave.Wide, min(parallel.Workers(opt.Jobs), maxScreens))
	parallel.Each(ctx, len(sims), (vs.words()+words-1)/words, func(id, task int) {
		if sims[id] == nil {
			sims[id] = wave.NewWide(n, words)
		}
		from, to := task*words, min((task+1)*words, vs.words())
		sims[id].Load(vs.from(from))
		for i, o := range n.Outputs() {
			for word := from; word < to; word++ {
				responses.columns[i][word] = sims[id].Good(o.Net, word-from) & vs.used(word)
			}
		}
		if id == 0 && opt.Progress != nil {
			opt.Progress(min(64*to, vs.Len()), vs.Len())
		}
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return responses, nil
}

func checkVectors(n *netlist.Netlist, vs, ignore *Vectors) error {
	var nowhere netlist.Position
	if vs != nil && vs.Width() != n.NumInputs() {
		return netlist.Errorf(nowhere, "the vectors have %d columns, but %s has %d inputs", vs.Width(), n.Name(), n.NumInputs())
	}
	if ignore != nil && (ignore.Width() != len(n.Outputs()) || ignore.Len() != vs.Len()) {
		return netlist.Errorf(nowhere, "the mask of ignored responses has %d vectors of %d outputs, not %d of %d",
			ignore.Len(), ignore.Width(), vs.Len(), len(n.Outputs()))
	}
	return nil
}
