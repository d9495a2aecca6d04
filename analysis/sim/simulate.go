package sim

import (
	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/internal/model/circuit"
	"github.com/faultline-eda/faultline/internal/model/wave"
	"github.com/faultline-eda/faultline/netlist"
)

// Simulate returns the response of n's outputs to each of vs, with any given faults all present at once.
// It fails only if the vectors or the faults do not fit n. Time is O(pins × vectors/64).
func Simulate(n *netlist.Netlist, vs *Vectors, faults ...fault.Fault) (*Vectors, error) {
	if err := checkVectors(n, vs, nil); err != nil {
		return nil, err
	}
	if err := fault.Check(n, faults...); err != nil {
		return nil, err
	}
	responses := &Vectors{columns: make([][]uint64, len(n.Outputs())), rows: vs.Len()}
	for i := range responses.columns {
		responses.columns[i] = make([]uint64, vs.words())
	}
	s, flipped := wave.New(circuit.New(n)), map[netlist.Net]uint64{}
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
