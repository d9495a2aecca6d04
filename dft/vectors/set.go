// Package vectors reads and writes files of test vectors.
//
// Vectors are parallel, and for the full-scan view of a design: no scan chain is assumed. A byte that a
// format cannot have in a name is written as in a URL, so "a b" becomes "a%20b", and is read back.
package vectors

import (
	"github.com/faultline-eda/faultline/analysis/sim"
	"github.com/faultline-eda/faultline/netlist"
)

// Set is a list of test vectors with names for its columns.
type Set struct {
	Inputs, Outputs []string
	Stimuli         *sim.Vectors // A column for each input.
	Responses       *sim.Vectors // A column for each output; nil if they are left out.
	Free            *sim.Vectors // True where a stimulus is X, and so 0 in Stimuli; nil if none is.
	Ignore          *sim.Vectors // True where a response is X, and so not compared; nil if none is.

	Lines    []int            // From [Read]: the line of each vector.
	Warnings []*netlist.Error // From [Read]: what was odd about the file.
}

// NewSet returns the set of some stimuli for n, with the responses of the good circuit.
func NewSet(n *netlist.Netlist, stimuli *sim.Vectors) (*Set, error) {
	responses, err := sim.Simulate(n, stimuli)
	if err != nil {
		return nil, err
	}
	return &Set{Inputs: n.InputNames(), Outputs: n.OutputNames(), Stimuli: stimuli, Responses: responses}, nil
}

// check fails unless the matrices agree with the names and with each other.
func (s *Set) check() error {
	for _, part := range []struct {
		name   string
		matrix *sim.Vectors
		width  int
	}{
		{"Stimuli", s.Stimuli, len(s.Inputs)}, {"Free", s.Free, len(s.Inputs)},
		{"Responses", s.Responses, len(s.Outputs)}, {"Ignore", s.Ignore, len(s.Outputs)},
	} {
		if m := part.matrix; m != nil && (m.Width() != part.width || m.Len() != s.Stimuli.Len()) {
			return netlist.Errorf(netlist.Position{}, "the set's %s has %d vectors of %d columns, not %d of %d",
				part.name, m.Len(), m.Width(), s.Stimuli.Len(), part.width)
		}
	}
	return nil
}

// stimulus appends a vector's inputs, spelt with the three letters for 0, 1 and X.
func (s *Set) stimulus(text []byte, vector int, letters string) []byte {
	return spell(text, s.Stimuli, s.Free, vector, letters)
}

// response is stimulus for the outputs. It appends nothing if they are left out.
func (s *Set) response(text []byte, vector int, letters string) []byte {
	return spell(text, s.Responses, s.Ignore, vector, letters)
}

func spell(text []byte, values, unknown *sim.Vectors, vector int, letters string) []byte {
	word, bit := vector/64, vector%64
	for column := range values.Width() {
		letter := values.Column(column)[word] >> bit & 1
		if unknown != nil && unknown.Column(column)[word]>>bit&1 != 0 {
			letter = 2
		}
		text = append(text, letters[letter])
	}
	return text
}
