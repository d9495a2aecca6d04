// Package spectrum computes the Walsh and Reed-Muller spectra of a netlist's outputs, exactly.
//
// Bit i of a pattern or a mask stands for the i-th input of an output's support. The Walsh coefficient
// of mask a is the sum of f(x)·(-1)^|a&x| over all patterns x. The Reed-Muller coefficient of mask w
// is 1 if the product of the literals in w is a term of the output's AND/XOR form.
package spectrum

import (
	"context"
	"math/big"

	"github.com/faultline-eda/faultline/netlist"
)

// Transform is a kind of spectrum.
type Transform string

// The transforms.
const (
	Walsh      Transform = "walsh"
	ReedMuller Transform = "rm"
)

// MaxFullSupport is the most inputs that a full spectrum can be over.
const MaxFullSupport = 30

// Options says what [Compute] finds. The zero value gives each output's full Walsh spectrum.
type Options struct {
	Transform Transform // Walsh if empty.
	Polarity  []bool    // For ReedMuller, whether each input of the netlist is complemented; nil means none is.
	PlusMinus bool      // For Walsh, whether f takes the values +1 and -1 in place of 0 and 1.
	Ordering  Ordering  // Of Output.Values; Hadamard if empty.
	AllInputs bool      // Whether each output's support is all inputs, not just those with a path to it.

	// Orders, if positive, lists the coefficients of orders 0 to Orders-1 in place of Values, at any width.
	Orders int
	// Largest, if positive, lists only so many coefficients, those of the largest magnitude.
	Largest int
	// Structure adds Output.Structure, at any width. Supports of more than 20 inputs then get no Values, unless Each is set.
	Structure bool

	// Each, if not nil, gets every full spectrum in place of Output.Values, so that they need not all
	// fit in memory. Calls never overlap, and must not keep values. An error ends the computation.
	Each func(output int, values []int32) error

	Jobs     int                   // Threads; 0 means all cores.
	Memory   int64                 // Bytes; 0 means 4 GiB.
	Progress func(done, total int) // Counts outputs; may be nil. Calls never overlap.
}

// Coefficient is one member of a spectrum.
type Coefficient struct {
	Inputs []netlist.Net // Its mask.
	Value  *big.Int
}

// Output is the spectrum of one output.
type Output struct {
	Support      []netlist.Net
	Syndrome     *big.Int      // The number of ones; nil if a budget ran out and nothing else needed it.
	Values       []int32       // In the ordering that was asked for.
	Coefficients []Coefficient // By order and then by inputs; for Largest, first by falling magnitude.
	Structure    *Structure
	Complete     bool // False if ctx ended first: only Support is then set.
}

// Result holds the spectrum of each output.
type Result struct {
	Outputs  []Output
	Complete bool
}

// Compute finds the spectrum of each output of n. If ctx ends, it returns the outputs that are done.
// It fails with a [*netlist.Error] if the options conflict, or if an answer is past a limit.
func Compute(ctx context.Context, n *netlist.Netlist, opt Options) (Result, error) {
	a, err := newAnalysis(n, opt)
	if err != nil {
		return Result{}, err
	}
	return a.run(ctx)
}
